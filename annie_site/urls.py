from django.urls import include, path

import accounts.admin  # noqa: F401
import placement.admin  # noqa: F401
from accounts.admin_site import site
from annie_site import health

handler500 = health.explain_failure

urlpatterns = [
    path("health/", health.report_health, name="health"),
    path("admin/", site.urls),
    path("api/v1/", include("placement.api.urls")),
    path("", include("accounts.urls")),
    path("", include("placement.urls")),
    path("models/", include("scoring.urls")),
    path("back-tests/", include("scoring.backtests.urls")),
]
