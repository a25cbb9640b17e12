"""How a model's figures are written."""

from datetime import date

from django import template

register = template.Library()


@register.filter
def percent(share: float | None, decimals: int = 0) -> str:
    return "–" if share is None else f"{share:.{decimals}%}"


@register.filter
def decimals(number: float | None, count: int = 3) -> str:
    return "–" if number is None else f"{number:,.{count}f}"


@register.filter
def points(change: float) -> str:
    return f"{change * 100:+.0f}".replace("-", "−")


@register.filter
def day(iso_date: str | None) -> date | None:
    return date.fromisoformat(iso_date) if iso_date else None
