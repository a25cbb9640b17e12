"""The columns of an affiliates file."""

from dataclasses import replace

from placement.engine.problem import HEAD_COUNTS, LARGE_FAMILY, PEOPLE, SINGLE_PARENT
from placement.files.headers import AFFILIATE, Meaning, left_out, meaning
from placement.files.reading import Vocabulary

# By field of LimitRecord: its label, then the words for it.
BOUNDS = {
    "capacity": (
        "Yearly capacity",
        "capacity, yearly capacity, annual capacity, approved capacity, total capacity, cap,"
        "maximum, max, yearly maximum, quota, limit",
    ),
    "minimum": ("Yearly minimum", "minimum, min, yearly minimum, annual minimum"),
    "round_maximum": (
        "Most per round",
        "round maximum, round max, per round maximum, maximum per round, max per round,"
        "most per round, weekly maximum, weekly max, max per week, weekly capacity, round limit,"
        "capacity per week, capacity per round, per round limit, weekly limit",
    ),
    "round_minimum": (
        "Least per round",
        "round minimum, round min, per round minimum, minimum per round, min per round,"
        "least per round, weekly minimum, weekly min, min per week",
    ),
}
_OTHER_NAMES = {
    "people": ("individuals", "persons", "refugees"),
    "cases": ("case", "families", "family", "households"),
    "children": ("child", "kids", "minors"),
    "adults": ("adult",),
    "seniors": ("senior", "elderly"),
}

_FIXED = (
    replace(AFFILIATE, weak_names=(*AFFILIATE.weak_names, "name", "office name", "site name")),
    meaning(
        "aliases",
        "Also known as",
        "also known as, aka, alias, aliases, other names, other name",
        repeats=True,
    ),
    meaning(
        "languages",
        "Languages",
        "languages, language, languages spoken, languages served, languages supported",
        repeats=True,
    ),
    meaning(
        "nationalities",
        "Nationalities",
        "nationalities, nationality, nationalities served, nationality codes, countries",
        repeats=True,
    ),
    meaning(
        f"support:{LARGE_FAMILY}",
        "Takes large families",
        "large families, large family, takes large families, accepts large families, large cases",
    ),
    meaning(
        f"support:{SINGLE_PARENT}",
        "Takes single parents",
        "single parents, single parent, takes single parents, accepts single parents,"
        "single parent families",
    ),
    meaning("supports", "Supports offered", "supports, supports offered, offers"),
    meaning(
        "min_average_size",
        "Minimum average family size",
        "minimum average size, min average size, min avg size, minimum average case size,"
        "min average case size, min avg case size, minimum average family size",
    ),
    meaning("service", "Service that the row's limits are for", "service, service name"),
    meaning("fiscal_year", "Fiscal year", "fiscal year, fy, year"),
)


def service_names(vocabulary: Vocabulary) -> dict[str, tuple[str, ...]]:
    """Every service, with the words for it."""
    return {s: (s, *_OTHER_NAMES.get(s, ())) for s in (*HEAD_COUNTS, *vocabulary.services)}


def limit_header(bound: str, service: str) -> str:
    name = bound.replace("_", " ")
    return name if service == PEOPLE else f"{name} {service}"


def affiliate_meanings(vocabulary: Vocabulary) -> list[Meaning]:
    supports = [
        Meaning(f"support:{name}", f"Offers {name}", (f"offers {name}", name, f"has {name}"))
        for name in vocabulary.supports
    ]
    limits = [
        _limit(bound, service, names)
        for service, names in service_names(vocabulary).items()
        for bound in BOUNDS
    ]
    return [*_FIXED, *supports, *limits, left_out("used, remaining, id")]


def _limit(bound: str, service: str, service_words: tuple[str, ...]) -> Meaning:
    label, text = BOUNDS[bound]
    words = [word.strip() for word in text.split(",")]
    names = [limit_header(bound, service), *(words if service == PEOPLE else ())]
    for word in words:
        first, _, rest = word.partition(" ")
        for thing in service_words:
            names += [f"{word} {thing}", f"{thing} {word}", f"{word} for {thing}"]
            names += [f"{first} {thing} {rest}"] if rest else []
    # A column named only "children" or "school seats" is that service's capacity.
    weak = service_words if bound == "capacity" else ()
    return Meaning(f"{bound}:{service}", f"{label}: {service}", tuple(names), weak)
