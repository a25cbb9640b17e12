"""Made-up families and outcomes, whose true chances of work are known."""

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from placement.engine.problem import ADULT_AGE, ENGLISH
from placement.files.family import summarize
from placement.files.records import CaseRecord, MemberRecord
from scoring.learning.economy import Economy
from scoring.learning.people import Person, describe_family

# Nationality, its language, and its share of families.
_ORIGINS = (
    ("COD", "Swahili", 26),
    ("SYR", "Arabic", 16),
    ("AFG", "Dari", 15),
    ("MMR", "Burmese", 11),
    ("UKR", "Ukrainian", 9),
    ("IRQ", "Arabic", 7),
    ("SOM", "Somali", 6),
    ("VEN", "Spanish", 6),
    ("ERI", "Tigrinya", 4),
)
_EDUCATION = ("None", "Primary", "Secondary", "University")
_CONDITIONS = ("Asthma", "Diabetes", "Hearing loss", "Hypertension", "Limited mobility")
_HELP_FROM_RELATIVES = 0.3


class World:
    """The same affiliates and seed give the same world, and the same draws in the same order.

    With `affiliate_effects`, each affiliate has its own labour market: better or worse overall,
    and for women, English speakers and the schooled. Without, the place makes no difference.
    `illness` scales the odds of a medical condition.
    """

    def __init__(
        self,
        affiliates: Sequence[str],
        *,
        seed: int,
        affiliate_effects: bool = True,
        illness: float = 1,
    ) -> None:
        self.affiliates = list(affiliates)
        self._illness = illness
        self._rng = rng = random.Random(seed)
        scale = 0.7 if affiliate_effects else 0.0
        self._effects = {name: [scale * rng.gauss() for _ in range(4)] for name in affiliates}

    def true_chance(self, person: Person, affiliate: str) -> float:
        values = person.values
        age = float(values["age"] or 0)
        woman = values["sex"] == "F"
        english = values["english"] in ("some", "good")
        schooled = values["education"] in ("secondary", "university")
        odds = (
            -0.25
            - ((age - 32) / 19) ** 2
            - 0.9 * woman
            + 0.5 * english
            + 0.3 * (values["english"] == "good")
            + 0.35 * schooled
            - 0.55 * float(values["medical"] or 0)
            - 0.5 * (values["single_parent"] == "yes")
            - 0.08 * float(values["children"] or 0)
            + _HELP_FROM_RELATIVES * person.tied
        )
        traits = (0.7, 1.5 * (woman - 0.5), 1.5 * (english - 0.4), schooled - 0.5)
        odds += sum(e * trait for e, trait in zip(self._effects[affiliate], traits, strict=True))
        return 1 / (1 + math.exp(-odds))

    def draw_family(self, number: str, allocated_on: date) -> CaseRecord:
        rng = self._rng
        nationality, language, _ = rng.choices(_ORIGINS, [share for *_, share in _ORIGINS])[0]
        age, sex = int(rng.triangular(ADULT_AGE, 64, 26)), rng.choice("FMM")
        roles = [("principal", age, sex)]
        couple = rng.random() < 0.45
        if couple:
            spouse_age = max(ADULT_AGE, age + rng.randint(-6, 4))
            roles.append(("spouse", spouse_age, "F" if sex == "M" else "M"))
        if age > 21 and rng.random() < (0.8 if couple else 0.4 if sex == "F" else 0.05):
            for _ in range(rng.choice((1, 1, 2, 2, 3, 4, 5))):
                child_age = rng.randint(max(0, age - 44), min(age - 19, 24))
                roles.append(("child", child_age, rng.choice("FM")))
        if rng.random() < 0.06:
            roles.append(("relative", age + rng.randint(20, 30), rng.choice("FM")))
        members = tuple(
            self._draw_member(sequence, role, nationality, language)
            for sequence, role in enumerate(roles, start=1)
        )
        return CaseRecord(
            row=0,
            number=number,
            members=members,
            allocated_on=allocated_on,
            **vars(summarize(members)),
        )

    def draw_history(
        self, adults: int, first: date, last: date, *, tied_share: float = 0.0
    ) -> list[CaseRecord]:
        """Families with at least this many people of working age, placed at random.

        Affiliates early in the list receive more, so that the last ones are small.
        """
        rng = self._rng
        sizes = [1 / (4 + place) for place in range(len(self.affiliates))]
        history: list[CaseRecord] = []
        while adults > 0:
            arrived_on = first + timedelta(days=rng.randint(0, (last - first).days))
            affiliate = rng.choices(self.affiliates, sizes)[0]
            case = replace(
                self.draw_family(f"H-{len(history) + 1:05}", arrived_on - timedelta(days=60)),
                affiliate=affiliate,
                tie=affiliate if rng.random() < tied_share else None,
                arrived_on=arrived_on,
            )
            outcomes = {
                person.sequence: rng.random() < self.true_chance(person, affiliate)
                for person in describe_family(case, None, Economy())
            }
            members = tuple(replace(m, employed=outcomes.get(m.sequence)) for m in case.members)
            history.append(replace(case, members=members))
            adults -= case.adults
        return history

    def _draw_member(
        self, sequence: int, role: tuple[str, int, str], nationality: str, language: str
    ) -> MemberRecord:
        rng = self._rng
        relationship, age, sex = role
        schooling = rng.choices(range(4), (15, 35, 35, 15))[0] if age >= ADULT_AGE else None
        languages = {language: "good"}
        if schooling is not None and rng.random() < 0.15 + 0.16 * schooling:
            languages[ENGLISH] = rng.choice(("some", "some", "good"))
        odds = ((90 - age / 2) / self._illness, 8 + age / 3, 2 + age / 10)
        conditions = rng.choices((0, 1, 2), odds)[0]
        return MemberRecord(
            row=0,
            sequence=sequence,
            age=age,
            relationship=relationship,
            sex=sex,
            nationality=nationality,
            education="" if schooling is None else _EDUCATION[schooling],
            languages=languages,
            medical_conditions=tuple(rng.sample(_CONDITIONS, conditions)),
            urgent=conditions == 2 and rng.random() < 0.2,
        )
