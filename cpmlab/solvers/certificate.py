"""Bounds on how much better than a chosen campaign the optimum can be.

A round draws a fresh sample, which the campaign was chosen without. For each set R let
Z(x) = p(R, x) - p(R, chosen). The mean of Z(x), plus `radius`, bounds what x can gain in spread.
Only the bound at the optimum has to hold, and the optimum is fixed before any sample is drawn,
so the size of the lattice does not enter.
"""

import math
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .._checks import Seed, Vector
from .._running import Stopped
from ..lattice.ascent import greedy_steps
from ..lattice.box import Box, Budget, as_units, cost_grid, moved
from ..oracles.rr_sets import Cutoff
from ..oracles.sample import Hits, Sample
from ..oracles.sampled import SampledProfit
from ..problem import Problem
from ..strategy import AttenuatedStrategy
from .campaign import amount
from .hypotheses import is_proved
from .relaxation import TangentBound
from .search import Task, search_any, search_attenuated

GIANT = 40  # if sets have more members than this on average, it pays to cut them short
SPARE = 128  # a search chooses by the one giant in so many that it grows whole


def radius(mean_square: Any, samples: int, failure_probability: float) -> Any:
    """How far the true mean of a variable in [-1, 1] may lie above the mean of a sample.

    This is Bernstein's inequality with the sample's `mean_square` in place of the true one,
    and a Chernoff bound to pay for the swap.
    """
    share = (math.log(2) - math.log(failure_probability)) / samples
    return np.sqrt(2 * np.maximum(mean_square, 0) * share) + 7 / 3 * share


def _widened(mean_square: Any, unseen: float) -> Any:
    """The most that a mean square would be if no set had been cut short."""
    return (np.sqrt(np.maximum(mean_square, 0)) + unseen) ** 2


def worth_searching(problem: Problem, cap: Budget) -> Box:
    """Without the units that are not allowed, or cost more than all the users are worth."""
    return Budget(problem.box, problem.costs, problem.total_benefit).trim(cap.trim(problem.box))


class Round(NamedTuple):
    """What one sample proves about the campaign `x` that was chosen before it was drawn."""

    x: Vector
    samples: int
    value: float  # the estimated profit of x
    interval: tuple[float, float]  # for the true profit of x
    gap: float  # the optimum is at most this much higher

    @property
    def ceiling(self) -> float:
        """No campaign earns more than this."""
        return self.interval[1] + self.gap

    @property
    def guarantee(self) -> float | None:
        """The share of the optimum that x is proved to earn."""
        low = self.interval[0]
        return low / (low + self.gap) if low > 0 else None


