"""Who may use each route, written out by hand from the roles' description.

A new route needs one line here. Its `<parameters>` are filled from `agency.py`, or by keyword.
"""

from dataclasses import dataclass

SUPERVISOR = frozenset({"supervisor"})
ADMINISTRATOR = frozenset({"administrator"})
EDITORS = SUPERVISOR | {"officer"}
READERS = EDITORS | {"viewer"}
STAFF = READERS | ADMINISTRATOR
SIGNED_IN = STAFF | {"no role"}
ANYONE = SIGNED_IN | {"stranger"}


@dataclass(frozen=True)
class Route:
    name: str
    methods: tuple[str, ...]
    who: frozenset[str]
    arguments: dict[str, object]


def _answering(*methods):
    return lambda name, who, **arguments: Route(name, methods, who, arguments)


get, post, form = _answering("GET"), _answering("POST"), _answering("GET", "POST")
get_or_head = _answering("GET", "HEAD")


def _section(model, *pages):
    return [form(f"admin:{model}_{page}", ADMINISTRATOR) for page in ("changelist", *pages)]


ROUTES = [
    form("sign-in", ANYONE),
    form("sign-in-code", ANYONE),
    post("sign-out", ANYONE),
    form("session-status", ANYONE),
    get_or_head("health", ANYONE),
    get("home", SIGNED_IN),
    get("account", SIGNED_IN),
    form("password-change", SIGNED_IN),
    form("two-step-setup", SIGNED_IN),
    form("two-step-off", SIGNED_IN),
    form("recovery-codes", SIGNED_IN),
    form("token-new", SIGNED_IN),
    post("token-revoke", SIGNED_IN),
    # Imports
    form("import-new", ADMINISTRATOR, kind="affiliates"),
    form("import-new", EDITORS, kind="outcomes"),
    form("import-new", SUPERVISOR, kind="past-placements"),
    get("import-template", ADMINISTRATOR, kind="capacities"),
    get("import-template", EDITORS, kind="members"),
    form("round-import", EDITORS, kind="cases"),
    get("upload", EDITORS),
    get("upload-progress", EDITORS),
    post("upload-answer", EDITORS),
    post("upload-confirm", EDITORS),
    post("upload-cancel", EDITORS),
    post("upload-discard", EDITORS),
    # Families
    form("cases", READERS),
    get("case", READERS),
    form("case-new", EDITORS),
    form("case-correct", EDITORS),
    form("case-arrival", EDITORS),
    form("case-arrival-undo", EDITORS),
    form("case-transfer", EDITORS),
    form("case-cancel", EDITORS),
    form("case-reinstate", EDITORS),
    form("case-outcomes", EDITORS),
    form("case-erase", SUPERVISOR),
    form("outcomes", EDITORS),
    get("outcomes-download", EDITORS),
    # Rounds and the board
    get("rounds", READERS),
    form("round-new", EDITORS),
    form("round-options", EDITORS),
    form("round-delete", EDITORS),
    post("round-carry-over", EDITORS),
    get("round-download", READERS),
    get("board", READERS),
    get("board-poll", READERS),
    get("board-affiliate", READERS),
    post("board-lock", EDITORS),
    post("board-optimize", EDITORS),
    post("board-undo", EDITORS),
    post("board-cancel-job", EDITORS),
    form("board-capacity", EDITORS),
    get("tile", READERS),
    get("tile-preview", READERS),
    get("tile-alternatives", READERS),
    post("tile-move", EDITORS),
    post("tile-unlock", EDITORS),
    form("tile-rule-out", EDITORS),
    form("tile-allow", EDITORS),
    form("tile-link", EDITORS),
    post("tile-unlink", EDITORS),
    form("tile-note", EDITORS),
    form("tile-remove", EDITORS),
    # Approval and the history
    get("round-review", READERS),
    post("round-submit", EDITORS),
    post("round-approve", SUPERVISOR),
    post("round-return", SUPERVISOR),
    post("round-reopen", SUPERVISOR),
    get("round-summary", READERS),
    get("round-sheets", READERS),
    form("history", SUPERVISOR),
    get("history-download", SUPERVISOR),
    get("history-event", SUPERVISOR),
    get("round-replay", SUPERVISOR),
    form("audit-check", SUPERVISOR),
    get("audit-check-progress", SUPERVISOR),
    # Models
    get("models", READERS),
    get("model", READERS),
    post("model-activate", SUPERVISOR),
    post("model-deactivate", SUPERVISOR),
    form("model-train", SUPERVISOR),
    get("training-progress", READERS),
    post("training-cancel", SUPERVISOR),
    get("national-figures", READERS),
    post("national-import", SUPERVISOR),
    # Back-tests
    get("backtests", READERS),
    form("backtest-new", SUPERVISOR),
    get("backtest-progress", READERS),
    post("backtest-cancel", SUPERVISOR),
    get("backtest", READERS),
    get("backtest-download", READERS, table="groups"),
    get("backtest-capacities", READERS),
    post("backtest-try", SUPERVISOR),
    # The admin site
    get("admin:index", ADMINISTRATOR),
    *_section("placement_affiliate", "add", "change"),
    *_section("placement_affiliatealias", "add", "change", "delete"),
    *_section("placement_support", "add", "change", "delete"),
    *_section("placement_service", "add", "change", "delete"),
    *_section("placement_languagesynonym", "add", "change", "delete"),
    *_section("placement_capacity"),
    post("admin:placement_capacity_copy", ADMINISTRATOR),
    *_section(
        "accounts_user",
        *("add", "change", "unlock", "reset_password", "reset_two_step"),
        *("deactivate", "reactivate"),
    ),
    # The API
    get("api-reference", SIGNED_IN),
    get("api-schema", SIGNED_IN),
    get("api-rounds", READERS),
    get("api-round", READERS),
    get("api-placements", READERS),
    get("api-cases", READERS),
    get("api-case", READERS),
    get("api-affiliates", STAFF),
    get("api-affiliate", STAFF),
    get("api-capacities", STAFF),
    get("api-events", SUPERVISOR),
]
