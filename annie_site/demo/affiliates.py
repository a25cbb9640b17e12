"""Twenty made-up affiliates, as the spreadsheet that an administrator would upload."""

import random

from placement.files.reading import Source
from placement.files.writing import Cell, csv_chunks

NAMES = (
    "Ashford Mills",
    "Bellwater",
    "Cedar Crossing",
    "Dunmore Falls",
    "Eastbrook",
    "Fox Hollow",
    "Granite Point",
    "Harlow Springs",
    "Iron Ridge",
    "Kestrel Bay",
    "Larkfield",
    "Millhaven",
    "Northgate",
    "Otter Creek",
    "Port Sorrel",
    "Quarry Hill",
    "Redfern",
    "Stonebridge",
    "Thornbury",
    "Westmere",
)
WHEELCHAIR = "wheelchair access"
_LANGUAGES = ("Swahili", "Arabic", "Dari", "Burmese", "Ukrainian", "Somali", "Spanish", "Tigrinya")
_HEADER = (
    "affiliate",
    "capacity",
    "round maximum",
    "languages",
    "nationalities",
    "large families",
    "single parents",
    f"offers {WHEELCHAIR}",
)
_NATIONALITIES = "DR Congo; Syria; Afghanistan; Myanmar; Ukraine; Iraq; Somalia; Venezuela; Eritrea"


def make_affiliates_file(total_capacity: int) -> Source:
    rng = random.Random(4)
    weights = [rng.uniform(0.6, 1.5) for _ in NAMES]
    rows: list[list[Cell]] = []
    for name, weight in zip(NAMES, weights, strict=True):
        # The commonest languages are spoken in most places.
        spoken = [each for i, each in enumerate(_LANGUAGES) if rng.random() < 0.8 - 0.07 * i]
        rows.append(
            [
                name,
                5 * round(total_capacity * weight / sum(weights) / 5),
                round(7 * weight) + 1,
                "; ".join(spoken or _LANGUAGES[:1]),
                _NATIONALITIES,
                rng.random() < 0.6,
                rng.random() < 0.8,
                rng.random() < 0.4,
            ]
        )
    return Source("affiliates.csv", b"".join(csv_chunks(_HEADER, rows)))
