"""Cross-references, taken transitively."""

from placement.engine.problem import Problem


def linked_groups(problem: Problem) -> list[tuple[str, ...]]:
    """Every case in exactly one group. Groups and their members are in case order."""
    leaders = {case.number: case.number for case in problem.cases}

    def find_leader(number: str) -> str:
        while leaders[number] != number:
            leaders[number] = leaders[leaders[number]]
            number = leaders[number]
        return number

    for case in problem.cases:
        for other in case.links:
            if other in leaders:
                leaders[find_leader(other)] = find_leader(case.number)

    groups: dict[str, list[str]] = {}
    for case in problem.cases:
        groups.setdefault(find_leader(case.number), []).append(case.number)
    return [tuple(group) for group in groups.values()]
