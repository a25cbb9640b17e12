import csv
import json
import subprocess
import sys

import pytest
from openpyxl import load_workbook

from annie_site.cli import main
from scoring.backtest.tables import NAMES
from tests.scoring.backtests.years import FIRST_DAY, WENT, draw_years, make_small_problem

PLACES = ("Ash", "Bay")


def write(path, header, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    return [f"--{path.stem}", str(path)]


def write_files(folder, *, actual=False):
    cases = make_small_problem().cases
    return [
        "backtest",
        *("--solver", "highs"),
        *write(folder / "affiliates.csv", ["affiliate", "capacity"], [("Ash", 4), ("Bay", 4)]),
        *write(
            folder / "cases.csv",
            ["case", "adults", "children", "affiliate"],
            [(c.number, c.adults, 0, WENT[c.number] if actual else "") for c in cases],
        ),
        *write(
            folder / "scores.csv",
            ["case", *PLACES],
            [(c.number, *c.scores.values()) for c in cases],
        ),
    ]


def test_it_prints_one_object_and_writes_the_scenarios_without_django(tmp_path):
    out = tmp_path / "out.csv"
    script = "import sys, annie_site.cli as c; sys.exit(c.main() or 'django' in sys.modules)"
    arguments = [*write_files(tmp_path), "--json", "--out", out, "--try-capacity", "ash=6"]
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True)
    assert done.returncode == 0, done.stderr
    printed = json.loads(done.stdout)
    assert printed["comparison"]["kind"] == "random"
    assert printed["people_placed"] + printed["people_unplaced"] == 8
    assert printed["expected_employed"] <= printed["hindsight"] == pytest.approx(5.0)
    assert printed["trial"]["predicted_change"] == pytest.approx(0.4)
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert len(rows) == 24
    assert (rows[0]["supports"], rows[0]["expected_employed"]) == ("off", "5.0")
    assert (rows[-1]["status"], rows[-1]["expected_employed"]) == ("infeasible", "")


def test_a_workbook_has_every_table_and_actual_placements_give_thirty_scenarios(tmp_path, capsys):
    out = tmp_path / "out.xlsx"
    assert main([*write_files(tmp_path, actual=True), "--out", str(out)]) == 0
    workbook = load_workbook(out)
    assert tuple(workbook.sheetnames) == NAMES
    assert workbook["scenarios"].max_row == 31
    said = capsys.readouterr().out
    assert "predicted to find work than with the actual placement" in said
    assert "neither check the gain against real outcomes" in said


def test_with_a_history_the_gain_is_checked_against_outcomes(tmp_path, capsys):
    header = ["case", "relationship", "age", "sex", "affiliate", "arrival date", "employed"]
    years = draw_years(PLACES)

    def list_members(records):
        answers = {True: "yes", False: "no", None: ""}
        return [
            (r.number, m.relationship, m.age, m.sex, r.affiliate, r.arrived_on, answers[m.employed])
            for r in records
            for m in r.members
        ]

    year = [r for r in years if FIRST_DAY <= r.arrived_on < FIRST_DAY.replace(year=2023)]
    arguments = [
        *write_files(tmp_path)[:5],
        *write(tmp_path / "cases.csv", header, list_members(year)),
        *write(tmp_path / "history.csv", header, list_members(years)),
    ]
    assert main([*arguments, "--gap", "0.05", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["model"]["trained_before"] == str(min(r.arrived_on for r in year))
    assert printed["rounds"][-1]["held_out"]["families"] == len(year)
    assert len(printed["objectives"]) == 5


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda a: a[:-2], "Give either --scores, or --history"),
        (lambda a: [*a[:-2], "--history", a[-1]], "the cases need their members"),
        (lambda a: [*a, "--try-capacity", "Elm=3"], "has no “Elm”"),
        (lambda a: [*a, "--out", a[-1]], "one of the files being read"),
        (lambda a: [*a[:-1], "missing.csv"], "missing.csv: It cannot be read"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(tmp_path, capsys, change, message):
    assert main(change(write_files(tmp_path))) == 2
    printed = capsys.readouterr()
    assert (printed.out, message in printed.err) == ("", True)
