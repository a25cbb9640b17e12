"""Whatever people type stays text, and nothing that they can send is a server error."""

import re
from html import escape, unescape
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.db import transaction

from tests.accounts.routes.addresses import list_addresses
from tests.accounts.routes.crawl import crawl
from tests.accounts.routes.table import ROUTES
from tests.placement.cases.pages import read_fields

MARK = "=1+1\"'><hostile>"
HOSTILE = ["@-+\r\nSet-Cookie: a=<hostile>\u202e", "a\0b", "9" * 5000, str(2**63), "²"]
# Fields that a script adds, or that come with a dialog which the crawl does not open.
UNSEEN = ["target", "tiles", "version", "affiliate", "event", "moment", "page", "next", "year"]


@pytest.fixture(scope="module")
def answers():
    """By role, so that each is crawled once."""
    return {}


@pytest.fixture(params=["supervisor", "administrator"])
def visitor(request, agency, enter_as, answers):
    role, client = request.param, enter_as(request.param)
    if role not in answers:
        answers[role] = [answer for answer in crawl(client, agency) if answer.status == 200]
    client.raise_request_exception = False
    return role, client, answers[role]


def find_fault(client, method, address, values):
    with transaction.atomic():
        response = getattr(client, method)(address, values)
        body = response.getvalue()
        transaction.set_rollback(True)
    if response.status_code >= 500:
        return f"{method} {address} {str(values)[:200]}: {response.exc_info[1]!r:.200}"
    if "html" in response.get("Content-Type", "") and b"<hostile" in body:
        return f"{method} {address}: markup came through"
    return None


def test_stored_text_stays_text_in_pages_headers_and_files(visitor):
    _, _, answers = visitor
    pages = [answer for answer in answers if answer.is_of_type("html")]
    assert sum(escape(MARK) in page.text for page in pages) > 20
    assert [page.address for page in pages if "<hostile" in page.text] == []
    assert [answer.address for answer in answers if "<" in str(answer.headers)] == []
    inline = r"<script(?![^>]*\b(?:src=|type=\"application/json))|<style|<[^>]*\s(?:style|on\w+)=\""
    assert [page.address for page in pages if re.search(inline, page.text)] == []

    texts = [cell for answer in answers for cell in answer.csv_cells]
    assert any(text.startswith(f"'{MARK}") for text in texts)
    assert [text for text in texts if re.match(r"[=+@\t\r\n]|-(?![\d.e-]+$)", text)] == []
    cells = [cell for answer in answers for cell in answer.workbook_cells]
    assert {cell.data_type for cell in cells if str(cell.value).startswith(MARK)} == {"s"}
    names = {answer.headers.get("Content-Disposition") for answer in answers} - {None}
    assert [n for n in names if not re.fullmatch(r'\w+; filename="[\w .-]+"', n)] == []


def test_no_hostile_value_in_a_form_is_a_server_error(visitor, agency):
    """Typed fields alone, so that the action is reached, and then every field."""
    role, client, answers = visitor
    pages = {answer.address: answer for answer in answers}
    forms = {route.name for route in ROUTES if "POST" in route.methods}
    others = {a.route: a for a in answers if a.is_of_type("html") and a.route not in forms}
    any_field = {name for page in others.values() for name in read_fields(page)}
    faults = []
    for route in ROUTES:
        if "POST" not in route.methods or role not in route.who or route.name == "sign-out":
            continue
        address = list_addresses(route, agency)[0]
        page = pages.get(address)
        fields = read_fields(page) if page else dict.fromkeys([*any_field, *UNSEEN], "")
        fields = {name: value for name, value in fields.items() if name and "csrf" not in name}
        typed = _list_typed(page.text) if page else []
        attempts = [fields | dict.fromkeys(typed, value) for value in HOSTILE[:3] if typed]
        attempts += [dict.fromkeys(fields, value) for value in HOSTILE[1:]]
        faults += [find_fault(client, "post", address, values) for values in attempts]
    assert len(faults) > 100
    assert list(filter(None, faults)) == []


def test_no_hostile_value_in_an_address_is_a_server_error(visitor, agency):
    """The API's parameters have their own test."""
    role, client, answers = visitor
    faults = []
    for answer in {answer.route: answer for answer in reversed(answers)}.values():
        if answer.is_of_type("html") and (names := _list_query_names(answer.text)):
            attempts = [dict.fromkeys(names, value) for value in HOSTILE[1:]]
            faults += [find_fault(client, "get", answer.address, each) for each in attempts]
    for route in ROUTES:
        address = list_addresses(route, agency)[0]
        if role in route.who and (numbers := list(re.finditer(r"(?<=/)\d+(?=/)", address))):
            for value in (2**63, "%00"):
                odd = f"{address[: numbers[-1].start()]}{value}{address[numbers[-1].end() :]}"
                faults.append(find_fault(client, route.methods[0].lower(), odd, {}))
    assert len(faults) > 30
    assert list(filter(None, faults)) == []


def _list_typed(html):
    tags = re.findall(r"<textarea[^>]*>|<input[^>]*type=\"(?:text|search|password)\"[^>]*>", html)
    return [name for tag in tags for name in re.findall(r'\bname="([^"]+)"', tag)]


def _list_query_names(html):
    """Those of the page's own links and search forms."""
    links = re.findall(r'href="(\?[^"]*)"', html)
    names = {name for link in links for name, _ in parse_qsl(urlsplit(unescape(link)).query)}
    for form in re.findall(
        r'<form(?![^>]*post)[^>]*>.*?</form>|<form[^>]*"search".*?</form>', html, re.S
    ):
        names.update(re.findall(r'\bname="(?!csrf)([^"]+)"', form))
    return sorted(names)
