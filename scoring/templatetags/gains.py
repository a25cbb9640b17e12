"""How a back-test's changes are written."""

from django import template

from scoring.backtest.result import sign

register = template.Library()
register.filter("signed", sign)


@register.filter
def signed_percent(share: float | None, decimals: int = 1) -> str:
    return "–" if share is None else f"{sign(100 * share, decimals)}%"


@register.filter
def points_over(after: float, before: float) -> str:
    return sign(100 * (after - before))
