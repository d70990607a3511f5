"""One figure for what unreliability loses, by which repairs and changes are ranked."""

from reldesk.i18n import Phrase
from reldesk.methods.calculation import calculate
from reldesk.methods.damage import is_priced
from reldesk.methods.indices import Result
from reldesk.model.problems import refusal
from reldesk.model.project import Project
from reldesk.progress import Progress

_MEASURES = ("damage", "energy_mwh", "hours")


class Losses:
    """The measure is the damage; with no prices, the energy; with no powers either, the hours."""

    def __init__(self, project: Project, order: int, progress: Progress) -> None:
        self.project, self._order = project, order
        self.result: Result = calculate(project, order=order, substations=False, progress=progress)
        known = (
            m for m in _MEASURES[not any(map(is_priced, project.loads)) :] if None not in self._figures(self.result, m)
        )
        if not project.loads or not (measure := next(known, None)):
            raise refusal("no-data", Phrase("the loads' hours without supply are unknown"))
        self.measure: str = measure
        self.by_load = dict(zip(self.result.loads, self._figures(self.result, measure), strict=True))
        self.whole = sum(self.by_load.values())

    @staticmethod
    def _figures(result: Result, measure: str) -> list[float]:
        return [getattr(own, measure) for own in result.loads.values()]

    def gains(self, changed: Project, progress: Progress) -> dict[str, float]:
        """What each load loses less after the change."""
        after = calculate(changed, order=self._order, substations=False, progress=progress).loads
        return {label: own - getattr(after[label], self.measure) for label, own in self.by_load.items()}
