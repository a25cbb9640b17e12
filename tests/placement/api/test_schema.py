import re

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from placement.api.reference import build_schema
from placement.api.urls import urlpatterns

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
PATHS = [
    "/api/v1/" + re.sub(r"<int:(\w+)>", r"{\1}", str(url.pattern))
    for url in urlpatterns
    if url.name not in ("api-reference", "api-schema")
]
ODD_VALUES = [
    *("", " ", "\0", "-1", "1.5", "1e999", "nan", "٣", "\U0010ffff", "null", "9" * 5000),
    *(str(2**power) for power in (15, 31, 63, 64)),
    *("0000-00-00", "0001-01-01", "9999-12-31", "2025-02-30", "0001-01-01T00:00:00+23:59"),
    *("9999-12-31T23:59:59-23:59", "2025-01-01T00:00:00+99:99", "2025-03-09T02:30:00"),
    "2025-01-01T00:00:00+16:00",
]
# Scripts rely on these. Add to them; never rename or remove one.
KEPT = {
    "Round": "id name status allocated_on fiscal_year cases cases_placed people people_placed "
    "max_fill min_fill min_average_size whole_year priority objective submitted_by submitted_at "
    "approved_by approved_at",
    "Placement": "case affiliate score reason people children adults seniors warnings",
    "Case": "id number status affiliate_id affiliate fiscal_year people children adults seniors "
    "nationality languages single_parent tie_id tie round_ids allocated_on arrived_on erased_at",
    "Affiliate": "id name active aliases languages nationalities large_families single_parents "
    "supports min_average_size",
    "Capacity": "fiscal_year affiliate_id affiliate service capacity used remaining minimum "
    "round_maximum round_minimum",
    "Event": "number at actor_id actor kind summary about before after reason personal digest",
}


def test_the_schema_is_valid_complete_and_made_without_warnings():
    GENERATOR_STATS.reset()
    schema = build_schema.__wrapped__()
    assert not GENERATOR_STATS
    validate_schema(schema)
    assert list(schema["paths"]) == PATHS
    for name, fields in KEPT.items():
        described = list(schema["components"]["schemas"][name]["properties"])
        assert described[: len(fields.split())] == fields.split()


def test_the_schema_and_its_page_are_served(api_for, client_for, administrator):
    assert api_for(administrator)("schema/").json() == build_schema()
    page = client_for(administrator).get("/api/v1/").text
    assert all(f"GET {path}" in page for path in PATHS)
    assert "Families that were in this round." in page


@pytest.fixture
def _one_connection():
    """As Django's test client does, keep the connection that holds the test's transaction."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


@pytest.mark.usefixtures("_one_connection")
@pytest.mark.parametrize("path", PATHS)
def test_schemathesis_finds_no_server_error_and_no_answer_outside_the_schema(
    agency, supervisor, token_for, path
):
    schema = schemathesis.openapi.from_dict(build_schema())
    schema.app = get_wsgi_application()
    operation = schema[path]["GET"]
    headers = {"Authorization": f"Token {token_for(supervisor)}"}
    real = {"round_id": agency.week.pk, "case_id": agency.family.pk, "affiliate_id": agency.avon.pk}
    modes = [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]
    answered = set()

    @settings(
        max_examples=30,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(case=st.one_of(modes), exists=st.booleans())
    def try_one(case, exists):
        ids = case.path_parameters or {}
        if exists or not all(str(value).isdigit() for value in ids.values()):
            case.path_parameters = {name: real[name] for name in ids}
        case.headers = {}
        answered.add(case.call_and_validate(headers=headers, checks=CHECKS).status_code)

    try_one()
    assert 200 in answered


def test_no_odd_value_of_any_parameter_is_a_server_error(agency, api_for, supervisor):
    api, tried = api_for(supervisor), set()
    for path, item in build_schema()["paths"].items():
        address = re.sub(r"{\w+}", str(agency.week.pk), path).removeprefix("/api/v1/")
        names = {each["name"] for each in item["get"]["parameters"] if each["in"] == "query"}
        for name in names - (tried & {"format", "page", "page_size"}):
            for value in ODD_VALUES:
                assert api(address, **{name: value}).status_code in (200, 400, 404), (path, name)
        tried |= names
    assert {"since", "page", "number"} <= tried
