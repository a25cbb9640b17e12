"""What `annie evaluate` says about two sets of people, beside the models' report."""

from collections import Counter
from collections.abc import Iterator, Sequence

from scoring.learning.drift import list_shifted
from scoring.learning.model import METHODS
from scoring.learning.people import Person, label_feature
from scoring.learning.training import Trained

PREDICTION_HEADER = ("row", "case", "affiliate", "employed", *METHODS, "model", "tested")


def list_predictions(
    trained: Trained, people: Sequence[Person]
) -> Iterator[list[str | float | bool | None]]:
    """A row for everyone, in order, with each method's chance at the affiliate where they were.

    `tested` says whether the person counts in the figures.
    """
    parts = {"free": trained.free, "tied": trained.tied}
    chances = {
        kind: [part.model.predict_where_placed(people, method).tolist() for method in METHODS]
        for kind, part in parts.items()
        if part
    }
    for at, person in enumerate(people):
        kind = "tied" if person.tied and trained.tied else "free"
        yield [
            *(person.row, person.family, person.affiliate),
            None if person.employed is None else int(person.employed),
            *(column[at] for column in chances[kind]),
            kind,
            person.counts and person.tied == (kind == "tied"),
        ]


def list_cautions(
    trained: Trained, earlier: Sequence[Person], later: Sequence[Person]
) -> Iterator[str]:
    for period, people in (("training", earlier), ("test", later)):
        reasons = Counter(_find_why_passed_over(trained, person) for person in people)
        if counts := [f"{count:,} {reason}" for reason, count in reasons.items() if reason]:
            yield f"Left out of the {len(people):,} {period} people: {', '.join(counts)}."
    for row in trained.free.report["unreadable"]:
        label = label_feature(row["feature"])
        yield f"Cells in “{label}” that are not numbers, and count as unknown: {row['people']:,}."
    tested = [person for person in later if person.counts and not person.tied]
    if shifted := list_shifted(trained.free.model, tested):
        labels = ", ".join(map(label_feature, shifted))
        yield f"The test people are unlike those in training, in: {labels}."
    if new := {p.affiliate for p in tested} - {p.affiliate for p in earlier}:
        yield f"Not in training, so given the pooled effect: {', '.join(sorted(new))}."


def _find_why_passed_over(trained: Trained, person: Person) -> str:
    if person.employed is None:
        return "with no outcome"
    if not person.counts:
        return "not aged 18 to 64"
    return "in tied cases (too few for a model)" if person.tied and not trained.tied else ""
