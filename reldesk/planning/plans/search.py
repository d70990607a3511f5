"""The search among combinations. Gains do not add up, so each combination that is reported has been calculated.

Where the combinations within the budget are few, all are calculated. Otherwise it is a Pareto local search: from
the plans of the front, a measure is added, dropped or exchanged, and the move that promises most is calculated next.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from reldesk.planning.plans.results import SLIGHT
from reldesk.planning.plans.trials import NOTHING, Choice, Trial, Trials
from reldesk.progress import Progress

NEGLIGIBLE = 1e-5
"""Of today's loss: a gain that is no reason to spend anything."""
_FILLED_UP = 2
"""How many plans are extended to the whole budget in one step."""

Goal = Callable[[float, float], float]
"""Of a cost and a loss; the less the better."""


def front_of(trials: Iterable[Trial], least_gain: float) -> list[Trial]:
    """Each trial that no cheaper one matches, the cheapest first."""
    front: list[Trial] = []
    for trial in sorted(trials, key=lambda trial: (trial.cost, len(trial.choice), trial.loss, sorted(trial.choice))):
        if front and trial.loss >= front[-1].loss - least_gain:
            continue
        if front and front[-1].choice and front[-1].cost == trial.cost:
            front.pop()
        front.append(trial)
    return front


def nearly_least(front: Sequence[Trial]) -> list[Trial]:
    """The end of the front, where more capital gains next to nothing."""
    return [trial for trial in front if trial.loss <= (1 + SLIGHT) * front[-1].loss]


