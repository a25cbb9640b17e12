"""Logs that say where something failed, and never with what.

An exception's message may quote a row, and an address may hold whatever someone typed.
"""

import logging
import logging.config
import re
import threading
import traceback
import warnings
from typing import Any

WITHHELD = "…"
_HINTS = {
    "django.security.DisallowedHost": "see ANNIE_PUBLIC_URL and ANNIE_ALLOWED_HOSTS",
    "django.security.csrf": "an expired page, or an address other than ANNIE_PUBLIC_URL",
}
_SERVING = "Exception while serving"
_FRAMES_AND_TYPE = re.compile(r"Traceback \(most recent call last\):\n(?:  .*\n)+[\w.<>]+")


class PrivateFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = f"{self.formatTime(record)} {record.levelname} {record.name}: {_describe(record)}"
        if record.exc_info and record.exc_info[1] is not None:
            return f"{line}\n{_format_exception(record.exc_info[1], set())}"
        return line


def configure_logging(config: dict[str, Any]) -> None:
    """Also takes over the two ways in which Python prints messages by itself."""
    logging.config.dictConfig(config)
    warnings.showwarning = _log_warning
    if threading.excepthook is threading.__excepthook__:
        threading.excepthook = _log_thread_failure


def strip_task_failure(task: dict[str, Any], **_: Any) -> None:
    """django-q2 turns a task's exception into text, which it then logs and stores."""
    if not task.get("success", True):
        task["result"] = "\n".join(_FRAMES_AND_TYPE.findall(str(task["result"])))


def _describe(record: logging.LogRecord) -> str:
    if record.name == "django.request" or record.name.startswith("django.security"):
        return _describe_request(record)
    if not isinstance(record.msg, str):
        return type(record.msg).__name__
    if record.msg.startswith(_SERVING):  # waitress adds the path.
        return f"{_SERVING} a request"
    if not record.args or not isinstance(record.args, tuple):
        return record.msg
    numbers = tuple(each if isinstance(each, int | float) else WITHHELD for each in record.args)
    try:
        return record.msg % numbers
    except (TypeError, ValueError):  # Logging would report this with the arguments.
        return record.msg


def _describe_request(record: logging.LogRecord) -> str:
    match = getattr(getattr(record, "request", None), "resolver_match", None)
    route = f" at /{match.route}" if match else ""
    hint = f" ({_HINTS[record.name]})" if record.name in _HINTS else ""
    return f"Status {getattr(record, 'status_code', 'unknown')}{route}{hint}"


def _format_exception(error: BaseException, seen: set[int]) -> str:
    seen.add(id(error))
    earlier = [error.__cause__ or (None if error.__suppress_context__ else error.__context__)]
    if isinstance(error, BaseExceptionGroup):
        earlier += error.exceptions
    parts = [_format_exception(each, seen) for each in earlier if each and id(each) not in seen]
    frames = "".join(traceback.format_tb(error.__traceback__))
    name = f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")
    # Codes tell a full disk from a broken constraint, and quote nothing.
    codes = (getattr(error, field, None) for field in ("sqlite_errorname", "sqlstate", "errno"))
    code = next((f" [{code}]" for code in codes if code), "")
    parts.append(f"Traceback (most recent call last):\n{frames}{name}{code}")
    return "\n\nwhich led to:\n\n".join(parts)


def _log_warning(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    file: Any = None,
    line: str | None = None,
) -> None:
    logging.getLogger("py.warnings").warning(f"{category.__name__} at {filename}:{lineno}")


def _log_thread_failure(failure: threading.ExceptHookArgs) -> None:
    if failure.exc_type is not SystemExit:
        logging.getLogger("threading").error("A thread failed", exc_info=failure.exc_value)
