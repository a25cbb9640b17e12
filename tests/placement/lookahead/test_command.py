import csv
import json
from pathlib import Path

import pytest

from annie_site.cli import main

# Those who gain little from Ash come first in each round.
SCORES = [(0.5, 0.4), (0.9, 0.2)] * 6
FILES = ["--cases", "cases.csv", "--affiliates", "affiliates.csv", "--scores", "scores.csv"]


@pytest.fixture
def simulate(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("affiliates.csv").write_text("affiliate,capacity\nAsh,6\nBay,6\n")
    rows = "".join(f"{n},0,1,0\n" for n in range(1, 13))
    Path("cases.csv").write_text(f"case,children,adults,seniors\n{rows}")
    rows = "".join(f"{n},{ash},{bay}\n" for n, (ash, bay) in enumerate(SCORES, start=1))
    Path("scores.csv").write_text(f"case,Ash,Bay\n{rows}")

    def run(options):
        try:
            status = main(["simulate", *FILES, *options.split()])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(("policy", "total"), [("myopic", 6.0), ("lookahead", 7.8)])
def test_it_writes_the_rounds_and_compares_with_hindsight(simulate, policy, total):
    status, out, _ = simulate(f"--rounds 6 --policy {policy} --out out.csv --json")
    result = json.loads(out)
    assert status == 0
    assert result["expected_employed"] == pytest.approx(total)
    assert [result["hindsight"], result["bound"]] == pytest.approx([7.8, 7.8])
    assert (result["people_placed"], result["people_unplaced"]) == (12, 0)
    rows = list(csv.DictReader(Path("out.csv").read_text("utf-8-sig").splitlines()))
    assert [int(row["round"]) for row in rows] == sorted([*range(1, 7)] * 2)
    assert sum(float(row["score"]) for row in rows) == pytest.approx(total)


def test_past_cases_are_read_and_the_summary_says_predicted(simulate):
    past = "--past-cases cases.csv --past-scores scores.csv"
    status, out, _ = simulate(f"--rounds 12 --policy lookahead --out out.csv {past}")
    assert status == 0
    assert "% of the 7.80 predicted" in out
    assert Path("out.csv").read_text("utf-8-sig").splitlines()[1].startswith("1,Bay")


def test_it_warns_of_missed_minimums_and_of_options_without_effect(simulate):
    status, out, _ = simulate(
        "--rounds 2 --policy myopic --min-average-size 2 --spread-evenly --json"
    )
    result = json.loads(out)
    assert (status, result["people_placed"]) == (0, 12)
    assert "--spread-evenly has no effect with --policy myopic." in result["warnings"]
    assert any(warning.startswith("At the year's end: ") for warning in result["warnings"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--rounds 0", "'0' is not a whole number, 1 to 1000"),
        ("--rounds 2 --expected-people 1e9", "'1e9' is not a whole number"),
        ("--rounds 2 --past-cases cases.csv", "--past-cases needs --past-scores"),
        ("--rounds 2 --past-scores scores.csv", "need --past-cases"),
        (
            "--rounds 2 --past-cases gone.csv --past-scores scores.csv",
            "gone.csv: It cannot be read",
        ),
    ],
)
def test_bad_input_is_named(simulate, options, message):
    status, out, error = simulate(f"--policy lookahead {options}")
    assert (status, out) == (2, "")
    assert message in error
