"""How far the damage rate, and each assumed figure, may move before another plan is the better one."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.model.fields import FIELDS
from reldesk.model.kinds import KINDS
from reldesk.model.project import Project
from reldesk.planning.plans.results import Margin, Plan
from reldesk.planning.plans.search import NEGLIGIBLE, Goal
from reldesk.planning.plans.trials import Trial, Trials
from reldesk.planning.sensitivity import Group, with_scaled
from reldesk.progress import Progress

DAMAGE_FACTORS = (0.01, 100.0)
ASSUMED_FACTORS = (0.5, 2.0)
_RIVALS = 2


class Turn(NamedTuple):
    """The factor at which a rival takes over."""

    factor: float
    rival: Trial


def _margin(
    title: Phrase, turns: Sequence[Turn], examined: tuple[float, float], plan_of: Callable[[Trial], Plan]
) -> Margin:
    margin = Margin(title, None, None, examined)
    if lower := [turn for turn in turns if examined[0] <= turn.factor < 1]:
        nearest = max(lower, key=lambda turn: turn.factor)
        margin = margin._replace(lowest=nearest.factor, below=plan_of(nearest.rival))
    if higher := [turn for turn in turns if 1 <= turn.factor <= examined[1]]:
        nearest = min(higher, key=lambda turn: turn.factor)
        margin = margin._replace(highest=nearest.factor, above=plan_of(nearest.rival))
    return margin


def damage_margin(
    chosen: Trial, front: Sequence[Trial], yearly_share: float, plan_of: Callable[[Trial], Plan]
) -> Margin:
    """Exact, since the damage is proportional to its rates: two plans tie where E·ΔK = factor·ΔУ."""
    turns = []
    for rival in front:
        if rival is not chosen:
            factor = yearly_share * (rival.cost - chosen.cost) / (chosen.loss - rival.loss)
            turns.append(Turn(factor, rival))
    return _margin(Phrase("Damage rate, for the plan of least annual cost"), turns, DAMAGE_FACTORS, plan_of)


def _assumed_groups(schemes: Sequence[Project]) -> Iterator[tuple[Phrase, Group]]:
    """Each figure that is marked as assumed, for all the elements of one kind together."""
    marked = {(element.kind, name) for scheme in schemes for element in scheme.elements for name in element.assumed}
    marked |= {("line", name) for scheme in schemes for cause in scheme.common_causes for name in cause.assumed}
    for kind, name in sorted(marked):
        if name in FIELDS and (name == "planned" or FIELDS[name].type is float):
            title = Phrase("{kind}: {figure}", kind=KINDS[kind].title, figure=FIELDS[name].title)
            yield title, Group("", (name,), kind, only_assumed=True)


class _Contest:
    """A plan and its nearest rivals, which are calculated again with other data."""

    def __init__(self, chosen: Trial, rivals: Sequence[Trial], goal: Goal, trials: Trials) -> None:
        self._chosen = chosen
        self._goal = goal
        self._trials = trials
        self._least_gain = NEGLIGIBLE * trials.losses.whole
        self.schemes = {trial: parts for trial in (chosen, *rivals) if (parts := trials.parts(trial.choice))}
        """Each as its separate parts."""
        self._lags_now = {rival: goal(rival.cost, rival.loss) - goal(chosen.cost, chosen.loss) for rival in rivals}

    def _score(self, trial: Trial, group: Group, factor: float) -> float | None:
        scaled = [with_scaled(part, group, factor) for part in self.schemes[trial]]
        loss = trial.loss if scaled == self.schemes[trial] else self._trials.loss_of(scaled)
        return None if loss is None else self._goal(trial.cost, loss)

    def lags(self, group: Group, factor: float) -> dict[Trial, float] | None:
        """How far each rival is behind the plan. None if the figure cannot take this value."""
        own = self._score(self._chosen, group, factor)
        found = {}
        for rival in self._lags_now:
            score = self._score(rival, group, factor)
            if own is None or score is None:
                return None
            found[rival] = score - own
        return found

    def is_safe_below(self, lags_doubled: dict[Trial, float]) -> bool:
        """Whether each rival would still be behind if the figure were nil, by the line through the two known points."""
        return all(lags_doubled[rival] <= 2 * lag for rival, lag in self._lags_now.items())

    def turns(self, lags: dict[Trial, float], factor: float) -> Iterator[Turn]:
        """Where the lag of each rival that has gone ahead came to nothing, by linear interpolation."""
        for rival, lag in lags.items():
            if lag < -self._least_gain:
                lag_now = max(self._least_gain, self._lags_now[rival])
                yield Turn(1 + (factor - 1) * lag_now / (lag_now - lag), rival)


def _assumed_margin(title: Phrase, group: Group, contest: _Contest, plan_of: Callable[[Trial], Plan]) -> Margin:
    least, most = ASSUMED_FACTORS
    doubled = contest.lags(group, most)
    halved = {} if doubled and contest.is_safe_below(doubled) else contest.lags(group, least)

    turns = [*contest.turns(halved or {}, least), *contest.turns(doubled or {}, most)]
    examined = (1.0 if halved is None else least, 1.0 if doubled is None else most)
    return _margin(title, turns, examined, plan_of)


def assumed_margins(
    chosen: Trial,
    others: Sequence[Trial],
    goal: Goal,
    trials: Trials,
    plan_of: Callable[[Trial], Plan],
    progress: Progress,
) -> list[Margin]:
    """An estimate, from the plan's nearest rivals with each figure halved and doubled."""
    least_gain = NEGLIGIBLE * trials.losses.whole
    distinct = [trial for trial in others if abs(trial.loss - chosen.loss) > least_gain]
    rivals = sorted(distinct, key=lambda trial: goal(trial.cost, trial.loss))[:_RIVALS]
    if not rivals:
        return []
    contest = _Contest(chosen, rivals, goal, trials)

    margins = []
    groups = list(_assumed_groups([part for parts in contest.schemes.values() for part in parts]))
    for done, (title, group) in enumerate(groups):
        progress(done / len(groups))
        margins.append(_assumed_margin(title, group, contest, plan_of))
    return margins
