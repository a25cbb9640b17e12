"""Looking up more values than a database takes in one statement."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, TypeVar

from django.db.models import QuerySet

RowT = TypeVar("RowT")

BATCH_SIZE = 900  # Older builds of SQLite take 999 variables.


def filter_in_batches(
    rows: QuerySet[Any, RowT], field: str, values: Iterable[object]
) -> Iterator[QuerySet[Any, RowT]]:
    rest = iter(values)
    while batch := list(islice(rest, BATCH_SIZE)):
        yield rows.filter(**{f"{field}__in": batch})


def select_in_batches(
    rows: QuerySet[Any, RowT], field: str, values: Iterable[object]
) -> Iterator[RowT]:
    for batch in filter_in_batches(rows, field, values):
        yield from batch
