"""The coded columns of a case system's export, and the words people use in their place."""

import re

from placement.files.headers import word_key
from placement.files.reading import Question
from placement.files.report import BadValue, Report, quote
from placement.files.values import as_yes_no, is_missing, parse_yes_no


def _by_word(words: dict[str, str]) -> dict[str, str]:
    return {word_key(word): key for key, text in words.items() for word in [key, *text.split(",")]}


_RELATIONSHIPS = _by_word(
    {
        "principal": "pa, principal applicant, principle applicant, primary applicant, primary,"
        "applicant, main applicant, self, head,"
        "head of household, household head, head of family, hoh",
        "spouse": "hu, wi, sp, husband, wife, partner, spouse/partner",
        "child": "so, da, ch, son, daughter, stepson, stepdaughter, stepchild",
        "relative": "other, mother, father, parent, brother, sister, sibling, aunt, uncle, cousin,"
        "niece, nephew, grandmother, grandfather, grandparent, grandson, granddaughter, grandchild",
    }
)
_OF_PRINCIPAL = re.compile(r"^pa['’]s | of (?:the )?(?:pa|principal(?: applicant)?)$", re.I)
_SEXES = _by_word(
    {"F": "female, woman, girl, w", "M": "male, man, boy", "X": "other, non-binary, intersex"}
)
_EDUCATION = {
    "None": "no education, no schooling, no formal education",
    "Kindergarten": "preschool, pre-primary",
    "Primary": "primary school, elementary, elementary school",
    "Intermediate": "middle school, middle",
    "Secondary": "secondary school, high school",
    "Technical School": "technical, vocational",
    "Pre-University": "some college, some university",
    "Professional": "professional school",
    "University/College": "university, college, bachelor, bachelors",
    "Graduate School": "graduate, postgraduate, masters, doctorate, phd",
}
EDUCATION_LEVELS = tuple(_EDUCATION)  # Lowest first.
_EDUCATION_BY_WORD = _by_word(_EDUCATION)
_URGENCIES = _by_word(
    {
        "normal": "nor, norm, none, not urgent, non-urgent, routine, standard, regular, low",
        "urgent": "urg, emergency, eme, emg, expedite, expedited, exp, high, x",
    }
)
_POOLS = _by_word(
    {
        "tied": "geo, predestined, siv u.s. ties, u.s. ties, u.s. tie, tie",
        "free": "no u.s. ties, no u.s. tie, siv no u.s. ties, siv free, no tie, no ties, untied",
    }
)


def parse_relationship(text: str, report: Report) -> str | None:
    if is_missing(text):
        return None
    found = _find_relationship(text)
    if not found and not (len(word_key(text)) == 2 and word_key(text).isalpha()):
        report.warn(f"The relationship {quote(text)} was read as another relative.")
    return found or "relative"


def is_principal(text: str) -> bool:
    return _find_relationship(text) == "principal"


def _find_relationship(text: str) -> str | None:
    """A code may come with its meaning, as in "WI - Wife"."""
    if found := _RELATIONSHIPS.get(word_key(_OF_PRINCIPAL.sub("", text[:100]))):
        return found
    parts = {_RELATIONSHIPS.get(word_key(part)) for part in re.split(r"[-–(/:]", text)}
    return parts.pop() if len(parts) == 1 else None


def parse_sex(text: str) -> str | None:
    if is_missing(text) or word_key(text) == "u":
        return None
    if sex := _SEXES.get(word_key(text)):
        return sex
    raise BadValue(f"{quote(text)} is not F, M or X.")


def parse_education(text: str) -> str | None:
    return None if is_missing(text) else _EDUCATION_BY_WORD.get(word_key(text), text)


def education_rank(education: str) -> tuple[float, str]:
    """A level that Annie does not know is still some schooling."""
    return EDUCATION_LEVELS.index(education) if education in _EDUCATION else 0.5, education


def parse_urgency(text: str, report: Report) -> bool:
    """Any urgency but the normal one is urgent."""
    if is_missing(text):
        return False
    if (answer := as_yes_no(text)) is not None:
        return answer
    if word_key(text) not in _URGENCIES:
        report.warn(f"The urgency {quote(text)} was read as urgent.")
    return _URGENCIES.get(word_key(text)) != "normal"


def is_known_pool(text: str) -> bool:
    return word_key(text) in _POOLS


def is_tied_pool(text: str, report: Report) -> bool:
    if is_missing(text):
        return False
    question = Question(
        key=f"pool:{text}",
        text=f"Are cases in the pool {quote(text)} tied to the affiliate in their row?",
        options={"tied": "Tied", "free": "Free"},
    )
    return (_POOLS.get(word_key(text)) or report.require_answer(question)) == "tied"


def parse_employed(text: str) -> bool | None:
    """Unknown is not "no"."""
    key = word_key(text)
    if key in ("employed", "working", "fulltime", "parttime"):
        return True
    if key in ("unemployed", "notemployed", "notworking"):
        return False
    return None if key == "pending" else parse_yes_no(text)
