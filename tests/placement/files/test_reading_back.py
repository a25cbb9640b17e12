"""What Annie exports, it can read back."""

import pytest

from placement.api import serializers
from placement.files.affiliates import read_affiliates
from placement.files.blanks import KINDS, blank_template
from placement.files.cases import read_cases
from placement.files.placements import HEADER, PlacementRow, cells
from placement.files.reading import IGNORE, Vocabulary
from placement.files.writing import csv_chunks, xlsx_bytes
from tests.placement.files.helpers import AGENCY, READERS, read, records

ADDED = {"services": ("School seats",), "supports": ("Ramp",)}
FILLED = {"case": "004211", "affiliate": "Bellmère", "adults": 1, "service": "people"}
FILLED |= {"member number": 1, "date of birth": "1990-01-31", "capacity": 5}


def as_csv(header, rows):
    return b"".join(csv_chunks(header, rows))


@pytest.fixture(params=[as_csv, xlsx_bytes])
def write(request):
    return request.param


@pytest.mark.parametrize("kind", KINDS)
def test_every_column_of_a_blank_template_is_understood(kind, write):
    header = blank_template(kind, Vocabulary(affiliates=AGENCY.affiliates, **ADDED))
    content = write(header, [[FILLED.get(name) for name in header]])
    reading = read(READERS.get(kind, read_cases), content, **ADDED)
    assert (reading.errors, len(reading.records)) == ((), 1)
    meanings = {column.meaning for column in reading.columns} - {IGNORE, "extra"}
    assert len(meanings) == len(header)


def test_placements(write):
    given = [("007", "Bellmère"), ("=1+1", "Cobalt Ridge"), ("-5", None), ("'@a", None)]
    rows = [
        cells(PlacementRow(case=case, affiliate=name, children=2, adults=1, seniors=0, score=0.5))
        for case, name in given
    ]
    cases = records(read_cases, write(HEADER, rows))
    assert [(case.number, case.affiliate) for case in cases] == given
    assert {(case.children, case.adults, case.seniors) for case in cases} == {(2, 1, 0)}


def exported(serializer_name, write, **values):
    header = list(getattr(serializers, serializer_name)().fields)
    assert set(values) <= set(header)
    return write(header, [[values.get(name) for name in header]])


def test_the_apis_cases(write):
    values = {"id": 3, "number": "007", "affiliate_id": 2, "affiliate": "Bellmère", "people": 2}
    values |= {"children": 1, "adults": 1, "seniors": 0, "tie_id": 2, "tie": "Bellmère"}
    (case,) = records(read_cases, exported("CaseSerializer", write, **values))
    assert (case.number, case.affiliate, case.tie, case.adults) == (
        "007",
        "Bellmère",
        "Bellmère",
        1,
    )


def test_the_apis_affiliates(write):
    values = {"id": 3, "name": "Ash", "nationalities": "COD; AND", "supports": '{"Ramp": false}'}
    content = exported("AffiliateSerializer", write, **values, large_families=True)
    (affiliate,) = records(read_affiliates, content, **ADDED)
    assert (affiliate.name, affiliate.nationalities) == ("Ash", ("COD", "AND"))
    assert affiliate.offers == {"Ramp": False, "large family": True}


def test_the_apis_capacities(write):
    values = {"fiscal_year": 2026, "affiliate_id": 3, "affiliate": "Ash", "service": "School seats"}
    content = exported("CapacitySerializer", write, **values, capacity=9, used=10, remaining=-1)
    (affiliate,) = records(read_affiliates, content, **ADDED)
    assert (affiliate.fiscal_year, affiliate.limits["School seats"].capacity) == (2026, 9)
