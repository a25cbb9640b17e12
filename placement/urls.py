from django.urls import path

from placement.views import home, rounds

urlpatterns = [
    path("", home.show_home, name="home"),
    path("rounds/", rounds.list_rounds, name="rounds"),
    path("rounds/<int:round_id>/", rounds.list_rounds, name="board"),
]
