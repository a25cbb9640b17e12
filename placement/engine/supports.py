"""Whether an affiliate can support a family. What is unknown never restricts."""

from placement.engine.problem import (
    COMPATIBILITY,
    ENGLISH,
    LANGUAGE,
    LARGE_FAMILY,
    LARGE_FAMILY_SIZE,
    NATIONALITY,
    SINGLE_PARENT,
    Affiliate,
    Case,
    Rules,
)
from placement.engine.solution import Finding, Rule
from placement.engine.wording import join_names


def unmet_supports(case: Case, affiliate: Affiliate, rules: Rules) -> tuple[Finding, ...]:
    """One finding for each support that is switched on and that the family would go without."""
    return tuple(
        Finding(
            rule=Rule.SUPPORT,
            message=f"{affiliate.name} {describe_support(case, support)[1]}.",
            case=case.number,
            affiliate=affiliate.name,
            subject=support,
        )
        for support in name_unmet_supports(case, affiliate, rules)
    )


def name_unmet_supports(case: Case, affiliate: Affiliate, rules: Rules) -> list[str]:
    unmet = []
    if (
        case.languages is not None
        and affiliate.languages is not None
        and ENGLISH not in case.languages
        and case.languages.isdisjoint(affiliate.languages)
    ):
        unmet.append(LANGUAGE)
    if (
        case.nationality is not None
        and affiliate.nationalities is not None
        and case.nationality not in affiliate.nationalities
    ):
        unmet.append(NATIONALITY)
    if affiliate.offers:
        unmet += [need for need in list_needs(case) if affiliate.offers.get(need) is False]
    if case.compatibility.get(affiliate.name) is False:
        unmet.append(COMPATIBILITY)
    if unmet and rules.ignored_supports:
        return [support for support in unmet if support not in rules.ignored_supports]
    return unmet


def list_needs(case: Case) -> list[str]:
    """The supports that the family needs, of those that an affiliate either offers or not."""
    needs = [LARGE_FAMILY] if case.size >= LARGE_FAMILY_SIZE else []
    if case.single_parent:
        needs.append(SINGLE_PARENT)
    return needs + sorted(case.support_needs)


def describe_support(case: Case, support: str) -> tuple[str, str]:
    """What an affiliate with this support does for the family, and what one without it does."""
    if support == COMPATIBILITY:
        return "is listed as able to serve it", "is listed as unable to serve this family"
    if support == LANGUAGE:
        spoken = join_names(sorted(case.languages or ()), last="or")
        verb, what = "speak", spoken or "a language that an adult of the family is known to speak"
    elif support == NATIONALITY:
        verb, what = "serve", f"families from {case.nationality}"
    elif support == LARGE_FAMILY:
        verb, what = "take", "large families"
    elif support == SINGLE_PARENT:
        verb, what = "take", "single-parent families"
    else:
        verb, what = "offer", support
    return f"{verb}s {what}", f"does not {verb} {what}"
