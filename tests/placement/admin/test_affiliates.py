import re
from decimal import Decimal

import pytest
from django.contrib.admin.models import LogEntry
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from accounts.admin_site import site
from accounts.models import AuditEvent
from placement.actions.affiliates import save_affiliate
from placement.files.countries import country_choices
from placement.fiscal import fiscal_year_of
from placement.models import Affiliate, AffiliateAlias, Case, LanguageSynonym, Offer, Support
from tests.factories import make_affiliate, make_case, make_round
from tests.placement.admin.forms import read_form, send

LIST, ADD = "/admin/affiliate/", "/admin/affiliate/add/"


def page_of(affiliate):
    return reverse("admin:placement_affiliate_change", args=[affiliate.pk])


def changes():
    return list(AuditEvent.objects.filter(kind="affiliate_changed"))


def test_the_site_holds_only_what_administrators_keep():
    assert site.check(None) == []
    assert {model._meta.model_name for model in site._registry} - {"user"} == {
        *("affiliate", "affiliatealias", "capacity", "languagesynonym", "service", "support")
    }


def test_an_affiliate_is_entered_with_names_and_recorded(keeper, administrator):
    ramp = Support.objects.create(name="Ramp")
    LanguageSynonym.objects.create(name="Kibembe", language="Bembe")
    send(
        keeper,
        ADD,
        name="  North   Haven ",
        aliases="NH\r\n\r\nnh\r\nnorth haven",
        languages="kiswahili; Kibembe,\r\nArabic",
        nationalities="Syria, Congo, Dem. Rep., AFG\r\nBurma",
        large_families="no",
        min_average_size="2.5",
        **{f"offer_{ramp.pk}": "yes"},
    )
    [event] = changes()
    assert (event.actor, event.summary) == (administrator, "added the affiliate “North Haven”")
    assert event.about == {"affiliate": [Affiliate.objects.get(min_average_size=Decimal("2.5")).pk]}
    assert event.after == {
        "name": "North Haven",
        "active": True,
        "languages": ["Arabic", "Bembe", "Swahili"],
        "nationalities": ["AFG", "COD", "MMR", "SYR"],
        "large_families": False,
        "single_parents": None,
        "min_average_size": 2.5,
        "offers": {"Ramp": True},
        "aliases": ["NH"],
    }
    assert not LogEntry.objects.exists()


@pytest.mark.parametrize(("typed", "stored"), [("", None), ("Not known", None), ("None", [])])
def test_not_known_is_not_none(keeper, typed, stored):
    affiliate = make_affiliate("Avon", languages=["Dari"], nationalities=["AFG"])
    send(keeper, page_of(affiliate), languages=typed, nationalities=typed)
    affiliate.refresh_from_db()
    assert (affiliate.languages, affiliate.nationalities) == (stored, stored)


def test_saving_an_untouched_form_changes_nothing_whatever_the_country(keeper):
    codes = sorted(code for code, _ in country_choices())
    affiliate = make_affiliate("Avon", languages=[], nationalities=codes, single_parents=False)
    Offer.objects.create(affiliate=affiliate, support=Support.objects.create(name="Ramp"))
    AffiliateAlias.objects.create(affiliate=affiliate, name="Avon, Inc.")
    assert "Saved “Avon”" in send(keeper, page_of(affiliate)).text
    assert changes() == []


@pytest.mark.parametrize(
    ("field", "typed", "message"),
    [
        ("name", "BRISTOL", "already an affiliate named “Bristol”"),
        ("name", "brs", "“BRS” is already an alias of “Bristol”"),
        ("aliases", "bristol", "already an affiliate named “Bristol”"),
        ("aliases", "Brs", "“BRS” is already an alias of “Bristol”"),
        ("aliases", "x" * 101, "at most 100 characters"),
        ("nationalities", "Syria, Eritraa", "Did you mean Eritrea?"),
        ("nationalities", "Congo", "Did you mean DR Congo or Republic of the Congo?"),
        ("languages", "none, Dari", "Give either names or “none”."),
        ("languages", "Da\0ri", "Null characters"),
        ("min_average_size", "-1", "greater than or equal to 0"),
    ],
)
def test_a_mistake_is_explained_and_what_was_typed_stays(keeper, field, typed, message):
    AffiliateAlias.objects.create(affiliate=make_affiliate("Bristol"), name="BRS")
    avon = make_affiliate("Avon")
    response = send(keeper, page_of(avon), large_families="yes", **{field: typed})
    assert message in response.text
    assert read_form(response)["large_families"] == "yes"
    assert Affiliate.objects.filter(name="Avon", large_families=None).exists()
    assert changes() == []


