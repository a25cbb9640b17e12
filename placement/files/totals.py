"""Rows that add up other rows. One read as an affiliate would have room for everybody."""

import re

from placement.files.sheet import Row

_LABEL = re.compile(
    r"(?:(?:grand |sub[ -]?)?totals?|sums?|averages?|mean|(?:grand )?count)"
    r"(?: (?:all |of )?(?:cases|people|capacity|affiliates|families|rows|records|individuals))?"
    r"(?:[ :=(]+\d[\w ,.]*\)?|[ :.]*)"
    r"|.{1,100} (?:sub[ -]?)?totals?:?",  # As Excel's Subtotal writes it.
    re.IGNORECASE,
)
# These may also be part of a name, so they count only where the figures add up.
_HINT = re.compile(
    r"\b(?:totals?|totaux|totaal|totale|sum|summe|suma|somme|gesamt\w*|all|overall|combined"
    r"|nationwide|national|network|cases|families|affiliates|rows|records)\b|^[Σ∑]",
    re.IGNORECASE,
)
_ROUNDING = 0.01
_FEWEST_FOR_SUSPICION = 5  # Among fewer rows, one often is the sum of the others by chance.


def is_labelled_total(text: str) -> bool:
    return bool(_LABEL.fullmatch(text))


def is_closing_total(last: Row, above: list[Row], key_index: int) -> bool:
    """Labelled in another column; or adding up, and named like no case or affiliate."""
    label, key = next(filter(None, last.cells)), last.cell(key_index)
    if label.casefold().rstrip(":") in ("total", "totals", "grand total"):
        return True
    if len(above) < 2:
        return False
    counts_rows = key == str(len(above)) and all(row.cell(key_index) != "1" for row in above)
    unnamed = not any(map(str.isalnum, key)) or counts_rows or _HINT.search(key)
    if unnamed or (len(above) > 2 and _is_sum(key, above, key_index)):
        return _adds_up(last, above, key_index)
    return False


def may_be_total(last: Row, above: list[Row], key_index: int) -> bool:
    return len(above) >= _FEWEST_FOR_SUSPICION and _adds_up(last, above, key_index)


def _adds_up(last: Row, above: list[Row], key_index: int) -> bool:
    figures = [(i, cell) for i, cell in enumerate(last.cells) if cell and i != key_index]
    has_amount = any(any(_readings(cell)) for _, cell in figures)
    return has_amount and all(_is_sum(cell, above, index) for index, cell in figures)


def _is_sum(total: str, above: list[Row], index: int) -> bool:
    if not (totals := _readings(total)):
        return False
    point = comma = 0.0
    for row in above:
        if each := _readings(row.cell(index)):
            point, comma = point + each[0], comma + each[1]
            if point > totals[0] + _ROUNDING and comma > totals[1] + _ROUNDING:
                return False
    return min(abs(point - totals[0]), abs(comma - totals[1])) <= _ROUNDING


def _readings(cell: str) -> tuple[float, ...]:
    """The number if the decimal mark is a point, and if it is a comma."""
    if not cell[:1].isdigit():
        return ()
    bare = cell.replace(" ", "")
    try:
        return float(bare.replace(",", "")), float(bare.replace(".", "").replace(",", "."))
    except ValueError:
        return ()
