"""The one rule for who sees personal details. Pages, the API, exports and the history use it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from accounts.models import User
from accounts.roles import Permission
from placement.models import Member, Support

T = TypeVar("T")
HIDDEN_SUPPORT = "a confidential need"


@dataclass(frozen=True, kw_only=True)
class VisibleMember:
    """What is hidden is None. So are `extra` columns, which could hold anything."""

    sequence: int
    relationship: str
    sex: str
    age: int
    nationality: str
    education: str
    languages: dict[str, str]
    employed: bool | None
    name: str | None
    birth_date: date | None
    medical_conditions: list[str] | None
    urgent: bool | None
    extra: dict[str, str] | None


@dataclass(frozen=True)
class Mask:
    reveals: bool
    hidden_supports: tuple[str, ...] = ()

    @classmethod
    def for_user(cls, user: User) -> "Mask":
        if user.can(Permission.VIEW_PERSONAL):
            return cls(reveals=True)
        medical = Support.objects.filter(medical=True).values_list("name", flat=True)
        return cls(reveals=False, hidden_supports=tuple(sorted(medical, key=len, reverse=True)))

    def personal(self, value: T) -> T | None:
        """For names, birth dates, medical details, urgency, and anything typed freely."""
        return value if self.reveals else None

    def supports(self, names: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(self.text(name) for name in names))

    def offers(self, offers: Mapping[str, bool]) -> dict[str, bool]:
        """Beside "a confidential need is not met here", what an affiliate lacks would name it."""
        return {name: offers[name] for name in sorted(offers) if name not in self.hidden_supports}

    def text(self, message: str) -> str:
        """For the engine's findings and reasons, which may name a medical support."""
        if not self.hidden_supports:
            return message
        names = "|".join(re.escape(name) for name in self.hidden_supports)
        return re.sub(rf"(?<!\w)(?:{names})(?!\w)", HIDDEN_SUPPORT, message, flags=re.IGNORECASE)

    def member(self, member: Member) -> VisibleMember:
        return VisibleMember(
            sequence=member.sequence,
            relationship=member.relationship,
            sex=member.sex,
            age=member.age,
            nationality=member.nationality,
            education=member.education,
            languages=member.languages,
            employed=member.employed,
            name=self.personal(member.name),
            birth_date=self.personal(member.birth_date),
            medical_conditions=self.personal(member.medical_conditions),
            urgent=self.personal(member.urgent),
            extra=self.personal(member.extra),
        )
