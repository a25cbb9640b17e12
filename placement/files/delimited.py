"""CSV and TSV, in the encodings and with the separators that spreadsheets save."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

from placement.files import limits
from placement.files.report import Report, Unreadable, quote
from placement.files.sheet import SAVE_AS, TOO_LONG, TOO_MANY_CELLS, TOO_WIDE, Row, Sheet, clean
from placement.files.writing import unguard

_DELIMITERS = "\t;,|"
_SAMPLE = 256 * 1024
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark it starts with.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNKNOWN_ENCODING = "Its letters are not in UTF-8, UTF-16 or Windows-1252. " + SAVE_AS
# Western words never have four accented letters in a row, nor the signs that start kana.
_OTHER_SCRIPT = r"[^\x00-\x7f\xa0…—–]{4}|[ƒ‚].[ƒ‚]"
_MAX_STRAY_BYTES = 1000
_TEXT_AS_FORMULA = re.compile(r'="([^"]*)"')  # How some exports keep leading zeros.


def read_delimited(
    content: bytes, rate_header: Callable[[list[str]], tuple[int, int]], report: Report
) -> Sheet:
    data = _to_utf8(content, report)
    _refuse_other_text(data[:_SAMPLE])
    if declared := re.match(rb'"?sep=([\t;,|])"?[\t;,| ]*(\r\n|\r|\n)', data, re.IGNORECASE):
        delimiter, data = declared[1].decode(), data[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda d: _rate_delimiter(data, d, rate_header))
    data = _without_empty_tail(data, delimiter)
    _check_length(data)
    if data.count(delimiter.encode()) > limits.MAX_CELLS:
        raise Unreadable(TOO_MANY_CELLS)
    try:
        _check_shape(data, delimiter)
    except csv.Error:
        # Spaces after a closing quotation mark do no harm. Anything else could swallow rows.
        data = re.sub(rb'" +(?=[%b\r\n]|\Z)' % delimiter.encode(), b'"', data)
        _check_shape(data, delimiter, explain=True)

    clean_cell = lru_cache(maxsize=2**16)(_clean_cell)  # Repeated cells then share their memory.
    records = enumerate(_records(data, delimiter), start=1)
    rows = (Row(number, list(map(clean_cell, cells))) for number, cells in records)
    return Sheet(rows=[row for row in rows if any(row.cells)], delimiter=delimiter)


def check_length_undecoded(content: bytes) -> None:
    """Refuse too many rows before any slow decoding, where the encoding lets them be counted."""
    if not _wide_encoding(content):
        _check_length(content.rstrip(f" \r\n\x1a{_DELIMITERS}".encode()))


def _check_length(data: bytes) -> None:
    if max(data.count(b"\n"), data.count(b"\r")) > limits.MAX_ROWS:
        raise Unreadable(TOO_LONG)


def _clean_cell(text: str) -> str:
    if text.startswith("=") and (wrapped := _TEXT_AS_FORMULA.fullmatch(text)):
        return clean(wrapped[1])
    return clean(unguard(text))


def _records(data: bytes, delimiter: str, *, strict: bool = True) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", errors="ignore", newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _check_shape(data: bytes, delimiter: str, *, explain: bool = False) -> None:
    """A quick pass that keeps nothing, so that a refusal comes early."""
    number = widest = 0
    try:
        for number, cells in enumerate(_records(data, delimiter), start=1):
            if len(cells) > limits.MAX_COLUMNS and any(cells[limits.MAX_COLUMNS :]):
                raise Unreadable(TOO_WIDE, number)
            widest = max(widest, min(len(cells), limits.MAX_COLUMNS))
    except csv.Error as error:
        if not explain:
            raise
        cause = 'A quotation mark (") is not closed, or text follows the closing one.'
        if "field limit" in str(error):
            cause = 'A cell is far too long. A quotation mark (") may not be closed.'
        raise Unreadable(cause, number + 1) from error
    if number * widest > limits.MAX_CELLS:
        raise Unreadable(TOO_MANY_CELLS)


def _rate_delimiter(
    data: bytes, delimiter: str, rate_header: Callable[[list[str]], tuple[int, int]]
) -> tuple[int, int]:
    best = (0, 0)
    records = filter(any, _records(data[:_SAMPLE], delimiter, strict=False))
    try:
        for cells in islice(records, limits.MAX_HEADER_ROW):
            best = max(best, rate_header([clean(cell) for cell in cells[: limits.MAX_COLUMNS]]))
    except csv.Error:
        pass  # Reported when the whole file is checked.
    return best


def _without_empty_tail(data: bytes, delimiter: str) -> bytes:
    """Excel saves rows that were only formatted, sometimes a million of them."""
    end = len(data.rstrip(b" \r\n\x1a" + delimiter.encode()))
    line_end = re.compile(rb"[\r\n]").search(data, end)
    return data[: line_end.start()] if line_end else data


def _refuse_other_text(sample: bytes) -> None:
    if re.match(rb'\s*(<(\?xml|!doctype|html|table)|\{\\rtf|[\[{]\s*["{\[])', sample, re.I):
        raise Unreadable("It is a web page or another kind of document, not a table. " + SAVE_AS)


def _to_utf8(content: bytes, report: Report) -> bytes:
    if wide := _wide_encoding(content):
        try:
            return content.decode(wide).encode()
        except UnicodeError as error:
            raise Unreadable("Its text is damaged or cut short. Save it again.") from error
    content = content.removeprefix(codecs.BOM_UTF8)
    sample = content[:4096]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", sample)) > len(sample) / 50:
        raise Unreadable("It is not a CSV, TSV or xlsx file. " + SAVE_AS)
    check_length_undecoded(content)
    try:
        content.decode()
    except UnicodeDecodeError as error:
        return _from_code_page(content, error.start, report).encode()
    return content


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:400:2], content[1:400:2]
    if odd.count(0) > 0.6 * len(odd) and not even.count(0):
        return "utf-16-le"
    if even.count(0) > 0.6 * len(even) and not odd.count(0):
        return "utf-16-be"
    return None


def _from_code_page(content: bytes, first: int, report: Report) -> str:
    """Windows-1252, or UTF-8 with a few letters pasted in from it."""
    row = max(content.count(b"\n", 0, first), content.count(b"\r", 0, first)) + 1
    valid = content.decode(errors="ignore")
    strays = len(content) - len(valid.encode())
    mixed = strays <= min(_MAX_STRAY_BYTES, len(valid.encode()) - len(valid))
    try:
        text = content.decode(errors="surrogateescape") if mixed else content.decode("cp1252")
        if re.search(r"[\udc80-\udcff]{4}" if mixed else _OTHER_SCRIPT, text):
            raise Unreadable(_UNKNOWN_ENCODING, row)
        if mixed:
            text = re.sub(r"[\udc80-\udcff]", lambda m: _as_cp1252(m[0]), text)
    except UnicodeDecodeError as error:
        raise Unreadable(_UNKNOWN_ENCODING, row) from error
    before = re.split(rb'[\t\r\n;,"\x80-\xff]', content[max(first - 20, 0) : first])[-1]
    after = re.split(rb'[\t\r\n;,"]', content[first : first + 20])[0]
    example = quote(clean((before + after).decode("cp1252", errors="replace")))
    report.warn(f"It is not UTF-8, so it was read as Windows-1252. Check {example}.", row)
    return text


def _as_cp1252(escaped: str) -> str:
    return escaped.encode(errors="surrogateescape").decode("cp1252")
