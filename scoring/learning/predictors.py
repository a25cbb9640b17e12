"""Fitted models as plain numbers, so that they outlive the library that fitted them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from scoring.learning.features import Floats, Ints


@dataclass(frozen=True, eq=False)
class Linear:
    """Log-odds are (shared + the group's row) · (1, x). All but the trees have this form."""

    shared: Floats
    by_group: Floats

    def predict(self, x: Floats, groups: int) -> Floats:
        """A row for each person and a column for each group."""
        weights = np.broadcast_to(self.shared + self.by_group, (groups, len(self.shared)))
        return _logistic(weights[:, 0] + x @ weights[:, 1:].T)

    def dump(self) -> dict[str, Any]:
        # LASSO leaves most of them at zero.
        places = np.flatnonzero(self.by_group)
        return {
            "shared": self.shared.tolist(),
            "groups": len(self.by_group),
            "places": places.tolist(),
            "values": self.by_group.ravel()[places].tolist(),
        }

    @classmethod
    def load(cls, data: Mapping[str, Any]) -> "Linear":
        by_group = np.zeros((data["groups"], len(data["shared"])))
        by_group.flat[data["places"]] = data["values"]
        return cls(np.array(data["shared"], dtype=float), by_group)


@dataclass(frozen=True, eq=False)
class Trees:
    """All trees' nodes in one list. Columns past the person's own say which group it is.

    A leaf has `column` -1 and adds its `number` to the log-odds. Any other node leads to the next
    one when the column is at most its `number`, and otherwise to node `above`.
    """

    start: float
    roots: Ints
    column: Ints
    number: Floats
    above: Ints

    def predict(self, x: Floats, groups: int) -> Floats:
        # The splits were chosen on single-precision values.
        table = np.hstack([x, np.zeros((len(x), groups))]).astype(np.float32)
        anywhere = self._find_leaves(table, self.roots)
        odds = np.tile(self.start + anywhere.sum(axis=1, keepdims=True), groups)
        for group in range(groups):
            # Only the few trees that ask about this group can answer differently there.
            column = x.shape[1] + group
            nodes = np.flatnonzero(self.column == column)
            asking = np.unique(np.searchsorted(self.roots, nodes, side="right") - 1)
            table[:, column] = 1
            there = self._find_leaves(table, self.roots[asking])
            table[:, column] = 0
            odds[:, group] += (there - anywhere[:, asking]).sum(axis=1)
        return _logistic(odds)

    def _find_leaves(self, table: Any, roots: Ints) -> Floats:
        nodes = np.tile(roots, (len(table), 1))
        while ((columns := self.column[nodes]) >= 0).any():
            below = np.take_along_axis(table, columns, axis=1) <= self.number[nodes]
            nodes = np.where(columns < 0, nodes, np.where(below, nodes + 1, self.above[nodes]))
        return self.number[nodes]

    def dump(self) -> dict[str, Any]:
        return {name: np.asarray(value).tolist() for name, value in vars(self).items()}

    @classmethod
    def load(cls, data: Mapping[str, Any]) -> "Trees":
        return cls(
            start=data["start"],
            roots=np.array(data["roots"], dtype=np.int64),
            column=np.array(data["column"], dtype=np.int64),
            number=np.array(data["number"], dtype=float),
            above=np.array(data["above"], dtype=np.int64),
        )


Predictor = Linear | Trees


def load_predictor(data: Mapping[str, Any]) -> Predictor:
    return Trees.load(data) if "roots" in data else Linear.load(data)


def _logistic(odds: Floats) -> Floats:
    return (1 + np.tanh(odds / 2)) / 2
