"""The OpenAPI schema, and a page made from it that needs no script."""

from collections.abc import Mapping
from functools import cache
from threading import Lock
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_GET
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.settings import patched_settings
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from placement.api.base import Endpoint
from placement.api.openapi import SETTINGS

_building = Lock()  # drf-spectacular's settings are shared by all threads.
_TYPES = {"date": "date", "date-time": "time", "string": "text", "boolean": "true or false"}


@cache
def build_schema() -> dict[str, Any]:
    with _building, patched_settings(SETTINGS):
        return SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call,no-any-return]


class SchemaView(Endpoint):
    required_permission = Permission.OWN_ACCOUNT
    schema = None  # type: ignore[assignment]

    def get(self, request: Request) -> Response:
        return Response(build_schema())


@require_GET
@requires(Permission.OWN_ACCOUNT)
def show_reference(request: SignedInRequest) -> HttpResponse:
    schema = build_schema()
    components = schema["components"]["schemas"]
    operations = [(path, item["get"]) for path, item in schema["paths"].items()]
    context = {
        "root": request.build_absolute_uri(request.path),
        "endpoints": [_describe_endpoint(*each) for each in operations],
        "errors": {
            code: answer["description"]
            for code, answer in operations[0][1]["responses"].items()
            if code != "200"
        },
        "records": [
            {
                "name": name,
                "description": record["description"],
                "fields": [_describe_value(*field) for field in record["properties"].items()],
            }
            for name, record in components.items()
            if not name.startswith("Paginated")
        ],
    }
    return render(request, "placement/api/reference.html", context)


def _describe_endpoint(path: str, operation: Mapping[str, Any]) -> dict[str, Any]:
    answer = _name_record(operation["responses"]["200"]["content"]["application/json"]["schema"])
    return {
        "id": operation["operationId"],
        "path": path,
        "description": operation["description"],
        "roles": operation["x-roles"],
        "is_list": answer.startswith("Paginated"),
        "record": answer.removeprefix("Paginated").removesuffix("List"),
        "filters": [
            _describe_value(each["name"], each["schema"] | each)
            for each in operation["parameters"]
            if each["in"] == "query" and each["name"] not in ("format", "page", "page_size")
        ],
    }


def _describe_value(name: str, schema: Mapping[str, Any]) -> dict[str, Any]:
    item = schema.get("items", schema)
    kind = item.get("format") if item.get("format") in _TYPES else item.get("type", "")
    return {
        "name": name,
        "is_list": "items" in schema,
        "record": _name_record(item),
        "type": _TYPES.get(kind, kind),
        "nullable": schema.get("nullable", False),
        "choices": schema.get("enum", []),
        "description": schema.get("description", ""),
    }


def _name_record(schema: Mapping[str, Any]) -> str:
    return str(schema.get("$ref", "")).rpartition("/")[2]
