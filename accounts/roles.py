"""Who may do what. One person may hold several roles."""

from enum import StrEnum


class Permission(StrEnum):
    OWN_ACCOUNT = "own_account"
    VIEW_AFFILIATES = "view_affiliates"
    VIEW_BOARDS = "view_boards"
    VIEW_PERSONAL = "view_personal"  # Names, birth dates, medical details, notes and reasons.
    EDIT_ROUND = "edit_round"
    EDIT_CASE = "edit_case"
    APPROVE_ROUND = "approve_round"
    VIEW_AUDIT = "view_audit"
    ERASE_CASE = "erase_case"
    MANAGE_MODELS = "manage_models"
    MANAGE_AFFILIATES = "manage_affiliates"
    MANAGE_USERS = "manage_users"


class Role(StrEnum):
    OFFICER = "officer"
    SUPERVISOR = "supervisor"
    ADMINISTRATOR = "administrator"
    VIEWER = "viewer"


_EVERYONE = frozenset({Permission.OWN_ACCOUNT, Permission.VIEW_AFFILIATES})
_VIEWER = _EVERYONE | {Permission.VIEW_BOARDS}
_OFFICER = _VIEWER | {Permission.VIEW_PERSONAL, Permission.EDIT_ROUND, Permission.EDIT_CASE}

GRANTS = {
    Role.VIEWER: _VIEWER,
    Role.OFFICER: _OFFICER,
    Role.SUPERVISOR: _OFFICER
    | {Permission.APPROVE_ROUND, Permission.VIEW_AUDIT, Permission.ERASE_CASE}
    | {Permission.MANAGE_MODELS},
    Role.ADMINISTRATOR: _EVERYONE | {Permission.MANAGE_AFFILIATES, Permission.MANAGE_USERS},
}
