"""Count interchangeable choices together, so that no solver searches through their orderings.

Where scores play no part, most families are interchangeable with many others of their size.
"""

from dataclasses import replace

import numpy as np

from placement.engine.solvers.program import Floats, Request


class Merged:
    """The same request, with one row for each set of choices whose columns are all alike."""

    def __init__(self, request: Request) -> None:
        program = request.program
        options: list[list[int]] = [[] for _ in range(program.choices)]
        shapes: list[list[float]] = [[weight] for weight in request.weights.tolist()]
        for row, column, entry in zip(
            program.rows.tolist(), program.columns.tolist(), program.entries.tolist(), strict=True
        ):
            if row < program.choices:
                options[row].append(column)
            else:
                shapes[column] += (row, entry)
        alike: dict[object, list[int]] = {}
        for row, columns in enumerate(options):
            alike.setdefault(tuple(tuple(shapes[column]) for column in columns), []).append(row)

        # For each set, a table of columns with one line per choice. The first line stands for all.
        self._tables = []
        self._kept = np.ones(len(shapes), dtype=bool)
        upper, picks = program.upper.copy(), np.zeros(program.choices)
        start = None if request.start is None else request.start.copy()
        for rows in alike.values():
            picks[rows[0]] = len(rows)
            if len(rows) > 1:
                table = np.array([options[row] for row in rows], dtype=np.intp)
                self._tables.append(table)
                self._kept[table[1:]], upper[table[0]] = False, len(rows)
                if start is not None:
                    start[table[0]] = start[table].sum(axis=0)
        program = replace(
            program,
            upper=upper,
            row_lower=np.append(picks, program.row_lower[program.choices :]),
            row_upper=np.append(picks, program.row_upper[program.choices :]),
        )
        self.request = replace(
            request,
            program=program.select(self._kept),
            weights=request.weights[self._kept],
            start=None if start is None else start[self._kept],
        )

    def expand(self, merged_values: Floats) -> Floats:
        """Deal the counts of a whole-number solution out to the choices, in their order."""
        values = np.zeros(len(self._kept))
        values[self._kept] = merged_values
        for table in self._tables:
            picked = np.repeat(np.arange(table.shape[1]), values[table[0]].astype(np.intp))
            values[table[0]] = 0
            values[table[np.arange(len(table)), picked]] = 1
        return values
