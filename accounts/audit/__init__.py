"""The append-only log of everything that staff do."""

from accounts.audit.events import Event
from accounts.audit.log import latest_number, lock_log, record

__all__ = ["Event", "latest_number", "lock_log", "record"]
