"""What every endpoint shares: strict parameters, pages, files and the record of exports."""

import json
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from django.db import models
from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django_filters import CharFilter
from django_filters.rest_framework import DjangoFilterBackend
from django_filters.utils import translate_validation
from rest_framework.exceptions import ValidationError
from rest_framework.generics import GenericAPIView
from rest_framework.pagination import PageNumberPagination
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import User
from accounts.roles import Permission
from placement.actions.api_reads import record_export, recorded_lately
from placement.api.openapi import EndpointSchema
from placement.files.writing import Cell
from placement.files.xlsx_stream import MOST_ROWS
from placement.queries.masking import Mask
from placement.views.downloads import XLSX, download_table

_CHUNK = 500


class Pages(PageNumberPagination):
    page_size = 100
    max_page_size = 1000
    page_size_query_param = "page_size"
    page_query_description = "Which page, from 1. JSON only."
    page_size_query_description = f"{page_size} unless given; {max_page_size} at most. JSON only."


# These two only take part in choosing the format. `download_table` writes the file.
class CsvRenderer(BaseRenderer):
    media_type, format = "text/csv", "csv"


class XlsxRenderer(BaseRenderer):
    media_type, format = XLSX, "xlsx"


class Endpoint(GenericAPIView[Any]):
    """A subclass's docstring is its description in the reference."""

    required_permission: Permission
    http_method_names = ["get"]
    schema = EndpointSchema()
    operation: str  # Its id in the schema.

    @property
    def actor(self) -> User:
        assert isinstance(self.request.user, User)
        return self.request.user

    @cached_property
    def mask(self) -> Mask:
        return Mask.for_user(self.actor)

    def get_serializer_context(self) -> dict[str, Any]:
        return {} if getattr(self, "swagger_fake_view", False) else {"mask": self.mask}

    def list_parameters(self) -> set[str]:
        return {"format"}

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """The parameter wins over the Accept header. `initial` explains an unknown one."""
        if "format" not in request.query_params:
            return super().perform_content_negotiation(request, force)
        renderers = {renderer.format: renderer for renderer in self.get_renderers()}
        renderer = renderers.get(request.query_params["format"], renderers["json"])
        return renderer, renderer.media_type

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        """A misspelt filter must not quietly give the whole list."""
        super().initial(request, *args, **kwargs)
        known, errors = self.list_parameters(), {}
        for name, values in request.query_params.lists():
            if name not in known:
                errors[name] = [f"Not a parameter here. Use: {', '.join(sorted(known))}."]
            elif len(values) > 1:
                errors[name] = ["Give it once only."]
        formats = [renderer.format for renderer in self.get_renderers()]
        if request.query_params.get("format", "json") not in formats:
            errors["format"] = [f"Use: {', '.join(formats)}."]
        if errors:
            raise ValidationError(errors)

    def handle_exception(self, exc: Exception) -> Response:
        # In JSON, whatever format was asked for.
        self.request.accepted_renderer = JSONRenderer()
        self.request.accepted_media_type = JSONRenderer.media_type
        return super().handle_exception(exc)


class Detail(Endpoint):
    def get(self, request: Request, **_: int) -> Response:
        return Response(self.get_serializer(self.get_object()).data)


class Listing(Endpoint):
    """A page as JSON, or the whole filtered list as a file."""

    renderer_classes = [JSONRenderer, CsvRenderer, XlsxRenderer]
    pagination_class = Pages
    filter_backends = [DjangoFilterBackend]
    filterset_class: Any
    noun: str
    concerns_families = False  # Then reading it as JSON is an export too.

    def list_parameters(self) -> set[str]:
        return {"format", "page", "page_size", *self.filterset_class.base_filters}

    def list_records(self, found: QuerySet[Any]) -> QuerySet[Any] | Sequence[Any]:
        return found

    def list_subjects(self) -> list[models.Model]:
        return []

    def get(self, request: Request, **_: int) -> HttpResponseBase:
        filterset = self.filterset_class(request.query_params, self.get_queryset())
        if not filterset.is_valid():
            raise translate_validation(filterset.errors)
        records = self.list_records(filterset.qs)
        file_format = request.accepted_renderer.format
        if file_format == "json":
            page = self.paginate_queryset(records)  # type: ignore[arg-type]
            summary = f"read {self.noun} through the API"
            if self.concerns_families and not recorded_lately(
                self.actor, summary, self.list_subjects()
            ):
                self._record(summary, filterset, format=file_format)
            return self.get_paginated_response(self.get_serializer(page, many=True).data)

        count = records.count() if isinstance(records, QuerySet) else len(records)
        if file_format == "xlsx" and count > MOST_ROWS:
            problem = f"A sheet holds {MOST_ROWS:,} rows, and this list has {count:,}."
            raise ValidationError({"format": [f"{problem} Use csv, or a filter."]})
        summary = f"exported {self.noun} through the API"
        self._record(summary, filterset, format=file_format, rows=count)
        return self._download(records[:count], file_format)

    def _download(self, records: Iterable[Any], file_format: str) -> HttpResponseBase:
        serializer = self.get_serializer()
        if isinstance(records, QuerySet):
            records = records.iterator(_CHUNK)
        rows = ([*map(_as_cell, serializer.to_representation(each).values())] for each in records)
        return download_table(self.noun, file_format, list(serializer.fields), rows)  # type: ignore[attr-defined]

    def _record(self, summary: str, filterset: Any, **facts: Any) -> None:
        filters = {
            # An event is kept for ever, so it takes no typed text.
            name: "(text)" if isinstance(filterset.filters[name], CharFilter) else value
            for name, value in filterset.form.cleaned_data.items()
            if value not in (None, "")
        }
        record_export(
            actor=self.actor,
            permission=self.required_permission,
            summary=summary,
            facts=facts | ({"filters": filters} if filters else {}),
            about=self.list_subjects(),
        )


def _as_cell(value: Any) -> Cell:
    if isinstance(value, list):
        return "; ".join(map(str, value))
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False) if value else ""
    return value  # type: ignore[no-any-return]
