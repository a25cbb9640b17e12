from placement.actions.imports.links import link_awaited
from placement.models import Case, CrossReference
from tests.factories import make_round


def write(**links):
    rows = (f"{number},0,1,0,{other}" for number, other in links.items())
    return "\n".join(["case,children,adults,seniors,cross references", *rows])


def list_links():
    return sorted(CrossReference.objects.values_list("first__number", "second__number"))


def test_a_link_lasts_while_either_case_states_it(load_cases):
    load_cases(write(A="B", B="A"))
    load_cases(write(A="", B="A"))
    assert list_links() == [("A", "B")]
    load_cases(write(A="", B=""))
    assert list_links() == []


def test_a_link_can_change_sides_in_one_correction(load_cases):
    load_cases(write(A="B", B=""))
    load_cases(write(A="", B="A"))
    assert list_links() == [("A", "B")]
    load_cases(write(A="", B=""))
    assert list_links() == []


def test_a_link_waits_for_its_case(load_cases):
    assert "linked when it comes" in load_cases(write(A="Z")).warnings[-1]
    assert list_links() == []
    load_cases("case,children,adults,seniors\nZ,0,1,0", round_=make_round("Week 7"))
    assert list_links() == [("A", "Z")]


def test_a_hand_made_link_outlives_any_file(load_cases):
    load_cases(write(A="", B=""))
    CrossReference.objects.create(first=Case.objects.first(), second=Case.objects.last())
    for text in (write(A="", B=""), write(A="B", B=""), write(A="", B="")):
        load_cases(text)
        assert list_links() == [("A", "B")]


def test_a_link_that_staff_removed_is_not_made_again(load_cases):
    load_cases(write(A="B", B=""))
    CrossReference.objects.all().delete()
    assert load_cases(write(A="B", B="").replace("A,0", "A,1")).changed == 1
    assert list_links() == []


def test_a_link_waits_for_its_case_though_a_spreadsheet_dropped_its_zeros(load_cases):
    load_cases(write(A="71"))
    load_cases(write(**{"0071": ""}), round_=make_round("Week 7"))
    assert list_links() == [("A", "0071")]


def test_a_case_that_takes_the_number_it_awaited_is_not_linked_to_itself(load_cases):
    load_cases(write(A="Z"))
    Case.objects.update(number="Z")
    assert link_awaited([Case.objects.get()]) == []
