from placement.models.affiliates import (
    Affiliate,
    AffiliateAlias,
    Capacity,
    LanguageSynonym,
    Offer,
    Service,
    Support,
)
from placement.models.assignments import Assignment, Compatibility, Position, Score
from placement.models.cases import Case, CrossReference, Member, Note, RuledOut, ServiceNeed
from placement.models.imports import ColumnChoice, ImportKind, StatedLink, Upload, UploadContent
from placement.models.jobs import Job, WorkerPulse
from placement.models.rounds import Round, RoundCapacity

__all__ = [
    "Affiliate",
    "AffiliateAlias",
    "Assignment",
    "Capacity",
    "Case",
    "ColumnChoice",
    "Compatibility",
    "CrossReference",
    "ImportKind",
    "Job",
    "LanguageSynonym",
    "Member",
    "Note",
    "Offer",
    "Position",
    "Round",
    "RoundCapacity",
    "RuledOut",
    "Score",
    "Service",
    "ServiceNeed",
    "StatedLink",
    "Support",
    "Upload",
    "UploadContent",
    "WorkerPulse",
]
