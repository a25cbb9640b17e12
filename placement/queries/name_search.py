"""Finding members by name, whatever the accents. Neither database folds those by itself."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

from django.db.models import BooleanField, Func, Q, QuerySet

from placement.models import Member

_APOSTROPHES = "'’ʼ"


def search_members(words: Iterable[str]) -> QuerySet[Member]:
    """Those with every word in their name."""
    composed = [unicodedata.normalize("NFC", word) for word in words]
    # SQLite calls into Python to match a pattern, so only names that need one get it.
    plain = (Q(name__icontains="".join(map(_plain, word))) for word in composed)
    patterns = (Q(name__iregex=_match_any_accent(word)) for word in composed)
    return Member.objects.filter(Q(*plain) | Q(_HasAccents("name"), *patterns))


class _HasAccents(Func):
    """Or any other character beyond ASCII."""

    template = "LENGTH(%(expressions)s) <> OCTET_LENGTH(%(expressions)s)"
    output_field = BooleanField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "LENGTH(%(expressions)s) <> LENGTH(CAST(%(expressions)s AS BLOB))"
        return self.as_sql(compiler, connection, template=template, **context)


def _match_any_accent(word: str) -> str:
    """A pattern in which Jose finds José."""
    pattern = ""
    for letter in word:
        alike = _list_accented().get(_plain(letter), "")
        if alike or letter.isalpha():
            cases = (each for each in (letter.lower(), letter.upper()) if len(each) == 1)
            pattern += f"[{letter}{''.join(cases)}{alike}][\u0300-\u036f]*"
        else:
            pattern += f"[{_APOSTROPHES}]" if letter in _APOSTROPHES else re.escape(letter)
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
    return "'" if letter in _APOSTROPHES else unicodedata.normalize("NFD", letter)[0].lower()
