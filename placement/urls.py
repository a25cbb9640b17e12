from django.urls import include, path

from placement.views import home, rounds

urlpatterns = [
    path("", include("placement.views.imports_urls")),
    path("", home.show_home, name="home"),
    path("", include("placement.views.cases.urls")),
    path("rounds/", rounds.list_rounds, name="rounds"),
    path("rounds/new/", rounds.create_round, name="round-new"),
    path("rounds/<int:round_id>/", include("placement.views.board.urls")),
    path("rounds/<int:round_id>/options/", rounds.set_options, name="round-options"),
    path("rounds/<int:round_id>/delete/", rounds.delete_round, name="round-delete"),
    path(
        "rounds/<int:round_id>/placements.<slug:file_format>",
        rounds.download_placements,
        name="round-download",
    ),
    path("", include("placement.views.review_urls")),
]
