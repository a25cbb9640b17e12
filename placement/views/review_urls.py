"""The addresses of approval and the history."""

from django.urls import path

from placement.views import audit_check, history, reports, review

urlpatterns = [
    path("rounds/<int:round_id>/review/", review.show_review, name="round-review"),
    path("rounds/<int:round_id>/submit/", review.submit, name="round-submit"),
    path("rounds/<int:round_id>/approve/", review.approve, name="round-approve"),
    path("rounds/<int:round_id>/return/", review.send_back, name="round-return"),
    path("rounds/<int:round_id>/reopen/", review.reopen, name="round-reopen"),
    path("rounds/<int:round_id>/summary/", reports.show_summary, name="round-summary"),
    path("rounds/<int:round_id>/sheets/", reports.show_sheets, name="round-sheets"),
    path("history/", history.show_history, name="history"),
    path("history/download.<slug:file_format>", history.download_history, name="history-download"),
    path("history/<int:number>/", history.show_event, name="history-event"),
    path("history/rounds/<int:round_id>/<int:number>/", history.show_replay, name="round-replay"),
    path("history/check/", audit_check.show_check, name="audit-check"),
    path("history/check/progress/", audit_check.show_progress, name="audit-check-progress"),
]
