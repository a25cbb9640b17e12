"""Ways in which the rest of the year could go, drawn from the recent cases."""

from dataclasses import dataclass

import numpy as np

from placement.engine.lookahead.families import Families
from placement.engine.lookahead.volume import Floats

# A few ties say little about where the next will be. Until there are more than this many for
# each affiliate, its share of the capacity is the better guide.
_TIES_TO_TRUST = 4


@dataclass(frozen=True, kw_only=True)
class Futures:
    free: Floats  # Future by free family: how many like it arrive.
    tied: Floats  # Future by affiliate: how many cases arrive that are tied to it.
    tied_needs: Floats  # By service, of a typical tied case.


def draw_futures(
    recent: Families, people: Floats, capacity: Floats, random: np.random.Generator
) -> Futures:
    """One future for each number of `people` to come. `capacity` is by affiliate."""
    sizes, tied_people = recent.needs[:, 0], recent.tied[:, 0].sum()
    tied_share = tied_people / (tied_people + sizes.sum())
    typical = (recent.tied if tied_people else recent.needs).mean(axis=0)
    shares = (capacity + 1e-9) / (capacity + 1e-9).sum()
    ties = np.bincount(recent.ties, minlength=len(shares)) + _TIES_TO_TRUST * len(shares) * shares
    return Futures(
        # A case that was never scored says how many come, but not what they would gain.
        free=_draw_counts(recent.scored.astype(float), sizes, people * (1 - tied_share), random),
        tied=_draw_counts(ties, np.full(len(ties), typical[0]), people * tied_share, random),
        tied_needs=typical,
    )


def _draw_counts(
    likelihood: Floats, sizes: Floats, people: Floats, random: np.random.Generator
) -> Floats:
    """Whole families, as late in the year each one matters; then scaled to the number of people."""
    mix = likelihood / likelihood.sum()
    counts = random.multinomial(np.ceil(people / (mix @ sizes)).astype(np.int64), mix)
    scaled: Floats = counts * (people / np.maximum(counts @ sizes, 1))[:, None]
    return scaled
