from django.urls import path

from placement.views.cases import details, erasure, outcomes, page, search, standing

urlpatterns = [
    path("families/", search.list_cases, name="cases"),
    path("families/outcomes/", outcomes.list_outcomes, name="outcomes"),
    path("families/outcomes/due.<file_format>", outcomes.download_due, name="outcomes-download"),
    path("families/<int:case_id>/", page.show_case, name="case"),
    path("families/<int:case_id>/correct/", details.correct, name="case-correct"),
    path("families/<int:case_id>/arrival/", standing.arrive, name="case-arrival"),
    path("families/<int:case_id>/arrival/undo/", standing.unarrive, name="case-arrival-undo"),
    path("families/<int:case_id>/transfer/", standing.transfer, name="case-transfer"),
    path("families/<int:case_id>/cancel/", standing.cancel, name="case-cancel"),
    path("families/<int:case_id>/reinstate/", standing.reinstate, name="case-reinstate"),
    path("families/<int:case_id>/outcomes/", outcomes.edit_outcomes, name="case-outcomes"),
    path("families/<int:case_id>/erase/", erasure.erase, name="case-erase"),
    path("rounds/<int:round_id>/add-family/", details.add, name="case-new"),
    path("rounds/<int:round_id>/carry-over/", standing.carry_over, name="round-carry-over"),
]
