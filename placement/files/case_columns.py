"""The columns of a cases file."""

from placement.files.headers import AFFILIATE, CASE, EMPLOYED, SEQUENCE, Meaning, left_out, meaning
from placement.files.reading import IGNORE, Vocabulary

EXTRA = "extra"


def _count(key: str, label: str, words: str) -> Meaning:
    forms = (
        "{}",
        "number of {}",
        "number {}",
        "num {}",
        "no of {}",
        "n {}",
        "{} count",
        "total {}",
    )
    return Meaning(key, label, tuple(f.format(word) for word in words.split(",") for f in forms))


HEAD_COUNTS = (
    _count("children", "Children", "children,child,kids,minors,under 18,children under 18"),
    _count("adults", "Adults", "adults,adult,working age,working age adults,18-64,adults 18-64"),
    _count("seniors", "Seniors", "seniors,senior,elderly,elders,65+,seniors 65+,65 and over"),
)

_OF_FAMILY = (
    meaning(
        "size",
        "People in the family",
        "size, case size, family size, household size, people, number of people, total people,"
        "persons, individuals, number of individuals, pax",
        weak="total, members",
    ),
    meaning(
        "nationality",
        "Nationality",
        "nationality, nationality code, nationalities, citizenship, country of nationality",
        weak="country, country code, country of origin, origin, nat",
    ),
    meaning(
        "language",
        "Languages",
        "languages, language, languages spoken, language spoken, spoken languages, lang,"
        "primary language, main language, second language, other language, other languages",
        repeats=True,
    ),
    meaning(
        "level",
        "How well it is spoken",
        "proficiency level speak, proficiency, proficiency level, speaking level, speaking,"
        "language level, language proficiency",
        weak="level",
        repeats=True,
    ),
    meaning("native", "Native language", "native language, native, mother tongue, first language"),
    meaning(
        "english",
        "Speaks English",
        "english, english speaking, speaks english, english level, english proficiency",
    ),
    meaning("single_parent", "Single parent", "single parent, single parent family, lone parent"),
    meaning("urgent", "Urgency", "urgent, urgency, urgency code, is urgent, expedite, expedited"),
    meaning(
        "tie",
        "Tied to",
        "tie, ties, tied to, tied, us tie, us ties, tie affiliate, tied affiliate, tie location,"
        "us tie location, us tie affiliate, family tie",
    ),
    meaning("pool", "Case pool", "case pool, pool, allocation pool"),
    AFFILIATE,
    meaning(
        "links",
        "Cross-references",
        "cross references, cross reference, cross ref, cross refs, xref, xrefs, linked cases,"
        "linked case, linked to, links, link, cross referenced cases, cross referenced case,"
        "cross reference case, cross reference case number, related cases, related case",
        repeats=True,
    ),
    meaning("needs", "Supports needed", "needs, supports, support needs, supports needed"),
    meaning(
        "allocated_on",
        "Allocation date",
        "allocation date, allocated on, allocated, date allocated, date of allocation",
    ),
    meaning(
        "arrived_on", "Arrival date", "arrival date, arrived on, arrival, date of arrival, doa"
    ),
)

OF_MEMBER = (
    SEQUENCE,
    meaning(
        "name",
        "Name",
        "name, full name, member name, first name, given name, middle name, last name,"
        "family name, surname",
        repeats=True,
    ),
    meaning(
        "relationship",
        "Relationship",
        "relationship, relat code, relationship code, relation, relationship to pa, rel,"
        "relationship to principal applicant",
        weak="role",
    ),
    meaning("sex", "Sex", "sex, gender, gender code, sex code"),
    meaning("birth_date", "Date of birth", "date of birth, dob, birth date, birthday, born"),
    meaning("age", "Age", "age, age in years, age at allocation"),
    meaning("education", "Education", "education, education level, highest education, schooling"),
    meaning(
        "medical",
        "Medical conditions",
        "medical conditions, medical condition, medical, health conditions, health condition",
        repeats=True,
    ),
    EMPLOYED,
    meaning(EXTRA, "Keep as a further detail", "treatment urgency", repeats=True),
)

# Annie's own exports have the first five; they follow from the other columns.
_LEFT_OUT = left_out(
    "score, reason, warnings, large family, eligible affiliates, round, locked,"
    "proficiency level read, proficiency level write"
)

# The API's list of cases.
OWN_EXPORT = {"number": "case"} | dict.fromkeys(
    ("id", "affiliate_id", "fiscal_year", "tie_id", "round_ids", "erased_at"), IGNORE
)


def case_meanings(vocabulary: Vocabulary) -> list[Meaning]:
    added = [
        Meaning(f"{kind}:{name}", f"Needs {name}", (f"needs {name}", name, f"{name} needed"))
        for kind, names in (("service", vocabulary.services), ("support", vocabulary.supports))
        for name in names
    ]
    return [CASE, *HEAD_COUNTS, *_OF_FAMILY, *OF_MEMBER, *added, _LEFT_OUT]
