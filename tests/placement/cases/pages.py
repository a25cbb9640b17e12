"""Reading pages and sending their forms back, as a browser would."""

import html
import re
from html.parser import HTMLParser

from django.urls import reverse

from accounts.models import AuditEvent
from placement.models import Case
from placement.queries.usage import count_used
from tests.factories import FISCAL_YEAR, make_case, make_round
from tests.placement.review.steps import decide


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.open = {}, None

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        name, kind = found.get("name"), found.get("type")
        if tag == "input" and kind in ("checkbox", "radio"):
            if "checked" in found:
                self.values.setdefault(name, []).append(found.get("value", "on"))
        elif tag == "input":
            self.values[name] = found.get("value") or ""
        elif tag in ("select", "textarea"):
            self.open = (tag, name)
        elif tag == "option" and ("selected" in found or self.open[1] not in self.values):
            self.values[self.open[1]] = found["value"]

    def handle_data(self, data):
        if self.open and self.open[0] == "textarea":
            self.values[self.open[1]] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None


def read_fields(response):
    parser = _Fields()
    parser.feed(response.text)
    return parser.values


def read_text(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", response.text)).split())


def send(client, page, **changes):
    """Submit the page's form. In a name, __ stands for -; None unticks a box."""
    fields = read_fields(page) | {name.replace("__", "-"): v for name, v in changes.items()}
    sent = {name: value for name, value in fields.items() if value is not None}
    return client.post(page.wsgi_request.get_full_path(), sent)


def visit(client, name, record):
    page = client.get(reverse(name, args=[record.pk]))
    assert page.status_code == 200
    return page


def fill_in(client, page_name, record, **changes):
    response = send(client, visit(client, page_name, record), **changes)
    record.refresh_from_db()
    return response


def place(supervisor, number, affiliate, **fields):
    """A family in an approved round of its own."""
    round_ = make_round(f"Round of {number}")
    make_case(round_, number, at=affiliate, allocated_on=round_.allocated_on, **fields)
    decide(supervisor, round_)
    return Case.objects.get(number=number)


def people_at(affiliate, fiscal_year=FISCAL_YEAR):
    return count_used(fiscal_year)[affiliate.pk]["people"]


def last_event(kind):
    return AuditEvent.objects.filter(kind=kind).last()


def details_of(event):
    return dict(event.details.values_list("label", "value"))
