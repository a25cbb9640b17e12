import csv
import json
import os
import subprocess
import sys

import pytest

from annie_site.cli import main
from scoring.learning.model import METHODS
from tests.scoring.history import draw_people

HEADER = ["case", "affiliate", "employed", "arrival date", "age", "sex", "English level"]
ROWS = [
    [p.family, f"Café {p.affiliate}", int(p.employed), p.arrived_on]
    + [p.values[key] for key in ("age", "sex", "english")]
    for p in draw_people(400)[1]
]


def write(path, rows, header=HEADER):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch, few_trees):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "history.csv", ROWS)
    write(tmp_path / "test.csv", [[f"T{row[0]}", *row[1:]] for row in ROWS[:100]])


@pytest.fixture
def evaluate(capsys):
    def run(*options):
        status = main(["evaluate", "--history", "history.csv", *options])
        return status, *capsys.readouterr()

    return run


def test_the_figures_are_those_of_the_predictions_which_keep_every_row(evaluate, tmp_path):
    later = [[f"T{case}", place.upper(), *rest] for case, place, *rest in ROWS[:100]]
    later[3][2], later[5][4], later[7][1] = "", 70, "Newtown"
    write(tmp_path / "test.csv", later)

    status, out, err = evaluate("--test", "test.csv", "--json", "--predictions", "p.csv")

    figures = json.loads(out)
    rows = list(csv.DictReader((tmp_path / "p.csv").read_text("utf-8-sig").splitlines()))
    assert (status, err) == (0, "")
    assert [row["case"] for row in rows] == [row[0] for row in later]
    tested = [row for row in rows if row["tested"] == "yes"]
    assert len(tested) == figures["test"]["people"] == 98
    for method in METHODS:
        assert all(0 < float(row[method]) < 1 for row in rows)
        misses = [(float(row[method]) - int(row["employed"])) ** 2 for row in tested]
        assert figures["models"][method]["brier"] == pytest.approx(sum(misses) / 98)
    assert figures["warnings"][:2] == [
        "Left out of the 100 test people: 1 with no outcome, 1 not aged 18 to 64.",
        "Not in training, so given the pooled effect: Newtown.",
    ]


def test_a_date_splits_one_file_and_a_feature_can_be_left_out(evaluate):
    _, out, _ = evaluate("--test-from", "2024-01-01", "--leave-out", "english_Level", "--json")
    figures = json.loads(out)
    assert figures["training"]["last_arrival"] < "2024-01-01" <= figures["test"]["first_arrival"]
    assert figures["training"]["people"] + figures["test"]["people"] == len(ROWS)
    assert figures["features"] == ["age", "sex"]


def test_what_would_mislead_is_told(evaluate, tmp_path):
    savings = [[*row, at % 7 if at else "about 3"] for at, row in enumerate(ROWS)]
    write(tmp_path / "history.csv", savings, [*HEADER, "savings"])
    write(tmp_path / "test.csv", ROWS[:100])
    _, _, err = evaluate("--test", "test.csv")
    assert "These cases are in both files" in err
    assert "Cells in “savings” that are not numbers, and count as unknown: 1." in err
    assert "unlike those in training, in: savings." in err


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (ROWS, "--test missing.csv", "missing.csv: It cannot be read"),
        (ROWS, "--test test.csv --predictions test.csv", "one of the files being read"),
        (ROWS, "--test test.csv --leave-out height", "It has: age, english level, sex."),
        (ROWS, "--test-from 2030-01-01", "too few people to test on"),
        (ROWS[:60], "--test test.csv", "too few people to learn from"),
        ([[*row[:2], 0, *row[3:]] for row in ROWS], "--test test.csv", ", 0 found work"),
        ([[1, "Ash", "perhaps"]], "--test test.csv", "history.csv, row 2, column “employed”"),
        ([[1, "Ash", 1]], "--test-from 2024-01-01", "history.csv, row 2, column “arrival date”"),
    ],
)
def test_bad_input_exits_2_with_its_cause(evaluate, tmp_path, rows, options, message):
    write(tmp_path / "history.csv", [row + [""] * (len(HEADER) - len(row)) for row in rows])
    status, out, err = evaluate(*options.split(), "--json")
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    "options", ["", "--test test.csv --test-from 2024-01-01", "--test-from 1/2/2024"]
)
def test_one_test_period_is_needed(evaluate, options):
    with pytest.raises(SystemExit, match="2"):
        evaluate(*options.split())


def test_it_prints_a_table_in_any_locale_without_django_or_a_database(tmp_path):
    script = (
        "from scoring.learning import tuning; tuning._MOST_TREES = 30;"
        "import sys; from annie_site.cli import main; status = main(sys.argv[1:]);"
        "sys.exit(status or 'django' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "evaluate", "--history=history.csv", "--test=test.csv"],
        env=os.environ | {"ANNIE_DATA_DIR": "data", "PYTHONIOENCODING": "ascii"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    assert all(f"\n{name} " in done.stdout for name in METHODS.values())
    assert not (tmp_path / "data").exists()
