"""Tables as files to save."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.http import Http404, HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from placement.files.writing import Sheet, csv_chunks, workbook_bytes, xlsx_bytes

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download_table(
    name: str, file_format: str, header: Sequence[str], rows: Iterable[Sequence[Any]]
) -> HttpResponseBase:
    """`name` may be anyone's text: only its letters and digits reach the file name."""
    response: HttpResponseBase
    if file_format == "csv":
        response = StreamingHttpResponse(
            csv_chunks(header, rows), content_type="text/csv; charset=utf-8"
        )
    elif file_format == "xlsx":
        response = HttpResponse(xlsx_bytes(header, rows), content_type=XLSX)
    else:
        raise Http404
    return _attach(response, name, file_format)


def download_workbook(name: str, sheets: Iterable[Sheet]) -> HttpResponseBase:
    return _attach(HttpResponse(workbook_bytes(sheets), content_type=XLSX), name, "xlsx")


def _attach(response: HttpResponseBase, name: str, file_format: str) -> HttpResponseBase:
    file_name = f"{slugify(name, allow_unicode=True) or 'annie'}.{file_format}"
    response["Content-Disposition"] = content_disposition_header(True, file_name) or ""
    return response
