"""A plan as plain data, kept with its upload so that showing it does not read the file again.

Whatever has an order is a list, since PostgreSQL sorts the keys of an object.
"""

from collections.abc import Iterable
from typing import Any

from placement.actions.imports.plan import SAMPLE_SIZE, Plan, show
from placement.files.reading import Issue, Question

MOST_CHANGES = 5000  # Beyond anyone's reading; the history has them all.


def describe_plan(plan: Plan[Any]) -> dict[str, Any]:
    reading = plan.reading
    return describe_result(plan) | {
        "fingerprint": plan.fingerprint(),
        "errors": _list_issues(plan.errors),
        "questions": _list_questions(plan.questions),
        "settled": _list_questions(plan.settled),
        "layout": reading.layout,
        "columns": [vars(column) for column in reading.columns],
        "meanings": list(reading.meanings.items()),
        "sample": _take_sample(plan),
    }


def describe_result(plan: Plan[Any]) -> dict[str, Any]:
    return {
        "is_empty": plan.is_empty,
        "round_id": plan.round.pk if plan.round else None,
        "read": plan.summarize(),
        "added": len(plan.added),
        "changed": plan.changed,
        "unchanged": plan.unchanged,
        "first_added": plan.added[:MOST_CHANGES],
        "change_count": len(plan.changes),
        "changes": [[c.subject, c.field, c.before, c.after] for c in plan.changes[:MOST_CHANGES]],
        "aliases": [[alias.name, alias.affiliate.name] for alias in plan.aliases],
        "warnings": _list_issues(plan.warnings),
    }


def _list_issues(issues: Iterable[Issue]) -> list[list[Any]]:
    in_order = sorted(issues, key=lambda issue: issue.row or 0)
    return [[issue.row, issue.column, issue.message] for issue in in_order]


def _list_questions(questions: Iterable[Question]) -> list[dict[str, Any]]:
    return [vars(each) | {"options": list(each.options.items())} for each in questions]


def _take_sample(plan: Plan[Any]) -> dict[str, Any]:
    rows = [
        {heading: show(value) for heading, value in plan.describe(record).items()}
        for record in plan.reading.records[:SAMPLE_SIZE]
    ]
    every = dict.fromkeys(heading for row in rows for heading in row)
    header = [heading for heading in every if any(row.get(heading) for row in rows)]
    return {"header": header, "rows": [[row.get(each, "") for each in header] for row in rows]}