class Prover:
    """Runs the rounds. Each one tests `chosen`, then chooses again with what it has seen."""

    def __init__(self, problem: Problem, budget: float | Budget | None) -> None:
        self.problem, whole = problem, problem.box
        self.cap = budget if isinstance(budget, Budget) else Budget(whole, problem.costs, budget)
        self.box = worth_searching(problem, self.cap)
        self.chosen = whole.lower
        self.centre, self.variance = 0.5, 0.25  # of p(R, chosen), as the last sample had them
        self.nodes = 0
        self.least_cut = 0  # the members that a set must have to be cut short; 0 for never
        self.obstacle = ""  # why further rounds would not help

    def begin(self, samples: int, rng: Seed) -> None:
        """Make a first choice on a sample that proves nothing."""
        pilot = SampledProfit(self.problem, samples, rng)
        if is_proved(self.problem) and pilot.sample.drawing.mean_size() > GIANT:
            self.least_cut = 128
        with suppress(Stopped):
            self._choose(pilot)
        self.centre = pilot.spread(as_units(self.chosen)) / self.problem.total_benefit

    def _choose(self, pilot: SampledProfit) -> None:
        for step in greedy_steps(pilot, self.box, **self.cap.arguments):
            self.chosen = step.x

    def draw(self, x: Vector, samples: int, rng: Seed, to_search: bool = False) -> Sample:
        """A fresh sample to test x on. Giant sets that x all but surely hits are cut short."""
        cutoff = None
        if self.least_cut:
            misses = np.maximum(1 - self.problem.seed_probabilities(x), 1e-300)
            cutoff = Cutoff(self.least_cut, -np.log(misses), SPARE * to_search)
        return Sample(self.problem, samples, rng, to_search, cutoff)

    def estimate(
        self,
        x: Vector,
        hit: float,
        hit_square: float,
        samples: int,
        failure: float,
        unseen: float = 0,
    ) -> Round:
        """The profit of x, from the moments of p(R, x), with only the trivial bound on the gap.

        Each end of the interval fails with probability `failure`.
        """
        n, cost = self.problem.total_benefit, self.problem.cost(as_units(x))
        around = hit_square - 2 * self.centre * hit + self.centre**2
        error = radius(_widened(around, unseen), samples, failure)
        if hit == 0 and not self.problem.seed_probabilities(x).any():
            error = 0  # with no seeds there is nothing to estimate
        low, high = (float(n * np.clip(hit + e, 0, 1) - cost) for e in (-error, error + unseen))
        self.centre, self.variance = hit, max(hit_square - hit**2, 0)
        return Round(x, samples, float(n * hit - cost), (low, high), n - low)

    def value(self, x: Vector, samples: int, failure: float, rng: Seed) -> Round:
        """`estimate` on a fresh sample."""
        hits = self.draw(x, samples, rng).hits(x)
        return self.estimate(x, hits.mean, hits.square, samples, failure, hits.unseen)

    def samples_to_value(self, last: Round, ratio: float) -> int:
        """How many sets bring the profit's standard error to half of the gap that is allowed."""
        error = (1 - ratio) / 2 * last.value / self.problem.total_benefit
        return math.ceil(self.variance / error**2)

    def run(self, samples: int, failure: float, ratio: float, rng: Seed) -> Round:
        """One round, whose three bounds each fail with probability `failure`."""
        raise NotImplementedError


class Lister(Prover):
    """Bounds the gap at every campaign, so it assumes nothing about the profit.

    A campaign that is proved worse than the chosen one is not the optimum. Later rounds list only
    the smallest box around the others.
    """

    def __init__(self, problem: Problem, budget: float | Budget | None) -> None:
        super().__init__(problem, budget)
        # Summed over all rounds; -inf once a campaign is out.
        self.scores = np.where(self.cap.allowed(self.box), 0.0, -np.inf)

    def run(self, samples: int, failure: float, ratio: float, rng: Seed) -> Round:
        problem, box, n = self.problem, self.box, self.problem.total_benefit
        alive = self.scores > -np.inf
        mean, square, hits = self.draw(self.chosen, samples, rng).compare(box, self.chosen, alive)
        result = self.estimate(self.chosen, hits.mean, hits.square, samples, failure, hits.unseen)
        lead = n * mean - cost_grid(box, problem.costs) + problem.cost(self.chosen)
        doubt = n * (radius(_widened(square, hits.unseen), samples, failure) + hits.unseen)
        gaps = np.where(alive, lead + doubt, -1)
        gaps[box.place(self.chosen)] = 0

        left = np.argwhere(gaps >= 0)
        first, last = left.min(axis=0), left.max(axis=0)
        scores = np.where(gaps >= 0, self.scores + samples * lead, -np.inf)
        self.box = Box(box.at(first), box.at(last))
        self.scores = scores[tuple(map(slice, first, last + 1))].reshape(self.box.grid)
        self.chosen = self.box.argmax(self.scores)
        if n * hits.unseen > (1 - ratio) * result.value / 10:
            self.least_cut *= 2
        return result._replace(gap=min(float(gaps.max()), result.gap))


