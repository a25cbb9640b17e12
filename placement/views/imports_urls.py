from django.urls import path

from placement.views import imports

urlpatterns = [
    path("imports/<slug:kind>/", imports.start_import, name="import-new"),
    path(
        "imports/<slug:kind>/template.<slug:file_format>",
        imports.download_template,
        name="import-template",
    ),
    path(
        "rounds/<int:round_id>/import/<slug:kind>/", imports.start_round_import, name="round-import"
    ),
    path("uploads/<int:upload_id>/", imports.show_upload, name="upload"),
    path("uploads/<int:upload_id>/progress/", imports.show_progress, name="upload-progress"),
    path("uploads/<int:upload_id>/answer/", imports.answer, name="upload-answer"),
    path("uploads/<int:upload_id>/confirm/", imports.confirm, name="upload-confirm"),
    path("uploads/<int:upload_id>/cancel/", imports.cancel, name="upload-cancel"),
    path("uploads/<int:upload_id>/discard/", imports.discard, name="upload-discard"),
]
