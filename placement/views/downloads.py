"""Tables as files to save."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.http import Http404, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from placement.files.writing import Sheet, csv_chunks, workbook_chunks

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download_table(
    name: str, file_format: str, header: Sequence[str], rows: Iterable[Sequence[Any]]
) -> HttpResponseBase:
    """`name` may be anyone's text: only its letters and digits reach the file name."""
    if file_format == "csv":
        return _attach(csv_chunks(header, rows), name, "csv")
    if file_format == "xlsx":
        return download_workbook(name, [("Sheet1", header, rows)])
    raise Http404


def download_workbook(name: str, sheets: Iterable[Sheet]) -> HttpResponseBase:
    return _attach(workbook_chunks(sheets), name, "xlsx")


def _attach(chunks: Iterable[bytes], name: str, file_format: str) -> HttpResponseBase:
    content_type = XLSX if file_format == "xlsx" else "text/csv; charset=utf-8"
    response = StreamingHttpResponse(chunks, content_type=content_type)
    file_name = f"{slugify(name, allow_unicode=True) or 'annie'}.{file_format}"
    response["Content-Disposition"] = content_disposition_header(True, file_name) or ""
    return response
