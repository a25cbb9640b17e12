from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.audit import Event
from accounts.models import AuditEvent
from placement.actions.imports import import_file
from placement.files.reading import Source, Vocabulary
from scoring.learning.history_file import read_history
from scoring.models import NationalQuarter
from scoring.queries import load_economy, load_history

EXPORT = b"""\
Case Number,Seq,Case Pool,Relat Code,Gender Code,Nationality,DOB,Education Level,Language,\
Proficiency Level Speak,Allocation Date,Affiliate,Arrival Date,Employed,Trade
001,1,Free,PA,F,Syria,3/24/1988,Primary,Arabic,Good,1/14/2024,Ash,4/15/2024,Yes,Tailor
001,1,Free,PA,F,Syria,3/24/1988,Primary,English,Some,1/14/2024,Ash,4/15/2024,Yes,Tailor
001,2,Free,DA,F,Syria,3/24/2018,,Arabic,Good,1/14/2024,Ash,4/15/2024,,
002,1,Geo,PA,M,Ukraine,3/24/1990,University,Ukrainian,Good,1/14/2023,Elm,4/15/2023,No,Driver
"""


def upload(client, rows):
    content = f"Quarter,Employment ratio,Unemployment rate\n{rows}".encode()
    posted = {"file": SimpleUploadedFile("national.csv", content)}
    return client.post(reverse("national-import"), posted, follow=True).text


def test_an_imported_history_gives_the_features_that_evaluate_reads_from_its_file(
    supervisor, client_for, affiliates
):
    source = Source("history.csv", EXPORT)
    upload(client_for(supervisor), "2024 Q2,60.1,4\n")
    import_file(actor=supervisor, kind="past-placements", source=source, fiscal_year=2024)

    stored = sorted(load_history(), key=lambda person: person.family)

    read = read_history(source, Vocabulary(), {}, load_economy()).records
    assert [(p.values, p.employed, p.tied, p.arrived_on) for p in stored] == [
        (p.values, p.employed, p.tied, p.arrived_on) for p in read
    ]
    mother = stored[0].values
    assert (mother["column:trade"], mother["unemployment_rate"]) == ("tailor", 4)


def test_national_figures_are_added_and_corrected_and_a_bad_file_changes_nothing(
    supervisor, client_for
):
    client = client_for(supervisor)
    upload(client, "2024 Q1,60,4\n2024 Q2,60,4\n")
    assert "corrected: 1 of the file’s 2" in upload(client, "2024 Q1,60,4\n2024 Q2,61,4\n")
    assert "row 3, column “Quarter”" in upload(client, "2024 Q1,50,9\nsoon,60,4\n")
    assert [row.employment_ratio for row in NationalQuarter.objects.all()] == [61, 60]
    assert AuditEvent.objects.filter(kind=Event.NATIONAL_FIGURES_IMPORTED).count() == 2
