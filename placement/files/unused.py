"""Tells of the columns that hold something and are not used."""

import re
from difflib import get_close_matches

from placement.files.headers import word_key
from placement.files.reading import IGNORE
from placement.files.report import quote, quote_some
from placement.files.table import Table

_NOTES = re.compile(r"(?<![a-z])(?:note|comment|remark)s?(?![a-z])", re.IGNORECASE)
_MOST_SUGGESTED = 50  # Looking for a near name is slow, and a sheet may have hundreds of columns.


def warn_of_left_out(table: Table) -> None:
    unknown, unneeded = [], []
    for index, key in enumerate(table.meanings):
        if key not in (None, IGNORE) or index in table.accounted_for:
            continue
        filled = [row.number for row in table.rows if row.cell(index)]
        if not filled:
            continue
        header = table.headers[index]
        if _NOTES.search(header):
            message = (
                "Annie does not import notes, so this column is left out. Read its notes "
                f"({len(filled):,}) for anything that matters, such as a medical need."
            )
            table.report.warn(message, filled[0], header, kind=f"notes {index}")
        elif key is None:
            unknown.append(header)
        else:
            unneeded.append(header)
    warn_of_unknown(table, unknown, "left out")
    if unneeded:
        names = quote_some(unneeded, len(unneeded))
        table.report.warn(f"Not used in this kind of file, and left out: {names}.")


def warn_of_unknown(table: Table, headers: list[str], fate: str) -> None:
    if not headers:
        return
    hints = [
        f" If {quote(header)} means {quote(near)}, give it that name."
        for header in headers[:_MOST_SUGGESTED]
        if (near := _find_near_name(table, header))
    ]
    names = quote_some(headers, len(headers))
    table.report.warn(f"Not recognized, and {fate}: {names}.{''.join(hints)}")


def _find_near_name(table: Table, header: str) -> str | None:
    """Of a column that the file lacks: spelt alike, or a service or support with a word of it."""
    lacking = [each for key, each in table.known.items() if key != IGNORE and not table.has(key)]
    usual = {word_key(name): each.names[0] for each in lacking for name in each.names}
    if close := get_close_matches(word_key(header), usual, n=1, cutoff=0.85):
        return usual[close[0]]
    for each in lacking:
        kind, _, name = each.key.partition(":")
        if kind in ("service", "support") and _long_words(name) & _long_words(header):
            return each.names[0]
    return None


def _long_words(text: str) -> set[str]:
    return {word.removesuffix("s") for word in re.findall(r"[^\W_]{4,}", text.casefold())}
