"""Train the five employment models on past outcomes, and test them on other people.

Exits 0 when done, 2 on bad input.
"""

import argparse
import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from annie_site.on_files import BadInput
from annie_site.on_files.inputs import Inputs
from annie_site.on_files.options import add_reading_arguments, parse_day
from annie_site.on_files.outputs import check_out, print_warnings, write_table
from placement.files.report import quote, quote_some
from scoring.learning.economy import Economy
from scoring.learning.economy_file import read_quarters
from scoring.learning.groups import MIN_AFFILIATE_ROWS
from scoring.learning.history_file import ROW_ALONE, read_history
from scoring.learning.model import METHODS, SCORING_METHODS
from scoring.learning.people import LABELS, Person, key_further_column, label_feature
from scoring.learning.periods import CannotTrain, split_by_date
from scoring.learning.report import list_warnings

_COLUMNS = {
    "misclassification": ("Misclassified", ".1%"),
    "recall": ("Recall", ".1%"),
    "precision": ("Precision", ".1%"),
    "auc": ("AUC", ".3f"),
    "brier": ("Brier", ".4f"),
    "predicted_employed": ("Predicted", ",.1f"),
    "actual_employed": ("Employed", ","),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, add_test = parser.add_argument, parser.add_mutually_exclusive_group(required=True)
    add("--history", type=Path, metavar="F", required=True, help="has `affiliate` and `employed`")
    add_test.add_argument("--test", type=Path, metavar="F", help="other people, to test on")
    add_test.add_argument(
        "--test-from", type=parse_day, metavar="YYYY-MM-DD", help="test on arrivals from this day"
    )
    add("--national", type=Path, metavar="F", help="national employment figures, by quarter")
    add("--leave-out", action="append", default=[], metavar="FEATURE", help="repeatable")
    add(
        "--min-affiliate-rows",
        type=_parse_count,
        default=MIN_AFFILIATE_ROWS,
        metavar="N",
        help="affiliates with fewer past people share one effect (default: %(default)s)",
    )
    add("--predictions", type=Path, metavar="F.csv|F.xlsx", help="write each test row's chances")
    add("--json", action="store_true", help="print the figures as one JSON object")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    check_out(args, "predictions")
    inputs = Inputs(args)
    try:
        earlier, later = _read_periods(inputs)
        options = {
            "left_out": _find_features(args.leave_out, earlier),
            "min_affiliate_rows": args.min_affiliate_rows,
        }
        # Bad input need not wait for scikit-learn to load.
        from scoring.learning import evaluation, training

        trained = training.train(earlier, later, training.Options(resamples=0, **options))
    except CannotTrain as lack:
        files = f"{args.history} and {args.test}" if args.test else args.history
        raise BadInput(f"{files}: {lack}") from lack

    if args.predictions:
        rows = evaluation.list_predictions(trained, later)
        write_table(args.predictions, evaluation.PREDICTION_HEADER, rows, "Predictions")
    free, tied = trained.free.report, trained.tied and trained.tied.report
    warnings = [*inputs.warnings, *evaluation.list_cautions(trained, earlier, later)]
    warnings += [
        f"{METHODS[m]}: {text}" for m in SCORING_METHODS for text in list_warnings(free, m)
    ]
    if args.json:
        print(json.dumps({**free, "tied": tied, "warnings": warnings}))
        return 0
    print(*_describe(free, "Free"), *(["", *_describe(tied, "Tied")] if tied else []), sep="\n")
    print_warnings(warnings)
    return 0


def _read_periods(inputs: Inputs) -> tuple[Sequence[Person], Sequence[Person]]:
    args, vocabulary = inputs.args, inputs.vocabulary
    quarters = inputs.read("national", lambda file, _, told: read_quarters(file, told), vocabulary)
    reader = partial(read_history, economy=Economy(quarters.records))
    history = inputs.read("history", reader, vocabulary).records
    if args.test_from:
        if undated := next((p for p in history if p.arrived_on is None and p.counts), None):
            raise BadInput(
                f"{args.history}, row {undated.row}, column “arrival date”: There is none, and "
                "--test-from goes by it. Add the dates, or give a second file with --test."
            )
        return split_by_date([person for person in history if person.arrived_on], args.test_from)

    # So that the two files may spell an affiliate differently.
    known = replace(vocabulary, affiliates={p.affiliate: p.affiliate for p in history})
    test = inputs.read("test", reader, known).records
    shared = {p.family for p in history} & {p.family for p in test}
    if twice := sorted(family for family in shared if not family.startswith(ROW_ALONE)):
        inputs.warnings.append(
            f"These cases are in both files, which flatters the models: {quote_some(twice)}."
        )
    elif test == history:
        inputs.warnings.append("Both files hold the same people, which flatters the models.")
    return history, test


def _find_features(names: Sequence[str], people: Sequence[Person]) -> list[str]:
    """Their keys. A feature goes by its key, its label or its column's header."""
    keys = sorted({key for person in people for key in person.values})
    known = {key_further_column(name): key for key in keys for name in (key, label_feature(key))}
    for name in names:
        if key_further_column(name) not in known:
            labels = ", ".join(key if key in LABELS else label_feature(key) for key in keys)
            raise BadInput(f"--leave-out: The history has no {quote(name)}. It has: {labels}.")
    return [known[key_further_column(name)] for name in names]


def _describe(report: dict[str, Any], kind: str) -> Iterator[str]:
    trained, tested = report["training"]["people"], report["test"]["people"]
    yield f"{kind} cases: trained on {trained:,} people, tested on {tested:,}."
    yield f"Features: {', '.join(map(label_feature, report['features'])) or 'none'}."
    for unused in report["unused"]:
        yield f"Not used: {label_feature(unused['feature'])} ({unused['reason']})."
    if pooled := sorted(row["affiliate"] for row in report["affiliates"] if row["pooled"]):
        yield f"Pooled, with under {report['min_affiliate_rows']:,} people: {', '.join(pooled)}."
    yield ""
    yield _align("Model", [label for label, _ in _COLUMNS.values()])
    for method, name in METHODS.items():
        figures = report["models"][method]
        cells = [
            "-" if figures[key] is None else format(figures[key], style)
            for key, (_, style) in _COLUMNS.items()
        ]
        yield _align(name, cells)


def _align(name: str, cells: Sequence[str]) -> str:
    widths = (max(len(label), 6) + 2 for label, _ in _COLUMNS.values())
    return f"{name:<18}" + "".join(map(str.rjust, cells, widths))


def _parse_count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < len(text.lstrip("0")) < 10):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)
