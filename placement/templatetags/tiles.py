import hashlib
from functools import lru_cache

from django import template
from django.template.loader import render_to_string

from placement.queries import tiles
from placement.queries.board import AffiliateTile

register = template.Library()
register.filter("score", tiles.format_score)
register.filter("change", tiles.format_change)


@register.simple_tag
@lru_cache(maxsize=5000)
def render_tile(tile: tiles.Tile) -> str:
    """A move changes a tile or two, yet answers with the whole board: the rest are reused.

    The stamp lets the browser skip them too.
    """
    stamp = hashlib.sha256(repr(tile).encode()).hexdigest()[:12]
    return render_to_string("placement/board/tile.html", {"tile": tile, "stamp": stamp})


@register.simple_tag
@lru_cache(maxsize=1000)
def render_affiliate(affiliate: AffiliateTile) -> str:
    return render_to_string("placement/board/affiliate.html", {"affiliate": affiliate})
