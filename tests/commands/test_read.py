import csv
import io
import sys

import pytest

from annie_site.cli import main
from tests.placement.files.helpers import SAMPLES

AFFILIATES = ("--affiliates", SAMPLES / "affiliates.csv")


@pytest.fixture
def read(capsys):
    def run(cases, *options):
        status = main(["read", "--cases", *map(str, (cases, *options))])
        return status, *capsys.readouterr()

    return run


def column(text, name):
    return [row[name] for row in csv.DictReader(text.splitlines())]


def test_shows_an_export_as_it_was_understood(read):
    status, out, err = read(SAMPLES / "export.csv", *AFFILIATES)
    assert status == 0
    assert [",".join(line.split(",")[:10]) for line in out.splitlines()] == [
        "case,size,children,adults,seniors,nationality,single_parent,large_family,tied_to,"
        "eligible_affiliates",
        "004210,3,2,1,0,COD,yes,no,,Bellmère",
        "004211,1,0,1,0,SDN,no,no,,Cobalt Ridge",
        "005120,2,0,1,1,AFG,no,no,Dunlin Shore,Dunlin Shore",
    ]
    assert "Relat Code: Relationship" in err
    assert "FIPS 10-4" in err


def test_without_affiliates_a_tie_is_taken_as_written(read):
    assert column(read(SAMPLES / "members.csv")[1], "tied_to") == ["", "", "Dunlin Shore"]


def test_a_link_to_a_tied_case_leaves_one_affiliate(read, tmp_path):
    (tmp_path / "c.csv").write_text("case,age,tie,xref\n1,30,Dunlin,\n2,30,,1\n3,30,,")
    assert column(read(tmp_path / "c.csv", *AFFILIATES)[1], "eligible_affiliates") == [
        *("Dunlin Shore", "Dunlin Shore", "Bellmère;Cobalt Ridge;Dunlin Shore")
    ]


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_its_own_table_reads_back(read, tmp_path, name):
    assert read(SAMPLES / "head-counts.csv", *AFFILIATES, "--out", tmp_path / name)[0] == 0
    assert (
        read(tmp_path / name, *AFFILIATES)[1] == read(SAMPLES / "head-counts.csv", *AFFILIATES)[1]
    )


def test_what_is_ambiguous_takes_an_option(read, tmp_path):
    cases = tmp_path / "c.csv"
    cases.write_text("case,dob,nationality\n1,3/4/2008,CG")
    status, out, err = read(cases)
    assert (status, out) == (2, "")
    for words in ("row 2, column “dob”", "--dates dmy", "--nationality-codes fips"):
        assert words in err
    for dates, codes, expected in (
        ("mdy", "fips", "1,1,0,1,0,COD"),
        ("dmy", "iso", "1,1,1,0,0,COG"),
    ):
        options = ("--dates", dates, "--nationality-codes", codes, "--allocated-on", "2026-03-20")
        assert read(cases, *options)[1].splitlines()[1].startswith(expected)


def test_a_console_without_accents_is_no_fault(tmp_path, monkeypatch):
    cases = tmp_path / "c.csv"
    cases.write_text("case,age,école\n1,30,x", encoding="utf-8")
    console = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["read", "--cases", str(cases), "--out", str(tmp_path / "out.csv")]) == 0
    console.seek(0)
    assert "cole: Keep as a further detail" in console.read()