class Search:
    """Calculates at most ``most`` combinations of the priced measures, beyond the single ones."""

    def __init__(self, trials: Trials, priced: Sequence[int], budget: float, most: int, progress: Progress) -> None:
        self._trials = trials
        self._costs = {place: trials.cost(frozenset([place])) or 0.0 for place in priced}
        self._budget = budget
        self._most = most
        self._progress = progress
        self._least_gain = NEGLIGIBLE * trials.losses.whole
        self._affordable = [place for place in priced if self._costs[place] <= budget]
        self._spent = 0.0
        self._seen = set(trials.calculated)
        self._marginal: dict[int, list[tuple[Choice, float]]] = defaultdict(list)
        """By measure, each combination that it has been added to, and what it gained there."""
        for place in priced:
            self._note_gains(frozenset([place]))

    def within_budget(self) -> list[Trial]:
        """Not those of a candidate that has proved to be no measure, such as the scheme that a substation has."""
        trials = self._trials.priced()
        return [trial for trial in trials if trial.cost <= self._budget and trial.choice <= self._costs.keys()]

    def front(self) -> list[Trial]:
        return front_of(self.within_budget(), self._least_gain)

    def run(self, goals: Sequence[Goal]) -> bool:
        """Tells whether the search was exhaustive. The first goal is the one that matters most."""
        everything = self._all_combinations()
        if everything is not None:
            self._most = max(self._most, len(everything))
            for choice in everything:
                self._try(choice)
            return True

        for choice in self._bundles():
            if self._spent < 0.2 * self._most:
                self._try(choice)
        self._add_by_gain_for_money(until=0.5 * self._most)
        self._fill_up(goals[0])
        for number, goal in enumerate(goals, start=1):
            self._improve(goal, until=(0.5 + 0.4 * number / len(goals)) * self._most)
        self._improve(None, until=self._most)
        return False

    def thin_out(self) -> None:
        """Calculates the plan of least loss without the measures that promise next to nothing, the least first."""
        least = self.front()[-1]
        rest = least.choice
        gains = {place: self._expected_gain(place, rest - {place}) for place in sorted(rest)}
        for place in sorted(gains, key=gains.__getitem__):
            if gains[place] > SLIGHT * least.loss:
                return
            self._try(rest - {place})
            loss = self._trials.calculated.get(rest - {place})
            if loss is not None and loss <= (1 + SLIGHT) * least.loss:
                rest -= {place}

    def _try(self, choice: Choice) -> None:
        if choice in self._seen:
            return
        self._seen.add(choice)
        cost = self._trials.cost(choice)
        if cost is None or cost > self._budget:
            self._spent += 0.25  # Building takes about a quarter of the time of calculating.
            return
        self._trials.loss(choice)
        self._note_gains(choice)
        self._spent += 1
        self._progress(min(1.0, self._spent / self._most))

    def _all_combinations(self) -> list[Choice] | None:
        """Those of several measures within the budget, or None if they are too many.

        A further measure never makes a plan cheaper, so one that is over the budget is not extended.
        """
        found: list[Choice] = []
        level = [frozenset([place]) for place in self._affordable]
        if self._count_by_own_costs() > self._most + len(level):
            return None
        while level:
            known = set(level)
            larger = [choice | {place} for choice in level for place in self._affordable if place > max(choice)]
            level = []
            for choice in larger:
                if not all(choice - {place} in known or self._is_unbuilt(choice - {place}) for place in choice):
                    continue
                cost = self._trials.cost(choice)
                if cost is not None and cost <= self._budget:
                    level.append(choice)
                if len(found) + len(level) > self._most:
                    return None
            found += level
        return found

    def _is_unbuilt(self, choice: Choice) -> bool:
        return self._trials.is_compatible(choice) and self._trials.cost(choice) is None

    def _count_by_own_costs(self) -> int:
        """How many combinations the budget allows if costs add up. The count stops once they are too many."""
        found = [(NOTHING, 0.0)]
        for place in self._affordable:
            for choice, cost in list(found):
                larger = choice | {place}
                if cost + self._costs[place] <= self._budget and self._trials.is_compatible(larger):
                    found.append((larger, cost + self._costs[place]))
            if len(found) > self._most + len(self._affordable) + 1:
                break
        return len(found) - 1

    def _bundles(self) -> list[Choice]:
        """Measures that may gain only together: of one sort, of one sort in one switchgear, or on one element."""
        groups: dict[tuple[str | None, ...], set[int]] = defaultdict(set)
        for place in self._affordable:
            candidate = self._trials.candidates[place]
            if candidate.sort == "scheme":
                continue
            groups[candidate.sort,].add(place)
            groups[candidate.sort, candidate.switchgear].add(place)
            if candidate.sort in ("second-transformer", "sectioning"):
                groups["transformer on its own section",].add(place)
            for label in candidate.elements:
                groups[candidate.sort, None, label].add(place)

        bundles = {frozenset(group) for group in groups.values() if len(group) > 1}
        affordable = [bundle for bundle in bundles if self._own_costs(bundle) <= self._budget]
        return sorted(affordable, key=lambda bundle: (self._own_costs(bundle), sorted(bundle)))

    def _own_costs(self, choice: Choice) -> float:
        return sum(self._costs[place] for place in choice)

    def _note_gains(self, choice: Choice) -> None:
        loss = self._trials.calculated.get(choice)
        if loss is None:
            return
        for place in self._costs:
            other = self._trials.calculated.get(choice ^ {place})
            if other is not None:
                gain = other - loss if place in choice else loss - other
                self._marginal[place].append((choice - {place}, gain))

    def _expected_gain(self, place: int, beside: Choice) -> float:
        """What the measure has gained in the combination that is most like this one."""
        return min(self._marginal[place], key=lambda seen: len(seen[0] ^ beside))[1]

    def _additions(self, trial: Trial) -> Iterator[Trial]:
        """With the cost and the loss that are expected."""
        chosen = self._trials.chosen(trial.choice)
        for place in self._affordable:
            cost = trial.cost + self._costs[place]
            if place in trial.choice or cost > self._budget:
                continue
            if not any(map(self._trials.candidates[place].excludes, chosen)):
                loss = max(0.0, trial.loss - self._expected_gain(place, trial.choice))
                yield Trial(trial.choice | {place}, cost, loss)

    def _moves(self, trial: Trial) -> Iterator[Trial]:
        yield from self._additions(trial)
        for place in sorted(trial.choice):
            rest = trial.choice - {place}
            loss = self._trials.calculated.get(rest) or trial.loss + self._expected_gain(place, rest)
            smaller = Trial(rest, max(0.0, trial.cost - self._costs[place]), loss)
            yield smaller
            yield from self._additions(smaller)

    def _add_by_gain_for_money(self, until: float) -> None:
        """The greedy plan of the knapsack problem. Each step starts from the front's best gain for money."""
        current = self.front()[0]
        while self._spent < until:
            known = [trial for trial in self.within_budget() if trial.choice > current.choice]
            expected = [move for move in self._additions(current) if move.choice not in self._seen]
            gaining = [trial for trial in (*known, *expected) if trial.loss < current.loss - self._least_gain]
            if not gaining:
                return
            start = current
            step = min(gaining, key=lambda trial: (trial.cost - start.cost) / (start.loss - trial.loss))
            if step.choice in self._seen:
                current = step
            else:
                self._try(step.choice)

    def _fill_up(self, goal: Goal) -> None:
        """Adds to the best plans all that promises to pay, at once: single steps leave a large budget unspent."""
        for start in sorted(self.front(), key=lambda trial: goal(trial.cost, trial.loss))[:_FILLED_UP]:
            steps = [start]
            while larger := self._best_for_money(steps[-1], goal):
                steps.append(larger)

            # The plan halfway keeps the front from having a gap.
            for expected in (steps[-1], steps[len(steps) // 2]):
                if self._spent < self._most:
                    self._try(expected.choice)

    def _best_for_money(self, trial: Trial, goal: Goal) -> Trial | None:
        """Of the additions that are expected to serve the goal."""
        now = goal(trial.cost, trial.loss)
        gaining = [move for move in self._additions(trial) if move.loss < trial.loss - self._least_gain]
        serving = [move for move in gaining if goal(move.cost, move.loss) < now]
        return min(serving, key=lambda move: (move.cost - trial.cost) / (trial.loss - move.loss), default=None)

    def _improve(self, goal: Goal | None, until: float) -> None:
        """Calculates the moves that promise most for the goal; with no goal, those that would lower the front most."""
        while self._spent < until:
            front = self.front()
            starts = front
            if goal:
                starts = sorted(self.within_budget(), key=lambda trial: goal(trial.cost, trial.loss))[:4]
            moves = [move for trial in starts for move in self._moves(trial) if move.choice not in self._seen]
            if not moves:
                return
            if goal:
                self._try(min(moves, key=lambda move: goal(move.cost, move.loss)).choice)
            else:
                self._try(max(moves, key=lambda move: _loss_at(front, move.cost) - move.loss).choice)


def _loss_at(front: Sequence[Trial], cost: float) -> float:
    return min((trial.loss for trial in front if trial.cost <= cost), default=math.inf)
