from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from accounts.access import requires
from accounts.roles import Permission

urlpatterns = [
    path("sign-in/", LoginView.as_view(template_name="accounts/sign_in.html"), name="sign-in"),
    path(
        "sign-out/",
        requires(Permission.OWN_ACCOUNT)(LogoutView.as_view(next_page="sign-in")),
        name="sign-out",
    ),
]
