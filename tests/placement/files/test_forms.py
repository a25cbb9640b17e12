"""An ordinary file gives the same result as a clean one."""

from datetime import date, timedelta
from random import Random

import pytest

from placement.files.affiliates import read_affiliates
from placement.files.cases import read_cases
from placement.files.scores import read_scores
from tests.placement.files.forms import CHOICES, Form
from tests.placement.files.helpers import AGENCY, READERS, read, records, sample, sample_rows

ONE_CHANGE = [Form(**{name: value}) for name, values in CHOICES.items() for value in values[1:]]
NAMES = list(AGENCY.affiliates)


@pytest.mark.parametrize("name", READERS)
def test_each_form_is_read_like_the_clean_file_without_a_question(name):
    clean = records(READERS[name], sample(name))
    assert len(clean) > 2
    for form in ONE_CHANGE:
        assert records(READERS[name], form.save(sample_rows(name))) == clean, form


def read_back(reader, table, random, **vocabulary):
    """In a random form. Only a question that the form leaves open is answered."""
    form = Form.draw(random)
    content = form.save(table)
    questions = read(reader, content, **vocabulary).questions
    return records(reader, content, {q.key: form.answers[q.key] for q in questions}, **vocabulary)


def draw_numbers(random):
    shapes = ("{:07}", "{}", "AB-{}")
    return [random.choice(shapes).format(n) for n in random.sample(range(1, 10**6), 6)]


@pytest.mark.parametrize("seed", range(60))
def test_random_people_come_back(seed):
    random = Random(seed)
    people = [
        (number, sequence, date(2025, 11, 19) - timedelta(random.randrange(30_000)), urgent)
        for number in draw_numbers(random)[: random.randint(1, 6)]
        for sequence in range(1, random.randint(2, 4))
        for urgent in [random.random() < 0.3]
    ]
    table = [["case", "seq", "date of birth", "urgent"]]
    table += [[n, str(s), str(born), "yes" if u else "no"] for n, s, born, u in people]
    cases = read_back(read_cases, table, random)
    assert [
        (c.number, m.sequence, m.birth_date, m.urgent) for c in cases for m in c.members
    ] == people


@pytest.mark.parametrize("seed", range(60))
def test_random_capacities_come_back(seed):
    random = Random(seed)
    given = {
        name: random.choice([1000, random.randrange(10 ** random.randint(1, 6))]) for name in NAMES
    }
    table = [["affiliate", "capacity"], *([name, str(n)] for name, n in given.items())]
    affiliates = read_back(read_affiliates, table, random)
    assert {each.name: each.limits["people"].capacity for each in affiliates} == given


@pytest.mark.parametrize("seed", range(60))
def test_random_scores_come_back(seed):
    random = Random(seed)
    given = {
        number: {
            name: round(random.uniform(0.01, 3), random.choice([1, 3, 9]))
            for name in random.sample(NAMES, random.randint(1, 3))
        }
        for number in draw_numbers(random)
    }
    if seed % 2:
        table = [["case", *NAMES]]
        table += [[n, *(str(row.get(name, "")) for name in NAMES)] for n, row in given.items()]
    else:
        table = [["case", "affiliate", "score"]]
        table += [[n, name, str(score)] for n, row in given.items() for name, score in row.items()]
    scores = read_back(read_scores, table, random, cases=dict.fromkeys(given, 3))
    assert {record.case: record.scores for record in scores} == given
