"""How an endpoint is described in the OpenAPI schema."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiResponse

from accounts.roles import GRANTS

_ERROR = {"type": "object", "properties": {"detail": {"type": "string"}}, "required": ["detail"]}
_BY_PARAMETER = {
    "type": "object",
    "additionalProperties": {"type": "array", "items": {"type": "string"}},
}
_ERRORS = {
    400: OpenApiResponse(_BY_PARAMETER, "What is wrong, by parameter."),
    401: OpenApiResponse(_ERROR, "The token is missing, wrong, expired or revoked."),
    403: OpenApiResponse(_ERROR, "The token’s owner lacks the role."),
    404: OpenApiResponse(_ERROR, "There is no such record or page."),
    406: OpenApiResponse(_ERROR, "The Accept header allows no format that is on offer."),
}
SETTINGS = {
    "TITLE": "Annie",
    "VERSION": "1",
    "DESCRIPTION": "Read rounds, placements, cases, affiliates, capacities and the audit log.",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
    "APPEND_COMPONENTS": {
        "securitySchemes": {
            "token": {
                "type": "apiKey",
                "in": "header",
                "name": "Authorization",
                "description": "“Token”, a space, and a token from your account page.",
            }
        }
    },
}


class EndpointSchema(AutoSchema):
    view: Any

    def get_operation_id(self) -> str:
        return str(self.view.operation)

    def get_auth(self) -> list[dict[str, Any]]:
        return [{"token": []}]

    def get_extensions(self) -> dict[str, Any]:
        permission = self.view.required_permission
        return {"x-roles": [role.value for role, own in GRANTS.items() if permission in own]}

    def get_response_serializers(self) -> Any:
        record = self.view.serializer_class
        answers: dict[tuple[int, str], Any] = {(200, "application/json"): record}
        for renderer in self.view.renderer_classes[1:]:
            answers[200, renderer.media_type] = OpenApiTypes.BINARY
        return answers | {(code, "application/json"): each for code, each in _ERRORS.items()}

    def _is_list_view(self, serializer: Any = None) -> bool:
        is_record = serializer is None or isinstance(serializer, self.view.serializer_class)
        return is_record and self.view.pagination_class is not None
