import pytest

from placement.views.history_forms import FilterForm
from tests.factories import make_round


@pytest.mark.django_db
def test_the_list_of_rounds_keeps_the_choice_and_shows_names_as_text():
    chosen, other = make_round("<b>Week 1"), make_round("Week 2")
    assert str(FilterForm({"round": str(chosen.pk)})["round"]) == (
        '<select name="round" id="id_round"><option value="">Any</option>'
        f'<option value="{other.pk}">Week 2</option>'
        f'<option value="{chosen.pk}" selected>&lt;b&gt;Week 1</option></select>'
    )
