"""The answers that a corrected file takes over from the upload that it replaces."""

from collections.abc import Iterable, Mapping

from placement.actions.imports.cases import ALIKE
from placement.files.reading import Question
from placement.models.imports import COLUMN

SHEET = "sheet"
# Marks an answer that waits for its question: the corrected file may settle the matter otherwise.
_EARLIER = "earlier:"
# These join families, and the corrected file may ask them about other case numbers.
_ASKED_AGAIN = (ALIKE, "alike-cases")


def carry_over(answers: Mapping[str, str]) -> dict[str, str]:
    return {
        key if key == SHEET or key.startswith((COLUMN, _EARLIER)) else _EARLIER + key: answer
        # An answer in force comes last, so that it wins over an earlier one.
        for key, answer in sorted(answers.items(), key=lambda pair: not _is_earlier(pair[0]))
        if key not in _ASKED_AGAIN
    }


def recall(answers: Mapping[str, str], questions: Iterable[Question]) -> dict[str, str]:
    """The carried answers that settle these open questions."""
    return {
        question.key: answer
        for question in questions
        if question.key not in answers
        and (answer := answers.get(_EARLIER + question.key)) is not None
        and answer in question.options
    }


def _is_earlier(key: str) -> bool:
    return key.startswith(_EARLIER)
