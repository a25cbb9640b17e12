import csv
import json
import os
import shlex
import shutil
import subprocess
import sys

import pytest
from openpyxl import load_workbook

from annie_site.cli import main
from tests.placement.files.helpers import SAMPLES

FILES = {"cases": "head-counts", "affiliates": "affiliates", "scores": "scores"}
FILES["compatibility"] = "compatibility"
OPTIONS = [word for option in FILES for word in (f"--{option}", f"{option}.csv")]
PLACED = {"004210": "Bellmère", "004211": "", "5120": "Dunlin Shore", "004213": ""}
PLACED["SO-88"] = "Bellmère"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for option, name in FILES.items():
        shutil.copy(SAMPLES / f"{name}.csv", tmp_path / f"{option}.csv")
    edit(tmp_path / "affiliates.csv", "Dunlin,9,3,", "Dunlin,9,4,")
    edit(tmp_path / "affiliates.csv", ",Y,N,1.25", ",Y,N,")
    edit(tmp_path / "affiliates.csv", '"Arabic, Tigrinya"', "Arabic")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture
def place(capsys):
    def run(*options):
        try:
            status = main(["place", *OPTIONS, *options])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def affiliates(text):
    return {row["case"]: row["affiliate"] for row in csv.DictReader(text.splitlines())}


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_writes_a_row_per_case_and_prints_only_json(place, folder, solver):
    status, out, err = place("--out", "out.csv", "--json", "--solver", solver)
    summary = json.loads(out)
    assert (status, err, summary["status"]) == (0, "", "optimal")
    assert summary["expected_employed"] == summary["bound"] == pytest.approx(0.41 + 1.05 + 0.55)
    assert (summary["people_placed"], summary["people_unplaced"]) == (13, 3)
    assert summary["seconds"] > 0
    assert any("SO-88" in warning for warning in summary["warnings"])  # Its tie breaks a support.
    text = (folder / "out.csv").read_text(encoding="utf-8-sig")
    assert affiliates(text) == PLACED
    placed, unplaced, *_ = csv.DictReader(text.splitlines())
    assert (placed["score"], placed["reason"], unplaced["score"]) == ("0.41", "", "")
    assert "Tigrinya" in unplaced["reason"]


def test_without_out_the_table_is_printed_and_the_summary_kept_apart(place):
    status, out, err = place()
    assert (status, affiliates(out)) == (0, PLACED)
    assert "People placed: 13 of 16" in err


def test_writes_xlsx_with_case_numbers_as_text(place, folder):
    assert "Expected to find work: 2.01" in place("--out", "out.XLSX")[1]
    rows = list(load_workbook(folder / "out.XLSX").active.values)
    assert rows[1][:3] == ("004210", "Bellmère", 0.41)


def test_the_rules_follow_the_options(place):
    assert all(affiliates(place("--ignore-supports")[1]).values())
    assert affiliates(place("--max-fill", "99.9%")[1])["5120"] == ""  # 3 of its 4 children.
    assert affiliates(place("--min-average-size", "7.5")[1])["5120"] == ""


def test_added_services_and_supports(place, folder):
    (folder / "cases.csv").write_text(
        "case,children,adults,needs beds,needs ramp\n004210,0,1,3,no\n004213,0,2,0,yes"
    )
    (folder / "affiliates.csv").write_text(
        "affiliate,capacity,capacity beds,offers ramp\nBellmere,9,2,yes\nCobalt Ridge,9,,no\n"
        "Dunlin Shore,9,3,no"
    )
    _, out, err = place()
    assert affiliates(out) == {"004210": "Bellmere", "004213": "Cobalt Ridge"}
    assert "--service NAME or --support NAME" in err
    out = place("--service", "beds", "--support", "ramp")[1]
    assert affiliates(out) == {"004210": "Dunlin Shore", "004213": "Bellmere"}


def test_an_affiliate_without_a_capacity_has_no_room(place, folder):
    edit(folder / "affiliates.csv", "Dunlin,9,4,", "Dunlin,,,")
    assert affiliates(place()[1])["5120"] == ""


def test_infeasible_is_explained_and_writes_nothing(place, folder):
    status, out, err = place("--min-fill", "90", "--out", "out.csv", "--json")
    summary = json.loads(out)
    assert (status, summary["status"], summary["bound"]) == (1, "infeasible", None)
    assert summary["conflict"]["rules"][0] in err
    assert not (folder / "out.csv").exists()


def test_a_question_comes_with_the_option_that_settles_it(place, folder):
    edit(folder / "scores.csv", "Dunlin Shore", "Dunlin Shoer")
    status, out, err = place("--json")
    assert (status, out) == (2, "")
    assert err.startswith("scores.csv, row 1, column “Dunlin Shoer”: No affiliate is called")
    (advice,) = (line for line in err.splitlines() if "=Dunlin Shore" in line)
    assert affiliates(place(*shlex.split(advice))[1]) == PLACED


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--cases nowhere.csv", "nowhere.csv: It cannot be read"),
        ("--scores .", ".: It cannot be read"),
        ("--cases scores.csv", "scores.csv, row 1: There are no columns for who"),
        ("--affiliates cases.csv", "no column for “Affiliate”"),
        (f"--affiliates {shlex.quote(str(SAMPLES))}/compatibility-pairs.csv", "also in row"),
        ("--out nowhere/out.csv", "There is no folder nowhere"),
        ("--out .", "It is a folder"),
        ("--out out.pdf", "ends in .csv or .xlsx"),
        ("--out ./scores.csv", "one of the files being read"),
        (f"--out {'x' * 300}.csv", "cannot be written"),
        ("--min-fill 101", "--min-fill 101 is above --max-fill 100"),
        *((f"--max-fill {text}", "not a number from 0") for text in ("-1", "nan", "1e99", "x")),
        ("--gap 1", "not a number from 0 to under 1"),
        ("--time-limit 0", "not a number above 0"),
        ("--answer sheet", "not KEY=VALUE"),
        ("--service people", "built in"),
        ("--service ramp --support Ramp", "both a service and a support"),
    ],
)
def test_bad_input(place, options, message):
    status, out, err = place(*shlex.split(options))
    assert (status, out) == (2, "")
    assert message in err


def test_a_file_without_capacities_is_refused(place, folder):
    (folder / "affiliates.csv").write_text("affiliate,capactiy\nBellmere,9")
    status, _, err = place()
    assert status == 2
    assert "No affiliate has a capacity" in err


def test_loads_no_django_and_leaves_nothing_behind_in_any_locale(folder):
    script = (
        "import sys; from annie_site.cli import main; status = main(sys.argv[1:]);"
        "sys.exit(status or 'django' in sys.modules or 'openpyxl' in sys.modules)"
    )
    before = set(folder.iterdir())
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(
        [sys.executable, "-c", script, "place", *OPTIONS],
        env=os.environ | plain | {"ANNIE_DATA_DIR": str(folder / "data")},
        capture_output=True,
        check=True,
    )
    assert affiliates(done.stdout.decode()) == PLACED
    assert set(folder.iterdir()) == before
