"""The two functions that `placement.scorer` asks for."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.template.loader import render_to_string

from accounts.writes import Refused
from placement.engine.problem import CASES
from placement.engine.wording import count_units, join_names
from placement.models import Affiliate, Assignment, Case, Round, Score
from placement.queries.masking import Mask
from placement.scorer import Scores
from scoring.learning.drift import list_shifted, list_unfamiliar
from scoring.learning.factors import find_intervals, list_factors
from scoring.learning.model import Model, UnknownFormat
from scoring.learning.people import Person, describe_family, is_confidential, label_feature
from scoring.learning.report import list_warnings
from scoring.models import FREE, TIED, TrainedModel
from scoring.queries import describe_cases, find_activation, find_source, load_economy, load_models

FACTORS_SHOWN = 3

Chances = dict[int, dict[int, list[float]]]


def score(assignments: Sequence[Assignment], affiliates: Sequence[Affiliate]) -> Scores | None:
    """A tied case is scored at its tie by the model of tied cases, and elsewhere as a free one."""
    activation = find_activation()
    if activation is None or activation.model_id is None:
        return None
    trained, method = TrainedModel.objects.get(pk=activation.model_id), activation.method
    try:
        models = load_models(trained, resampled=False)
    except UnknownFormat as error:
        raise Refused(f"{error} Train a new one, or upgrade Annie.") from error

    families, ties, lacks = _describe_round(assignments, has_tied_model=TIED in models)
    chances = _predict(models[FREE], method, families, [affiliate.pk for affiliate in affiliates])
    pool = {each.pk for each in affiliates if models[FREE].groups.is_pooled(str(each.pk))}
    pooled = dict.fromkeys(families, pool)
    for tie, ids in ties.items():
        at_tie = _predict(models[TIED], method, {pk: families[pk] for pk in ids}, [tie])
        for pk in ids:
            chances[pk] |= at_tie[pk]
            pooled[pk] = pool | {tie} if models[TIED].groups.is_pooled(str(tie)) else pool - {tie}

    warnings = [
        f"About {activation}: {warning}" for warning in list_warnings(trained.reports[FREE], method)
    ]
    warnings += [lack.format(count_units(count, CASES)) for lack, count in lacks.items()]
    warnings += _warn_of_drift(models, families.values())
    warnings += _warn_of_pooling(models[FREE], affiliates)
    return Scores(source=str(activation), chances=chances, pooled=pooled, warnings=tuple(warnings))


def explain(assignment: Assignment, affiliate: Affiliate, mask: Mask) -> str:
    """By the model that made the score, whichever is in use today."""
    stored = Score.objects.filter(assignment=assignment).first()
    source = stored and find_source(stored.source)
    chances = stored and stored.member_values.get(str(affiliate.pk))
    if not (stored and source and chances):
        return ""
    trained, method = source
    tied = assignment.case.tie_id == affiliate.pk and TIED in trained.reports
    context = {"trained": trained, "method": method, "source": stored.source, "tied": tied}
    try:
        model = load_models(trained, resampled=True)[TIED if tied else FREE]
    except UnknownFormat:
        return ""
    place = str(affiliate.pk)
    people = _describe_families([assignment]).get(assignment.pk, [])
    if assignment.case.erased_at or len(people) != len(chances):
        context |= {"members": [{"chance": chance} for chance in chances], "unexplained": True}
    else:
        today = model.predict(people, [place], method)[:, 0]
        context |= {
            "members": _explain_members(model, method, people, place, chances, mask),
            "changed": bool(abs(today - chances).max() > 0.005),
        }
    context |= {"affiliate": affiliate, "pooled": model.groups.is_pooled(place)}
    return render_to_string("scoring/explanation.html", context)


def _describe_families(assignments: Sequence[Assignment]) -> dict[int, list[Person]]:
    """By assignment id, without the families whose adults are known only as a head count."""
    round_ids = {assignment.round_id for assignment in assignments}
    days = dict(Round.objects.filter(pk__in=round_ids).values_list("pk", "allocated_on"))
    cases = describe_cases(Case.objects.filter(pk__in=[each.case_id for each in assignments]))
    economy = load_economy()
    return {
        each.pk: describe_family(case, days[each.round_id], economy)
        for each in assignments
        if (case := cases[each.case_id]).members or not case.adults
    }


def _describe_round(
    assignments: Sequence[Assignment], *, has_tied_model: bool
) -> tuple[dict[int, list[Person]], dict[int, list[int]], dict[str, int]]:
    """The families that can be scored, those of them at each tie, and counts of the others."""
    families = _describe_families(assignments)
    ties: dict[int, list[int]] = defaultdict(list)
    lacks: dict[str, int] = defaultdict(int)
    for assignment in assignments:
        tie = assignment.case.tie_id
        if assignment.pk not in families:
            lacks["No scores for {} with head counts only: the model needs their members."] += 1
        elif tie and has_tied_model:
            ties[tie].append(assignment.pk)
        elif tie:
            del families[assignment.pk]
            lacks["No scores for {} with a tie: the history has too few tied families."] += 1
    return families, ties, lacks


def _predict(
    model: Model, method: str, families: Mapping[int, Sequence[Person]], affiliates: Sequence[int]
) -> Chances:
    people = [person for family in families.values() for person in family]
    grid = model.predict(people, [str(pk) for pk in affiliates], method)
    chances, start = {}, 0
    for pk, family in families.items():
        by_affiliate = grid[start : start + len(family)].T.tolist()
        chances[pk] = dict(zip(affiliates, by_affiliate, strict=True))
        start += len(family)
    return chances


def _warn_of_drift(models: Mapping[str, Model], families: Iterable[Sequence[Person]]) -> list[str]:
    people = [person for family in families for person in family]
    warnings = []
    for kind, model in models.items():
        keys = list_shifted(model, [person for person in people if person.tied == (kind == TIED)])
        # Every role reads this, and a round can be one family.
        labels = [("other details" if is_confidential(k) else label_feature(k)) for k in keys]
        if labels:
            warnings.append(
                f"This round’s {kind} families are unlike those the model learned from, in: "
                f"{', '.join(dict.fromkeys(labels))}. Trust their scores less."
            )
    return warnings


def _warn_of_pooling(model: Model, affiliates: Sequence[Affiliate]) -> list[str]:
    names = sorted(each.name for each in affiliates if model.groups.is_pooled(str(each.pk)))
    if not names or not model.groups.own:
        return []
    return [
        f"Affiliates with few past arrivals share one pooled score: {join_names(names, most=12)}."
    ]


def _explain_members(
    model: Model,
    method: str,
    people: Sequence[Person],
    place: str,
    chances: Sequence[float],
    mask: Mask,
) -> list[dict[str, Any]]:
    intervals = find_intervals(model, method, people, place)
    members = []
    for index, person in enumerate(people):
        # Left out without a trace: "a confidential factor" would itself tell.
        factors = [
            factor
            for factor in list_factors(model, method, person, place)
            if mask.reveals or not factor.confidential
        ]
        unfamiliar = [
            label_feature(key)
            for key in list_unfamiliar(model, person)
            if mask.reveals or not is_confidential(key)
        ]
        members.append(
            {
                "person": person,
                "chance": chances[index],
                "interval": None if intervals is None else intervals[index].tolist(),
                "factors": factors[:FACTORS_SHOWN],
                "unfamiliar": unfamiliar,
            }
        )
    return members
