"""The supports that affiliates offer: a yes-or-no column for each, or a list in one cell."""

import json

from placement.files.groups import agreed
from placement.files.needs import parse_supports
from placement.files.reading import Vocabulary
from placement.files.report import BadValue, quote
from placement.files.table import Table
from placement.files.values import is_missing, read_flags

_PREFIX = "support:"


class Offers:
    def __init__(self, table: Table, vocabulary: Vocabulary) -> None:
        self.table, self.vocabulary = table, vocabulary
        if not vocabulary.supports:
            table.reassign("supports", None)
        self.listed = table.read("supports", self._parse_list)
        self.flags = {
            key: read_flags(table, [index])[0]
            for index, key in enumerate(table.meanings)
            if key and key.startswith(_PREFIX)
        }

    def of(self, rows: list[int]) -> dict[str, bool]:
        """By support. One that is not known is absent."""
        offers = dict(agreed(self.table, "supports", self.listed, rows) or {})
        for key, flags in self.flags.items():
            if (offered := agreed(self.table, key, flags, rows)) is not None:
                offers[key.removeprefix(_PREFIX)] = offered
        return offers

    def _parse_list(self, text: str) -> dict[str, bool] | None:
        if is_missing(text):
            return None
        if not text.startswith("{"):
            offered = parse_supports(text, self.vocabulary)
            return {support: support in offered for support in self.vocabulary.supports}
        try:
            exported = json.loads(text)  # As the API writes it.
        except (ValueError, RecursionError):
            exported = {"": None}
        if not all(isinstance(offered, bool) for offered in exported.values()):
            raise BadValue(f"{quote(text)} is not a list of supports.")
        return {
            support: offered
            for name, offered in exported.items()
            for support in parse_supports(name, self.vocabulary)
        }
