"""Under rounds/<round_id>/."""

from django.urls import include, path

from placement.views.board import family_changes, page, round_changes

_tile = [
    path("", page.show_family, name="tile"),
    path("preview/", page.preview_moves, name="tile-preview"),
    path("alternatives/", page.show_alternatives, name="tile-alternatives"),
    path("move/", family_changes.move, name="tile-move"),
    path("unlock/", family_changes.unlock, name="tile-unlock"),
    path("rule-out/", family_changes.rule_out, name="tile-rule-out"),
    path("allow/<int:affiliate_id>/", family_changes.allow, name="tile-allow"),
    path("link/", family_changes.link, name="tile-link"),
    path("unlink/", family_changes.unlink, name="tile-unlink"),
    path("note/", family_changes.add_note, name="tile-note"),
    path("remove/", family_changes.remove, name="tile-remove"),
]

urlpatterns = [
    path("", page.show_board, name="board"),
    path("board/", page.poll_board, name="board-poll"),
    path("lock/", round_changes.lock, name="board-lock"),
    path("optimize/", round_changes.optimize, name="board-optimize"),
    path("undo/", round_changes.undo_change, name="board-undo"),
    path("jobs/<int:job_id>/cancel/", round_changes.cancel_job, name="board-cancel-job"),
    path("tiles/<int:assignment_id>/", include(_tile)),
    path("affiliates/<int:affiliate_id>/", page.show_affiliate, name="board-affiliate"),
    path(
        "affiliates/<int:affiliate_id>/room/<int:service_id>/",
        round_changes.adjust_capacity,
        name="board-capacity",
    ),
]
