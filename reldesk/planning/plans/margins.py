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


def assumed_margins(
    chosen: Trial,
    others: Sequence[Trial],
    goal: Goal,
    trials: Trials,
    plan_of: Callable[[Trial], Plan],
    progress: Progress,
) -> list[Margin]:
    """The plan and its nearest rivals are calculated again with each figure halved and doubled.

    The factor at which a rival's lag comes to nothing is interpolated.
    """
    least_gain = NEGLIGIBLE * trials.losses.whole
    distinct = [trial for trial in others if abs(trial.loss - chosen.loss) > least_gain]
    rivals = sorted(distinct, key=lambda trial: goal(trial.cost, trial.loss))[:_RIVALS]
    if not rivals:
        return []
    schemes = {trial: scheme for trial in (chosen, *rivals) if (scheme := trials.scheme(trial.choice))}

    def score(trial: Trial, group: Group, factor: float) -> float | None:
        scaled = with_scaled(schemes[trial], group, factor)
        loss = trial.loss if scaled == schemes[trial] else trials.loss_of(scaled)
        return None if loss is None else goal(trial.cost, loss)

    margins = []
    groups = list(_assumed_groups(list(schemes.values())))
    for done, (title, group) in enumerate(groups):
        progress(done / len(groups))
        turns = []
        examined = list(ASSUMED_FACTORS)
        for end, factor in enumerate(ASSUMED_FACTORS):
            own = score(chosen, group, factor)
            for rival in rivals:
                rivals_score = score(rival, group, factor)
                if own is None or rivals_score is None:
                    examined[end] = 1.0  # The figure cannot take this value.
                elif rivals_score < own - least_gain:
                    lag_now = max(0.0, goal(rival.cost, rival.loss) - goal(chosen.cost, chosen.loss))
                    lead_then = own - rivals_score
                    turns.append(Turn(1 + (factor - 1) * lag_now / (lag_now + lead_then), rival))
        margins.append(_margin(title, turns, (examined[0], examined[1]), plan_of))
    return margins
