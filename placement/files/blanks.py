"""The column names of a blank file of each kind, for people to fill in."""

from placement.engine.problem import CASES, PEOPLE
from placement.files.affiliate_columns import BOUNDS, limit_header
from placement.files.names import name_key
from placement.files.reading import Vocabulary

KINDS = {
    "affiliates": "Affiliates",
    "capacities": "Capacities, one row per affiliate and service",
    "cases": "Cases, one row per family",
    "members": "Cases, one row per person",
    "placements": "Placements already made",
    "scores": "Scores, a column per affiliate",
    "score-pairs": "Scores, one row per case and affiliate",
    "compatibility": "Compatibility, a column per affiliate",
    "compatibility-pairs": "Compatibility, one row per case and affiliate",
    "outcomes": "Work at 90 days",
}


def blank_template(kind: str, vocabulary: Vocabulary) -> tuple[str, ...]:
    """The header for one of KINDS, with the agency's own affiliates, services and supports."""
    needs = [f"needs {name}" for name in (*vocabulary.services, *vocabulary.supports)]
    of_case = ["urgent", "tied to", "cross references", "allocation date", *needs]
    counts = ["children", "adults", "seniors"]
    grid = ["case", *sorted(set(vocabulary.affiliates.values()), key=name_key)]
    headers = {
        "affiliates": [
            "affiliate",
            "also known as",
            *(limit_header("capacity", name) for name in (PEOPLE, CASES, *vocabulary.services)),
            *("languages", "nationalities", "large families", "single parents"),
            *(f"offers {name}" for name in vocabulary.supports),
            "minimum average size",
        ],
        "capacities": ["affiliate", "service", *(limit_header(bound, PEOPLE) for bound in BOUNDS)],
        "cases": ["case", *counts, "nationality", "languages", "single parent", *of_case],
        "members": [
            *("case", "member number", "name", "relationship", "sex", "date of birth"),
            *("nationality", "languages", "english", "education", "medical conditions"),
            *of_case,
        ],
        "placements": ["case", "affiliate", *counts, "allocation date", "arrival date", *needs],
        "scores": grid,
        "score-pairs": ["case", "affiliate", "score"],
        "compatibility": grid,
        "compatibility-pairs": ["case", "affiliate", "compatible"],
        "outcomes": ["case", "member number", "employed"],
    }
    return tuple(headers[kind])
