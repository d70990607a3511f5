"""The result of a design review. ``reldesk.planning.review.checks.review(project, progress)`` makes it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from reldesk.i18n import Phrase, tr
from reldesk.model.project import Project

if TYPE_CHECKING:
    from reldesk.thermal.assessment import Assessment


class Check(StrEnum):
    """What a finding is about. The values are the keys of the JSON."""

    CATEGORY = "categories"
    """Of a load or a substation."""
    N_MINUS_1 = "n_minus_1"
    """Of a substation, or of a load that belongs to none."""
    REPAIR = "repairs"
    """N−1 during the planned repair of the subject."""
    TRANSFORMER = "transformers"

    @property
    def heading(self) -> str:
        return {
            Check.CATEGORY: tr("Category of supply"),
            Check.N_MINUS_1: tr("N−1 at the peak"),
            Check.REPAIR: tr("N−1 during a planned repair"),
            Check.TRANSFORMER: tr("Transformer loading"),
        }[self]


class Verdict(StrEnum):
    """How a check came out. "Not checked" never counts as passed."""

    PASSED = "passed"
    FAILED = "failed"
    NOT_CHECKED = "not_checked"

    @property
    def word(self) -> str:
        return {
            Verdict.PASSED: tr("passed"),
            Verdict.FAILED: tr("failed"),
            Verdict.NOT_CHECKED: tr("not checked"),
        }[self]

    @property
    def met(self) -> bool | None:
        """None where it was not checked."""
        return None if self is Verdict.NOT_CHECKED else self is Verdict.PASSED


def worst_of(verdicts: Iterable[Verdict]) -> Verdict:
    """One failure fails the whole. Short of that, one check that was not made leaves the whole not checked."""
    found = set(verdicts)
    if Verdict.FAILED in found:
        return Verdict.FAILED
    return Verdict.NOT_CHECKED if Verdict.NOT_CHECKED in found else Verdict.PASSED


class Missing(NamedTuple):
    """A datum that a check needs: an element's id, and the name of its field."""

    element: str
    field: str


class SchemeState(NamedTuple):
    """What to show on the diagram, by the ids of elements."""

    out: tuple[str, ...] = ()
    overloaded: tuple[str, ...] = ()
    dark: tuple[str, ...] = ()
    """The loads that have no supply."""


class Breach(NamedTuple):
    """One outage that a check does not allow, or one failure during a planned repair."""

    outage: str
    """The id of an element, a common cause or a maintenance group; empty for the normal scheme."""
    kind: Literal["short", "long", "planned", "overload", "cut_off"]
    """A category is broken by the first three, which are interruptions; N−1 by the last two."""
    state: SchemeState
    duration_h: float | None = None
    shed_mw: float = 0.0

    def as_json(self) -> dict[str, Any]:
        figures = {"outage": self.outage, "kind": self.kind, "duration_h": self.duration_h, "shed_mw": self.shed_mw}
        return figures | _state_json(self.state)


@dataclass(frozen=True)
class Finding:
    """The verdict of one check on one subject."""

    check: Check
    subject: str
    """The id of a load, a transformer or a planned outage, or the name of a substation."""
    verdict: Verdict
    sentence: Phrase
    figures: Mapping[str, float | str | None] = field(default_factory=dict)
    """By the names that they have in the JSON; ``docs/review.md`` lists them."""
    missing: tuple[Missing, ...] = ()
    """What must be entered before it can be checked."""
    state: SchemeState = field(default_factory=SchemeState)
    """That of the worst breach, or of the design emergency."""
    breaches: tuple[Breach, ...] = ()
    """The worst first."""
    first_failing_year: int | None = None
    """0 if it fails today. None if it holds through the service life, or was not checked."""
    is_substation: bool = False
    assessment: "Assessment | None" = field(default=None, compare=False, repr=False)
    """A transformer's whole thermal study."""

    @property
    def causes(self) -> list[str]:
        """The outages that break it, the worst first."""
        return list(dict.fromkeys(breach.outage for breach in self.breaches if breach.outage))

    def as_json(self) -> dict[str, Any]:
        verdict_key = "passes" if self.check is Check.TRANSFORMER else "met"
        return {
            **self.figures,
            verdict_key: self.verdict.met,
            "causes": self.causes,
            "sentence": str(self.sentence),
            "missing": [datum._asdict() for datum in self.missing],
            "state": _state_json(self.state),
            "breaches": [breach.as_json() for breach in self.breaches],
            "first_failing_year": self.first_failing_year,
        }


@dataclass(frozen=True)
class Review:
    """All the findings on one scheme, in the order of ``Check``."""

    project: Project
    findings: tuple[Finding, ...]
    load_growth: float = 0.0
    """In per cent a year."""
    years: int = 0
    """How far ahead the growth was followed."""

    def of(self, check: Check) -> list[Finding]:
        return [finding for finding in self.findings if finding.check == check]

    def having(self, verdict: Verdict) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict == verdict]

    def verdict_of(self, check: Check) -> Verdict:
        return worst_of(finding.verdict for finding in self.of(check))

    @property
    def verdict(self) -> Verdict:
        """At today's load."""
        return worst_of(finding.verdict for finding in self.findings)

    @property
    def passes(self) -> bool | None:
        """None if nothing has failed, but something was not checked."""
        return self.verdict.met

    @property
    def missing(self) -> list[Missing]:
        return list(dict.fromkeys(datum for finding in self.findings for datum in finding.missing))

    @property
    def first_failing_year(self) -> int | None:
        years = (finding.first_failing_year for finding in self.findings)
        return min((year for year in years if year is not None), default=None)

    def as_json(self) -> dict[str, Any]:
        def by_subject(check: Check) -> dict[str, Any]:
            return {finding.subject: finding.as_json() for finding in self.of(check)}

        return {
            "passes": self.passes,
            "categories": by_subject(Check.CATEGORY),
            "n_minus_1": {
                "met": self.verdict_of(Check.N_MINUS_1).met,
                "at_peak": by_subject(Check.N_MINUS_1),
                "met_in_repairs": self.verdict_of(Check.REPAIR).met,
                "repairs": by_subject(Check.REPAIR),
            },
            "transformers": by_subject(Check.TRANSFORMER),
            "load_growth": self.load_growth,
            "years": self.years,
            "first_failing_year": self.first_failing_year,
        }


def _state_json(state: SchemeState) -> dict[str, list[str]]:
    return {name: list(ids) for name, ids in state._asdict().items()}