class Searcher(Prover):
    """Bounds the gap by a search of the sample. Needs a monotone and DR-submodular strategy.

    Nobody knows where the optimum is, and so what mean square Z has there. But for any κ > 0 the
    true mean of Z is at most the sample's mean of Z + κZ², plus a noise that is the same for all
    campaigns. So the search bounds this *tilted* mean.
    """

    def __init__(self, problem: Problem, budget: float | Budget | None, max_nodes: int) -> None:
        super().__init__(problem, budget)
        self.max_nodes = max_nodes  # 0 once branching has proved hopeless
        self.mean_square = 0.0  # of Z at the last search's top; it sets the tilt
        self.visited: list[Vector] = []  # the campaigns on which an assumption was used
        if is_proved(problem):
            self._narrow()

    def _narrow(self) -> None:
        """Leave out the units that do nothing, and buy those that cost nothing."""
        strategy, upper = self.problem.strategy, self.box.ends[1]
        assert isinstance(strategy, AttenuatedStrategy)
        strong = np.count_nonzero(strategy.attenuation ** np.arange(upper.max()) >= 1e-17)
        upper = np.minimum(upper, strong) * (strategy.rates.sum(axis=0) > 0)
        free = (self.problem.costs == 0) & (self.cap.spare(upper) >= 0)
        lower = upper * (free & ((self.cap.costs == 0) | (self.cap.room(upper) >= 0)))
        self.box = self.box.narrowed(lower, upper)
        self.chosen = self.box.lower

    def _choose(self, pilot: SampledProfit) -> None:
        if not is_proved(self.problem):
            return super()._choose(pilot)
        task = Task(pilot.sample, self.cap, np.ones(pilot.samples), 0.0, 0.0, 0.0, 1)
        self.chosen = search_attenuated(task, *self.box.ends, self.box.ends[0]).x

    def run(self, samples: int, failure: float, ratio: float, rng: Seed) -> Round:
        sample, n = self.draw(self.chosen, samples, rng, to_search=True), self.problem.total_benefit
        guess = self.mean_square or self.centre * (1 - self.centre) / 4
        misses = sample.misses(tested := as_units(self.chosen))
        hits = Hits.of(misses, misses[sample.cut], samples)
        result = self.estimate(self.chosen, hits.mean, hits.square, samples, failure, hits.unseen)
        if self.chosen == self.box.lower:
            failure /= 2
            gap = self._gap_from_lower_end(sample, hits, failure)
            result = result._replace(gap=min(gap, result.gap))
            if gap == 0:
                return result

        share = -math.log(failure) / samples
        tilt = math.sqrt(share / max(2 * guess, 16 * share))  # the best for that guess, up to 1/4
        floor = result.value - n * share * (1 + 1 / (2 * tilt))
        allowed = max(result.interval[0], 0) * (1 / ratio - 1) * (1 - 1e-9)
        task = Task(
            sample, self.cap, misses, tilt, floor, floor + allowed, self.max_nodes - self.nodes
        )
        if is_proved(self.problem):
            found = search_attenuated(task, *self.box.ends, tested)
        else:
            found = search_any(task, self.box, self.chosen, self.visited)
        self.chosen, self.nodes = found.x, self.nodes + found.nodes
        if found.worn:
            self.max_nodes = 0
        self.mean_square = max(found.mean_square, guess / 3)

        gap = max(found.bound - floor, -result.interval[0] * sample.cut.any(), 0)
        noise = gap - found.slack  # the part of the gap that more samples would shrink
        negligible = max(allowed / 2, found.slack / 4) if found.slack > allowed else allowed / 8
        stuck = noise < negligible and self.chosen != self.box.lower  # which has its own bound
        too_generous = min(found.unearned, found.slack) > max(allowed, noise) / 2
        if too_generous or (stuck and sample.cut.any()):
            self.least_cut *= 4
        elif stuck:
            worn = "" if self.max_nodes else " branching is too slow,"
            self.obstacle = (
                f"the ceiling on a sample itself lies {amount(found.slack)} above the best "
                f"campaign found on it,{worn} and more samples cannot close that gap"
            )
        return result._replace(gap=float(min(gap, result.gap)))

    def _gap_from_lower_end(self, sample: Sample, hits: Hits, failure: float) -> float:
        """No unit gains more than the best first unit does. This can prove that nothing pays."""
        (lower, upper), n = self.box.ends, self.problem.total_benefit
        actions = np.flatnonzero(upper > lower)
        if is_proved(self.problem):
            gains = TangentBound(sample).first_gains(lower, upper) / n + hits.unseen
        else:
            firsts = (moved(self.chosen, i) for i in actions.tolist())
            gains = np.array([1 - sample.misses(x).mean() - hits.mean for x in firsts])
        # A gain lies between 0 and 1, so its mean square is at most its mean.
        most = n * (gains + radius(gains, sample.size, failure)) - self.problem.costs[actions]
        return float(most.max(initial=0) * min((upper - lower).sum(), self.cap.spare(lower)))
