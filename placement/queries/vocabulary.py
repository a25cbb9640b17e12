"""The agency's names, against which a file's are resolved."""

from django.db.models import F

from placement.engine.problem import HEAD_COUNTS
from placement.files.reading import Vocabulary
from placement.models import Affiliate, AffiliateAlias, LanguageSynonym, Round, Service, Support


def load_vocabulary(round_: Round | None = None) -> Vocabulary:
    """With a round, also its allocation date and the cases on its board."""
    names = Affiliate.objects.values_list("name", flat=True)
    aliases = AffiliateAlias.objects.values_list("name", "affiliate__name")
    board = round_.assignments.filter(undecided=True) if round_ else None
    people = F("case__children") + F("case__adults") + F("case__seniors")
    return Vocabulary(
        affiliates=dict(aliases) | {name: name for name in names},
        services=tuple(Service.objects.exclude(key__in=HEAD_COUNTS).values_list("name", flat=True)),
        supports=tuple(Support.objects.values_list("name", flat=True)),
        language_synonyms=dict(LanguageSynonym.objects.values_list("name", "language")),
        cases={} if board is None else dict(board.values_list("case__number", "case__adults")),
        sizes={} if board is None else dict(board.values_list("case__number", people)),
        allocated_on=round_.allocated_on if round_ else None,
    )