def test_a_change_records_only_what_differs_and_a_former_name_still_finds_it(keeper):
    avon = make_affiliate("Avon", languages=["Dari"])
    offer = Offer.objects.create(affiliate=avon, support=Support.objects.create(name="Ramp"))
    send(keeper, page_of(avon), name="Avonmouth", **{f"offer_{offer.support_id}": ""})
    [event] = changes()
    assert event.before == {"name": "Avon", "offers": {"Ramp": True}, "aliases": []}
    assert event.after == {"name": "Avonmouth", "offers": {}, "aliases": ["Avon"]}
    send(keeper, page_of(avon), name="Avon")
    assert [alias.name for alias in avon.aliases.all()] == ["Avonmouth"]


def test_a_stale_form_is_refused_however_often_it_is_sent(keeper):
    avon = make_affiliate("Avon")
    opened = read_form(keeper.get(page_of(avon)))
    AffiliateAlias.objects.create(affiliate=avon, name="From a file")
    for _ in range(2):
        response = send(keeper, page_of(avon), opened, languages="Dari")
        assert "Someone changed “Avon” after you opened it" in response.text
        opened = read_form(response)
    assert opened["languages"] == "Dari"
    assert (avon.aliases.count(), changes()) == (1, [])


def test_an_affiliate_is_deactivated_and_never_deleted(keeper):
    avon = make_affiliate("Avon")
    make_case(make_round("Week 9", optimization={"status": "optimal"}), "A1", at=avon)
    assert keeper.post(f"{LIST}{avon.pk}/delete/", {"post": "yes"}).status_code == 404
    keeper.post(LIST, {"action": "delete_selected", "_selected_action": avon.pk, "post": "yes"})
    assert "now out of date, which officers will see: “Week 9”" in (
        send(keeper, page_of(avon), active=None).text
    )
    assert [event.summary for event in changes()] == ["deactivated the affiliate “Avon”"]
    assert "Avon" in keeper.get(LIST, {"status": "inactive"}).text
    assert "Avon" not in keeper.get(LIST, {"status": "active"}).text


def test_the_list_is_searched_by_alias_and_paged(keeper):
    for number in range(51):
        Affiliate.objects.create(name=f"Office {number:02}")
    AffiliateAlias.objects.create(affiliate=Affiliate.objects.last(), name="Harbour")
    assert "Office 50" not in keeper.get(LIST).text
    assert "Office 50" in keeper.get(LIST, {"p": 2}).text
    assert "Office 50" in keeper.get(LIST, {"q": "harb"}).text


@pytest.mark.parametrize(
    "query", ["q=%00", "p=99", "p=x", "o=9.x", "status=%00", "name=%00", "e=1&p=99", "_to_field=x"]
)
def test_an_odd_address_is_no_server_error(keeper, query):
    make_affiliate("Avon")
    assert keeper.get(f"{LIST}?{query}", follow=True).status_code in (200, 400)


def test_the_action_checks_the_role_itself(supervisor):
    with pytest.raises(PermissionDenied):
        save_affiliate(actor=supervisor, details={"name": "Avon"})


def test_the_list_shows_what_each_has_used_this_year_and_what_remains(keeper):
    year = fiscal_year_of(timezone.localdate())
    for name, capacity in (("Avon", 10), ("Brook", 2)):
        affiliate = make_affiliate(name, capacity, fiscal_year=year)
        place = {"status": "placed", "affiliate": affiliate, "fiscal_year": year}
        Case.objects.create(number=name, adults=3, **place)
    make_affiliate("Cole", fiscal_year=year - 1)
    cells = re.findall(r'field-show_(?:used|remaining)">([^<]*)', keeper.get(LIST).text)
    assert cells == ["3", "7", "3", "1 over", "0", "No capacity"]
