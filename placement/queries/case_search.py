"""Finding families."""

import re
import unicodedata
from collections import defaultdict
from functools import cache

from django.db.models import Exists, OuterRef, Q, QuerySet

from placement.models import Affiliate, Assignment, Capacity, Case, Member, Round
from placement.queries.masking import Mask
from placement.queries.outcomes import list_due_without_members

LEFT_OVER, NO_MEMBERS = "left-over", "no-members"
STATUSES = {
    **dict(Case.Status.choices),
    LEFT_OVER: "Waiting to be carried over",
    NO_MEMBERS: "Outcomes due, no members",
}


def search_cases(
    mask: Mask,
    *,
    text: str = "",
    status: str = "",
    affiliate: Affiliate | None = None,
    year: int | None = None,
    nationality: str = "",
) -> QuerySet[Case]:
    """Newest first. `text` is part of a number or, for those who may see names, of a name."""
    cases = _list_with_status(status)
    if affiliate:
        cases = cases.filter(affiliate=affiliate)
    if year:
        allocated = Assignment.objects.filter(round__fiscal_year=year).values("case")
        cases = cases.filter(Q(fiscal_year=year) | Q(fiscal_year=None, pk__in=allocated))
    if nationality:
        cases = cases.filter(nationality=nationality)
    if text:
        matches = Q(number__icontains=text)
        if mask.personal(text) and (words := re.findall(r"[^\s,]+", text)):
            named = (Q(name__iregex=_match_any_accent(word)) for word in words)
            matches |= Q(pk__in=Member.objects.filter(~Q(name=""), *named).values("case"))
        cases = cases.filter(matches)
    return cases.select_related("affiliate").order_by("-id")


def list_left_over() -> QuerySet[Case]:
    """Families that wait, on no open round."""
    on_a_board = Assignment.objects.filter(case=OuterRef("pk"), undecided=True)
    return Case.objects.filter(status=Case.Status.WAITING).exclude(Exists(on_a_board))


def list_years() -> set[int]:
    """The fiscal years that anything is known about."""
    capacities, rounds, cases = (
        model.objects.order_by().values_list("fiscal_year", flat=True).distinct()
        for model in (Capacity, Round, Case)
    )
    return {year for year in (*capacities, *rounds, *cases) if year}


def _list_with_status(status: str) -> QuerySet[Case]:
    if status == LEFT_OVER:
        return list_left_over()
    if status == NO_MEMBERS:
        return list_due_without_members()
    return Case.objects.filter(status=status) if status else Case.objects.all()


def _match_any_accent(word: str) -> str:
    """A pattern in which Jose finds José. Neither database folds accents by itself."""
    pattern = ""
    for letter in unicodedata.normalize("NFC", word):
        alike = _list_accented().get(_plain(letter), "")
        if alike or letter.isalpha():
            cases = (each for each in (letter.lower(), letter.upper()) if len(each) == 1)
            pattern += f"[{letter}{''.join(cases)}{alike}][\u0300-\u036f]*"
        else:
            pattern += "['’ʼ]" if letter in "'’ʼ" else re.escape(letter)
    return pattern


@cache
def _list_accented() -> dict[str, str]:
    """Each Latin letter, to all its forms."""
    forms: dict[str, str] = defaultdict(str)
    for letter in map(chr, (*range(0x41, 0x250), *range(0x1E00, 0x1F00))):
        if letter.isalpha():
            forms[_plain(letter)] += letter
    return dict(forms)


def _plain(letter: str) -> str:
    return unicodedata.normalize("NFD", letter)[0].lower()
