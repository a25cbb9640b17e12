"""How good the employment models are, and how quick. Times are by the clock, one run each.

Quality: `annie evaluate` on jtpa, real outcomes of a US job-training study. Those people are not
refugees. Then made-up worlds of 12 affiliates and 3,000 past people, five with planted affiliate
effects and five without: the engine places 600 new people by the learned scores, within the
numbers that random placement gave each affiliate, and the true chances judge the result.

Speed: tuning, fitting and testing all five models on 3,000 people, without the bootstrap; the
scorer on a round of 5,000 people of working age, from the database to their chances at 100
affiliates that each have an effect of their own; `annie demo` from an empty folder until it
serves its sign-in page.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date
from http.client import HTTPConnection
from pathlib import Path
from statistics import fmean

from benchmarks.figures import Figure, at_least, at_most
from benchmarks.honest_gains import describe, measure_true_gain, place
from benchmarks.site import PASSWORD, throwaway_database
from scoring.learning.made_up import World
from scoring.learning.model import METHODS, SCORING_METHODS
from scoring.learning.periods import split_by_date
from scoring.learning.report import list_warnings
from scoring.learning.training import Options, Trained, train

ANNIE = [sys.executable, "-m", "annie_site"]
WORLDS = 5
FIRST, LAST = date(2019, 10, 1), date(2024, 9, 30)


def run(data: Path) -> Iterator[Figure]:
    yield from _evaluate_jtpa(data / "jtpa")
    yield from _recover_planted_effects()
    yield from _admit_no_effect()
    yield _time_demo()
    with throwaway_database():
        yield from _time_scoring()


def _evaluate_jtpa(folder: Path) -> Iterator[Figure]:
    files = [f"--history={folder / 'train.csv'}", f"--test={folder / 'test.csv'}"]
    models = json.loads(subprocess.check_output([*ANNIE, "evaluate", *files, "--json"]))["models"]
    constant = models["constant"]["brier"]
    for method in SCORING_METHODS:
        name, figures = f"jtpa (not refugees), {METHODS[method]}", models[method]
        miss = 100 * abs(figures["predicted_employed"] / figures["actual_employed"] - 1)
        brier = figures["brier"]
        yield at_least(f"{name}: AUC", figures["auc"], 0.66, "", digits=3)
        yield at_most(f"{name}: error in the number employed", miss, 2, "%")
        target = f"< {constant:.4f}, the constant's"
        yield Figure(f"{name}: Brier score", f"{brier:.4f}", target, brier < constant)


def _train_in(world: World, adults: int, options: Options) -> tuple[Trained, float]:
    """Also the seconds that it took. A quarter as many people again are drawn to test on."""
    periods = split_by_date(describe(world.draw_history(adults * 5 // 4, FIRST, LAST)))
    started = time.perf_counter()
    return train(*periods, options), time.perf_counter() - started


def _recover_planted_effects() -> Iterator[Figure]:
    gains: dict[str, list[float]] = {method: [] for method in SCORING_METHODS}
    seconds = []
    for seed in range(WORLDS):
        world = World("ABCDEFGHIJKL", seed=seed)
        trained, took = _train_in(world, 3000, Options(resamples=0))
        seconds.append(took)
        cases = world.draw_history(600, LAST, LAST)
        people = describe(cases)
        at_random = sum(world.true_chance(person, person.affiliate) for person in people)
        for method, found in gains.items():
            placement = place(trained.free.model, method, cases, people)
            found.append(100 * measure_true_gain(world, people, placement) / at_random)
    for method, found in gains.items():
        yield Figure(
            f"Planted effects (made-up data), {METHODS[method]}: true gain over random placement",
            f"{fmean(found):.1f}% (least {min(found):.1f}%)",
            "above 0 in every world",
            min(found) > 0,
        )
    yield at_most("Five models on 3,000 people, slowest of five", max(seconds), 30, " s")


def _admit_no_effect() -> Iterator[Figure]:
    said = 0
    for seed in range(WORLDS):
        world = World("ABCDEFGHIJKL", seed=seed, affiliate_effects=False)
        report = _train_in(world, 3000, Options(resamples=0))[0].free.report
        for method in SCORING_METHODS:
            said += any("adds nothing measurable" in w for w in list_warnings(report, method))
    reports = WORLDS * len(SCORING_METHODS)
    name = "No affiliate effect (made-up data): reports that say so"
    yield Figure(name, f"{said} of {reports}", "all", said == reports)


def _time_demo() -> Figure:
    with tempfile.TemporaryDirectory(prefix="annie-benchmark-") as folder:
        started = time.perf_counter()
        with subprocess.Popen(
            [*ANNIE, "demo", "--no-browser", "--port=0"],
            env=os.environ | {"ANNIE_DATA_DIR": folder},
            stdout=subprocess.PIPE,
            text=True,
        ) as demo:
            try:
                for line in demo.stdout or ():
                    if address := re.search(r"http://(127\.0\.0\.1:\d+)/", line):
                        connection = HTTPConnection(address[1], timeout=60)
                        connection.request("GET", "/sign-in/")
                        if connection.getresponse().status == 200:
                            seconds = time.perf_counter() - started
                            return at_most("`annie demo` ready", seconds, 30, " s")
                        break
            finally:
                demo.terminate()
    raise RuntimeError("The demo did not start.")


def _time_scoring() -> Iterator[Figure]:
    # These need Django to be set up.
    from accounts.actions.users import create_user
    from accounts.roles import Role
    from placement.actions.rounds import create_round
    from placement.models import Affiliate, Assignment, Case
    from scoring import actions, scorer
    from scoring.demo import store_history

    actor = create_user(actor=None, username="s", password=PASSWORD, roles=[Role.SUPERVISOR])
    affiliates = [Affiliate.objects.create(name=f"Affiliate {n}") for n in range(100)]
    by_id = {str(affiliate.pk): affiliate for affiliate in affiliates}
    world = World(list(by_id), seed=0)
    trained, _ = _train_in(world, 8000, Options(resamples=0, min_affiliate_rows=1))
    model = actions.store_model(actor=actor, trained=trained)
    store_history(actor=actor, history=world.draw_history(5000, LAST, LAST), affiliates=by_id)
    round_ = create_round(actor=actor, name="Everyone", allocated_on=LAST)
    assignments = Assignment.objects.bulk_create(
        Assignment(round=round_, case=case) for case in Case.objects.all()
    )
    seen = 0
    for method in SCORING_METHODS:
        seen = actions.activate_model(actor=actor, model_id=model.pk, method=method, seen=seen).pk
        started = time.perf_counter()
        scores = scorer.score(assignments, affiliates)
        seconds = time.perf_counter() - started
        rows = scores.chances.values() if scores else ()
        if sum(len(members) for row in rows for members in row.values()) < 5000 * 100:
            raise RuntimeError("Not everyone was scored.")
        yield at_most(f"5,000 people at 100 affiliates, {METHODS[method]}", seconds, 3, " s", 2)
