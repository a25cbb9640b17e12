"""Everything that one person can get out of the site."""

import csv
import io
from dataclasses import dataclass
from functools import cached_property

from openpyxl import load_workbook

from tests.accounts.routes.addresses import list_addresses
from tests.accounts.routes.table import ROUTES

_FILES = ("?format=csv", "?format=xlsx")
# What else a route gives when asked.
QUERIES = {
    "tile-alternatives": ("?why=1",),
    **dict.fromkeys(("api-rounds", "api-placements", "api-cases"), _FILES),
    **dict.fromkeys(("api-affiliates", "api-capacities", "api-events"), _FILES),
}


@dataclass
class Answer:
    route: str
    address: str
    status: int
    headers: dict[str, str]
    body: bytes

    def is_of_type(self, word):
        return word in self.headers.get("Content-Type", "")

    @cached_property
    def workbook_cells(self):
        if not self.is_of_type("spreadsheetml"):
            return []
        sheets = load_workbook(io.BytesIO(self.body))
        return [cell for sheet in sheets for row in sheet.iter_rows() for cell in row]

    @property
    def csv_cells(self):
        rows = csv.reader(io.StringIO(self.text)) if self.is_of_type("csv") else []
        return [cell for row in rows for cell in row]

    @property
    def text(self):
        if self.is_of_type("spreadsheetml"):
            return "\n".join(str(cell.value) for cell in self.workbook_cells)
        return self.body.decode("utf-8-sig")


def fetch(client, route, address):
    response = client.get(address)
    return Answer(route, address, response.status_code, dict(response.headers), response.getvalue())


def crawl(client, agency):
    """Refusals too, since an error page can leak as well as any other."""
    return [
        fetch(client, route.name, address + query)
        for route in ROUTES
        if "GET" in route.methods
        for address in list_addresses(route, agency)
        for query in ("", *QUERIES.get(route.name, ()))
    ]
