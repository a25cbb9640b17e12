import re
from datetime import date, datetime

import pytest
from openpyxl.styles import Font

from placement.files.affiliates import read_affiliates
from placement.files.cases import read_cases
from tests.placement.files.helpers import (
    SHEET,
    asked,
    errors,
    records,
    saved,
    warnings,
    with_part,
    workbook,
)

HEAD = ["case", "children", "adults", "seniors"]
ONE, TWO = [HEAD, [101, 1, 2, 0]], [HEAD, [202, 0, 1, 0]]


def numbers(content, answers=None):
    return [case.number for case in records(read_cases, content, answers)]


def test_the_sheet_is_asked_for_only_when_several_fit():
    several = saved(workbook(Week1=ONE, Week2=TWO))
    assert asked(read_cases, several) == ["sheet"]
    assert numbers(several, {"sheet": "week2"}) == ["202"]
    assert numbers(saved(workbook([["Read me"]], Week1=ONE))) == ["101"]
    assert "“Cases” was read, and not “Old”" in warnings(
        read_cases, saved(workbook(Old=ONE, Cases=TWO))
    )


def test_hidden_sheets_are_not_read():
    book = workbook(Old=ONE, New=TWO)
    book["Old"].sheet_state = "hidden"
    assert numbers(saved(book)) == ["202"]
    book["New"].sheet_state = "hidden"
    assert "Unhide “Old”" in errors(read_cases, saved(book))


def test_hidden_and_struck_out_rows_are_read_and_pointed_out():
    book = workbook([*ONE, TWO[1]])
    book.active.row_dimensions[2].hidden = True
    book.active["A3"].font = Font(strike=True)
    assert numbers(saved(book)) == ["101", "202"]
    told = warnings(read_cases, saved(book))
    assert "row 2: This row is hidden" in told
    assert "row 3: This row has text that is struck out" in told


def test_a_case_number_merged_over_its_members_stands_for_each():
    book = workbook([["case", "age"], [101, 40], [None, 9], [202, 30]])
    book.active.merge_cells("A2:A3")
    cases = records(read_cases, saved(book))
    assert [(case.number, len(case.members)) for case in cases] == [("101", 2), ("202", 1)]


def test_case_numbers_are_read_as_shown():
    book = workbook([HEAD, [1001.0, 0, 1, 0], [42, 0, 1, 0], ["007", 0, 1, 0]])
    book.active["A3"].number_format = "000000"
    assert numbers(saved(book)) == ["1001", "000042", "007"]
    assert "shortened" in errors(read_cases, saved(workbook([HEAD, [1.234e17, 0, 1, 0]])))


def test_a_formula_counts_by_its_saved_result():
    content = saved(workbook([["affiliate", "capacity"], ["Ash", "=1.1*100"]]))
    assert "row 2, column “capacity”: This formula has no saved" in errors(read_affiliates, content)
    result = b"<v>110.00000000000001</v>"
    content = with_part(content, SHEET, lambda xml: re.sub(rb"<v ?/>|<v></v>", result, xml))
    assert records(read_affiliates, content)[0].limits["people"].capacity == 110


def test_an_error_cell_is_not_an_empty_one():
    content = saved(workbook([HEAD, [101, "#DIV/0!", 1, 0]]))
    assert "row 2, column “children”: “#DIV/0!”" in errors(read_cases, content)


@pytest.mark.parametrize(("year", "serial"), [(1899, 33351), (1904, 31889)])
def test_dates_follow_the_workbooks_calendar(year, serial):
    born = datetime.fromisoformat("1991-04-23T13:30")
    book = workbook([["case", "dob"], [1, born], [2, serial]])
    book.epoch = datetime.fromisoformat("1904-01-01") if year == 1904 else book.epoch
    cases = records(read_cases, saved(book))
    assert [case.members[0].birth_date for case in cases] == [date(1991, 4, 23)] * 2


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb'ref="A1:D2"', b'ref="A1"', xml),
        lambda xml: re.sub(rb"<(/?)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: re.sub(
            rb'<c r="A2".*?</c>',
            b'<c t="inlineStr" r="A2"><is><r><t>1</t></r><r><t>01</t></r>'
            b"<rPh><t>guide</t></rPh></is></c>",
            xml,
        ),
    ],
)
def test_sheets_as_other_programs_write_them(change):
    content = saved(workbook(ONE))
    changed = with_part(content, SHEET, change)
    assert records(read_cases, changed) == records(read_cases, content)


def test_entities_are_never_expanded():
    declaration = b'<!DOCTYPE worksheet [<!ENTITY n "101">]>'
    content = with_part(
        saved(workbook(ONE)), SHEET, lambda xml: declaration + xml.replace(b">101<", b">&n;<")
    )
    assert "damaged" in errors(read_cases, content)
