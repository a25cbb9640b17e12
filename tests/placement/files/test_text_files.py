import pytest

from placement.files.affiliates import read_affiliates
from placement.files.cases import read_cases
from tests.placement.files.helpers import errors, read, records, warnings

HEAD = "case,children,adults,seniors\n"
CLEAN = HEAD + "101,1,2,0\n102,0,1,1\n103,2,1,0\n"
OFFICES = "affiliate,capacity\nAsh,1000\nElm,300\nOak,25\n"


@pytest.mark.parametrize(
    "content",
    [
        "sep=;\r\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", ", "),
        CLEAN.replace("\n", ",,\n") + ",,,,,\n" * 3,
        CLEAN.replace("\n", "\r\r\n") + "\x1a",
        CLEAN.replace("101", '="101"').replace("102", "\u200b102\xa0").replace("103", "'103"),
        CLEAN.replace("101", "101.0").replace(",0\n", ",-\n"),
        CLEAN.replace("102", HEAD.upper() + "102"),
        "Week 3\n" + CLEAN.replace("102", "Page 1 of 2\nWeek 3\n" + HEAD + "102"),
        CLEAN.replace("101", "---,---,---,---\n101"),
        CLEAN.replace("103", "East Total,1,3,1\n103"),
        CLEAN + "Source: the case system\n",
        CLEAN + "\nAsk the front desk\n",
        *(CLEAN + f"{label},3,4,1\n" for label in ("TOTAL:", "Total (3 cases)", "3 cases", "")),
        *(CLEAN + f"{label},3,4,1\n" for label in ("3", "306", "All", "Gesamt")),
        CLEAN.replace(HEAD, "Case #,# of Children (under 18),Adults 18-64,65+\n"),
        CLEAN.replace(HEAD, ",kids,working_age,Elderly\n"),
        CLEAN.encode("utf-16-le"),
    ],
)
def test_read_like_the_clean_file(content):
    assert records(read_cases, content) == records(read_cases, CLEAN)


@pytest.mark.parametrize("label", ["Total FY26", "All affiliates", "Network total", "Σ", ""])
def test_a_total_is_never_an_affiliate(label):
    content = OFFICES + f'{label},"1,325"\n'
    assert [each.name for each in records(read_affiliates, content)] == ["Ash", "Elm", "Oak"]
    assert "row 5: This row of totals was left out" in warnings(read_affiliates, content)


@pytest.mark.parametrize("last", ["Total Care,40", "Yew,1325"])
def test_an_affiliate_is_never_a_total(last):
    assert len(records(read_affiliates, OFFICES + last)) == 4


def test_a_last_row_that_adds_up_many_is_pointed_out():
    assert "row 7: This row is the sum" in warnings(read_affiliates, OFFICES + "A,1\nB,2\nUS,1328")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "The file is empty"),
        (HEAD, "row 1: There are no rows"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "old Excel file (.xls), or has a password. Open it"),
        (b"%PDF-1.7", "It is a PDF"),
        (b"<html><table>", "web page"),
        (b'[{"case": 1}]', "another kind of document"),
        (b"PK\x03\x04 and no more", "damaged or cut short"),
        ((CLEAN + "Семья,1,1,0").encode("cp1251"), "row 5: Its letters are not in UTF-8"),
        ((CLEAN + "ォェキ,1,1,0").encode("cp932"), "row 5: Its letters are not in UTF-8"),
        (CLEAN.encode("utf-16")[:-1], "damaged or cut short"),
        (CLEAN.replace("102", '"102'), 'row 3: A quotation mark (") is not closed'),
        (CLEAN + "104,1,1,0,3\n", "row 5: This row has more cells"),
        (CLEAN + "case,adults,children,seniors\n104,1,2,0\n", "row 5: A second table starts"),
        (CLEAN + "104,#REF!,1,0\n", "row 5, column “children”: “#REF!” is a spreadsheet error"),
        ("case,children,adults,adults\n1,0,1,2\n", "both look like “Adults”"),
        ("name,children,adults\nA,0,1\n", "no column for “Case number”"),
    ],
)
def test_refusals_name_the_cause(content, message):
    assert message in errors(read_cases, content)


def test_a_shifted_row_is_refused_even_if_its_last_cell_is_empty():
    content = "affiliate,capacity,also known as\nAsh,1,200,\nElm,30,\n"
    assert "row 2: This row has more cells" in errors(read_affiliates, content)


def test_every_problem_is_told_at_once_by_the_spreadsheets_row():
    content = "Title\n\n" + HEAD + '1,two,1,0\n"2\n",1,-1,0\n\n1,0,1.5,0\n'
    assert sorted((e.row, e.column) for e in read(read_cases, content).errors) == [
        (4, "children"),
        (5, "adults"),
        (7, "adults"),
        (7, "case"),
    ]


@pytest.mark.parametrize("meaning", ["children", "Number of kids"])
def test_an_answer_says_what_a_column_is(meaning):
    content = CLEAN.replace("children", "young")
    assert records(read_cases, content, {"column:Young": meaning}) == records(read_cases, CLEAN)


def test_what_is_left_out_is_told():
    told = warnings(read_cases, "99,1,1,0,red\n" + HEAD.replace("\n", ",colour\n") + "1,0,1,0,blue")
    assert "row 1: This row is above the column names" in told
    assert "left out: “colour”" in told
