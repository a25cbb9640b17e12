"""A small made-up board, for the tests of its actions, views and pages."""

from dataclasses import dataclass

from placement.actions.locks import lock_cases
from placement.actions.moves import move_case
from placement.actions.optimization import start_optimization
from placement.models import Affiliate, Assignment, Round
from placement.queries.fingerprints import judge_freshness
from placement.queries.round_state import load_round
from placement.tasks import optimize_round
from tests.factories import make_affiliate, make_case, make_round

# Case: adults, language, and its scores at North, South and West. The best is each on the diagonal.
FAMILIES = {
    "101": (2, "Swahili", (1.0, 0.6, 0.4)),
    "102": (2, "Arabic", (0.5, 0.9, 0.3)),
    "103": (1, "English", (0.2, 0.3, 0.7)),
    "104": (2, "English", (0.8, 0.5, 0.1)),
}
BEST = {"101": "North", "102": "South", "103": "West", "104": "North"}


@dataclass
class Scene:
    round: Round
    north: Affiliate
    south: Affiliate
    west: Affiliate

    @property
    def url(self):
        return f"/rounds/{self.round.pk}/"

    def tile(self, number):
        return Assignment.objects.get(round=self.round, case__number=number)

    def state(self):
        return load_round(Round.objects.get(pk=self.round.pk))

    def places(self):
        return dict(self.state().placement)

    def freshness(self):
        return judge_freshness(self.state()).value

    def move(self, actor, number, affiliate, **options):
        tile = self.tile(number)
        return move_case(
            actor=actor,
            assignment_id=tile.pk,
            affiliate_id=affiliate.pk if affiliate else None,
            **{"seen_version": tile.version} | options,
        )

    def lock(self, actor, *numbers):
        tiles = map(self.tile, numbers)
        return lock_cases(actor=actor, seen_versions={tile.pk: tile.version for tile in tiles})

    def optimize(self, actor):
        """Needs `transactional_db`, as the job's heartbeat has a connection of its own."""
        job = start_optimization(actor=actor, round_id=self.round.pk)
        optimize_round(job.pk)
        job.refresh_from_db()
        return job


def set_scene(*, placed=True):
    """North is full when placed. West speaks no Swahili."""
    affiliates = {
        "North": make_affiliate("North", 4, languages=["Swahili", "Arabic"]),
        "South": make_affiliate("South", 8, languages=["Swahili", "Arabic"]),
        "West": make_affiliate("West", 8, languages=["Arabic"]),
    }
    round_ = make_round()
    for number, (adults, language, scores) in FAMILIES.items():
        at = affiliates[BEST[number]] if placed else None
        tile = make_case(
            round_,
            number,
            adults=adults,
            languages=[language],
            nationality="COD" if language == "Swahili" else "SYR",
            scores=dict(zip(affiliates.values(), scores, strict=True)),
            at=at,
        )
        tile.recommended = at
        tile.save()
    return Scene(round_, *affiliates.values())
