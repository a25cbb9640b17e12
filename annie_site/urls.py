from django.urls import include, path

import placement.admin  # noqa: F401
from accounts.admin_site import site

urlpatterns = [
    path("admin/", site.urls),
    path("", include("accounts.urls")),
    path("", include("placement.urls")),
]
