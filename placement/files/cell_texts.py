"""A workbook's stored values, as text that can be read in only one way."""

import math
import re
from datetime import datetime
from functools import lru_cache
from typing import Any

from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, is_date_format
from openpyxl.utils.datetime import from_excel

from placement.files.sheet import clean

_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")  # How Excel writes a control character.
_DIGITS_ALONE = re.compile(r"#*(0+)(?:_.)?(?:;.*)?")  # A format that pads with zeros.


class CellTexts:
    def __init__(self, workbook: Any, shared_strings: list[str]) -> None:
        self.epoch, self.shared_strings = workbook.epoch, shared_strings
        self.formats: dict[str, str] = {}  # By style, as a cell names it.
        self.struck_styles: set[str] = set()
        struck_fonts = {number for number, font in enumerate(workbook._fonts) if font.strike}
        own_formats = dict(enumerate(workbook._number_formats, start=BUILTIN_FORMATS_MAX_SIZE))
        formats = BUILTIN_FORMATS | own_formats
        for number, style in enumerate(workbook._cell_styles):
            self.formats[str(number)] = formats.get(style.numFmtId, "")
            if style.fontId in struck_fonts:
                self.struck_styles.add(str(number))
        self.of = lru_cache(maxsize=2**16)(self._convert)  # Repeated cells share their memory.

    def _convert(self, stored: str, kind: str, style: str) -> str:
        """`kind` is the cell's type in the file."""
        if kind == "n":
            return self._number(float(stored), self.formats.get(style, ""))
        if kind == "b":
            return "FALSE" if stored.strip() in ("0", "false") else "TRUE"
        if kind == "d":
            return stored.partition("T")[0]
        text = self.shared_strings[int(stored)] if kind == "s" else stored
        return clean(_ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text))

    def _number(self, value: float, number_format: str) -> str:
        if not math.isfinite(value):
            return "#NUM!"
        if _is_date_format(number_format):
            try:
                moment = from_excel(value, self.epoch)
            except (OverflowError, ValueError):
                return "#VALUE!"
            return str(moment.date() if isinstance(moment, datetime) else moment)
        if abs(value) >= 1e15:
            return f"{value:.14E}"  # Excel keeps 15 digits.
        # A formula such as =1.1*100 gives a hair more than the 110 that is shown.
        if (shown := float(f"{value:.15g}")).is_integer():
            padded = _DIGITS_ALONE.fullmatch(number_format)
            return str(int(shown)).zfill(len(padded[1]) if padded else 0)
        text = repr(value)
        return text + "0" if text[-4:-3] == "." else text  # 1.234 could pass for thousands.


_is_date_format = lru_cache(maxsize=256)(is_date_format)
