import pytest

from placement.queries.history_changes import Names, list_changes

NAMES = Names(affiliates={1: "Northfield", 2: "Southport"}, cases={7: "A-7"})


@pytest.mark.parametrize(
    ("before", "after", "row"),
    [
        ({"capacity": 1, "same": 2}, {"capacity": 0, "same": 2}, ("Capacity", "1", "0")),
        ({"tie": 1}, {"tie": None}, ("Tie", "Northfield", "none")),
        ({}, {"affiliate_id": 9}, ("Affiliate", "", "a removed affiliate (record 9)")),
        ({}, {"other_case_id": 7}, ("Other case", "", "Case A-7")),
        ({"active": True}, {"active": False}, ("Active", "yes", "no")),
        ({"roles": []}, {"roles": ["officer", "viewer"]}, ("Roles", "none", "officer, viewer")),
        ({"a": {"b": 1, "c": 2}}, {"a": {"b": 1, "c": 3}}, ("A: c", "2", "3")),
        ({"a": {"b": 1}}, {"a": "gone"}, ("A", "b: 1", "gone")),
        ({"Case A_1: adults": "1"}, {}, ("Case A_1: adults", "1", "")),
        ({}, {"overruled": ["link", "tie"]}, ("Overruled", "", "cross-reference, tie")),
        ({}, {"totals": {"expected_employed": 1 / 3}}, ("Expected to find work", "", "0.33")),
        ({}, {"board": {"8": None}}, ("A removed case (record 8)", "", "off the board")),
        (
            {},
            {"overfill": {"2": {"cases": {"round": 0, "year": 2}}}},
            ("Over capacity at Southport: families", "", "2 over the year’s limit"),
        ),
    ],
)
def test_values_are_put_in_words(before, after, row):
    assert [tuple(vars(change).values()) for change in list_changes(before, after, NAMES)] == [row]
