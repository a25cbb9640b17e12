from django.urls import reverse

from tests.factories import make_round


def test_the_suggested_name_is_one_that_no_round_has(officer, client_for):
    client, names = client_for(officer), []
    for _ in range(3):
        names.append(client.get(reverse("round-new")).context["form"]["name"].value())
        make_round(names[-1])
    assert names[0].startswith("Week of ")
    assert names[1:] == [f"{names[0]} (2)", f"{names[0]} (3)"]
