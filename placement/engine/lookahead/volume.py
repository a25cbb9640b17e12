"""How many people are still to come: the estimate, corrected by the pace so far."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# An estimate is usually within about this share of the year's total, but can be far off.
_ESTIMATE_ERROR = 0.05
# Arrivals come in waves. At mid-year they are typically half this share of the total off pace.
_WAVES = 0.1
# One large round is no pace. Each week on record lets the total exceed the estimate this much more.
_WEEKLY_DOUBT = 1.15


def forecast_people(
    *, expected: int, arrived: int, elapsed: float, family_size: float, count: int
) -> Floats:
    """`count` equally likely numbers of people still to come, in rising order."""
    if elapsed >= 1:
        return np.zeros(count)
    elapsed = max(elapsed, 1 / 365)
    at_pace = max(arrived, 1) / elapsed
    expected = expected or round(at_pace)
    # Candidates are evenly spaced in their logarithm, from well under either guide to well over.
    guides = (expected * (1 - elapsed), at_pace * (1 - elapsed))
    to_come = np.geomspace(min(guides) / 8, max(guides) * 4, 2000)
    total = arrived + to_come

    # Cauchy's long tails let a pace that keeps contradicting the estimate overrule it.
    prior = to_come / total / (1 + (np.log(total / expected) / _ESTIMATE_ERROR) ** 2)
    variance = elapsed * (1 - elapsed) * (total * family_size + (_WAVES * total) ** 2)
    log_fit = -((arrived - elapsed * total) ** 2 / variance + np.log(variance)) / 2
    belief = np.cumsum(prior * np.exp(log_fit - log_fit.max()))
    chosen: Floats = to_come[np.searchsorted(belief, (np.arange(count) + 0.5) / count * belief[-1])]
    most: float = max(expected, arrived) * _WEEKLY_DOUBT ** (52 * elapsed) - arrived
    return chosen * min(1, most / float(np.median(chosen)))
