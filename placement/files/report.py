"""Collects what one reading has to tell or ask."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from placement.files.limits import MAX_ERRORS
from placement.files.reading import Issue, Question


class Unreadable(Exception):
    """Reading cannot go on. Without a message, the report already says why."""

    def __init__(self, message: str = "", row: int | None = None) -> None:
        self.message, self.row = message, row


class BadValue(Exception):
    """One cell cannot be read."""


class Unsettled(Exception):
    """Something can be read only once a question is answered."""

    def __init__(self, question: Question) -> None:
        self.question = question


class Report:
    def __init__(self, file: str, answers: Mapping[str, str]) -> None:
        self.file, self.answers = file, answers
        self.errors: list[Issue] = []
        self.questions: dict[str, Question] = {}
        self.settled: dict[str, Question] = {}
        self._warnings: dict[str, Issue] = {}
        self._repeats: Counter[str] = Counter()

    def error(self, message: str, row: int | None = None, column: str = "", key: str = "") -> None:
        self.errors.append(
            Issue(file=self.file, message=message, row=row, column=column, answer_key=key)
        )
        if len(self.errors) == MAX_ERRORS:
            raise Unreadable(f"Reading stopped after {MAX_ERRORS:,} problems. There may be more.")

    def warn(self, message: str, row: int | None = None, column: str = "", kind: str = "") -> None:
        """Warnings of one kind are told once, with a count."""
        kind = kind or message
        if kind in self._warnings:
            self._repeats[kind] += 1
        elif len(self._warnings) < MAX_ERRORS:
            self._warnings[kind] = Issue(file=self.file, message=message, row=row, column=column)

    def ask(self, question: Question, row: int | None = None, column: str = "") -> None:
        if question.key not in self.questions:
            self.questions[question.key] = question
            self.error(question.text, row, column, question.key)

    def answer(self, question: Question) -> str | None:
        """The person's answer, if it is one of the options."""
        answer = self.answers.get(question.key)
        if answer is None or answer not in question.options:
            return None
        return self.settle(question, answer)

    def require_answer(self, question: Question) -> str:
        answer = self.answer(question)
        if answer is None:
            raise Unsettled(question)
        return answer

    def settle(self, question: Question, answer: str) -> str:
        self.settled[question.key] = replace(question, suggestion=answer)
        return answer

    def warnings(self) -> list[Issue]:
        return [
            replace(issue, message=f"{issue.message} ({more:,} more like this.)")
            if (more := self._repeats[kind])
            else issue
            for kind, issue in self._warnings.items()
        ]


def quote(text: str) -> str:
    """A cell as a message shows it."""
    line = text.replace("\n", " ")
    return f"“{line}”" if len(line) <= 60 else f"“{line[:57]}…”"


def quote_some(texts: Iterable[str], most: int = 8) -> str:
    listed = list(texts)
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(quote(text) for text in listed[:most]) + more
