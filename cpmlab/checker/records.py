"""All that has been proved about one problem under one set of constraints."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..lattice.box import Box, allowed
from ..lattice.constraints import Constraints, Units
from ..oracles.sets import Mask
from ..problem import Problem
from ..strategy import AttenuatedStrategy


class Round(NamedTuple):
    """What one sample proves about the campaign `x` that was chosen before it was drawn."""

    x: Any  # an array, and a tuple in a result
    samples: int
    value: float  # the estimated profit of x
    interval: tuple[float, float]  # a confidence interval for the true profit of x
    gap: float  # the optimum is at most this much higher

    @property
    def upper_bound(self) -> float:
        """No campaign earns more than this."""
        return self.interval[1] + self.gap

    @property
    def ceiling(self) -> float:
        """Another name for `upper_bound`."""
        return self.upper_bound

    @property
    def guarantee(self) -> float | None:
        """The approximation ratio that is proved for x."""
        low = self.interval[0]
        return low / (low + self.gap) if low > 0 else None


def is_attenuated(problem: Problem) -> bool:
    """Whether a theorem says that the strategy is monotone and DR-submodular."""
    return type(problem.strategy) is AttenuatedStrategy


class Record:
    """The rounds so far. They all hold together, so each may lend to another (combining rounds).

    Attributes
    ----------
    constraints
        Which campaigns are allowed.
    useful
        The same within narrower bounds, which still hold an optimum.
    most
        No spread is greater.
    """

    def __init__(self, problem: Problem, constraints: Constraints) -> None:
        self.problem, self.constraints, self.most = problem, constraints, problem.total_benefit
        self.useful, self.rounds = _useful(problem, constraints), list[Round]()
        self._joined: dict[bytes, Round] = {}

    @cached_property
    def box(self) -> Box:
        """The bounds of `useful`."""
        return Box._between(self.useful.lower, self.useful.upper)

    @cached_property
    def candidates(self) -> tuple[Box, Mask]:
        """A box that holds the optimum, and which of its campaigns have not been ruled out."""
        return self.box, allowed(self.box, self.useful)

    def keep(self, alive: Mask) -> None:
        """Rule out the other candidates, and take the smallest box round these."""
        box, left = self.candidates[0], np.argwhere(alive)
        first, last = left.min(axis=0), left.max(axis=0)
        box = Box(box.at(first), box.at(last))
        self.candidates = box, alive[tuple(map(slice, first, last + 1))].reshape(box.grid)

    def add(self, new: Round) -> Round:
        """Note a round, and join it to those that tested the same campaign."""
        only = (new.x == self.useful.lower).all() and (new.x == self.useful.upper).all()
        old = self._joined.get(key := _key(new.x), new)
        gap = 0.0 if only else max(min(new.gap, old.gap, self.upper_bound - new.interval[0]), 0.0)
        self.rounds.append(new._replace(gap=gap))

        high = min(old.interval[1], new.interval[1])
        low = min(max(old.interval[0], new.interval[0]), high)
        larger = old if old.samples > new.samples else new
        value = min(max(larger.value, low), high)
        self._joined[key] = Round(new.x, larger.samples, value, (low, high), gap)
        return self.rounds[-1]

    @property
    def upper_bound(self) -> float:
        """No allowed campaign earns more than this."""
        return min([self.most, *(r.upper_bound for r in self._joined.values())])

    @property
    def verdicts(self) -> list[Round]:
        """For each campaign that was tested, all its rounds as one."""
        return [self._tightened(r) for r in self._joined.values()]

    def verdict(self, x: Units) -> Round | None:
        """The one of `verdicts` for x, if it was tested."""
        return self._tightened(own) if (own := self._joined.get(_key(x))) else None

    def _tightened(self, own: Round) -> Round:
        low, high, value = (min(v, self.upper_bound) for v in (*own.interval, own.value))
        return Round(own.x, own.samples, value, (low, high), min(own.gap, self.upper_bound - low))


def _key(x: Units) -> bytes:
    return np.flatnonzero(bought := x != 0).tobytes() + x[bought].tobytes()


def _useful(problem: Problem, constraints: Constraints) -> Constraints:
    """Without the units that are not affordable, or that cost more than all users are worth.

    Under the attenuated strategy, more units never win fewer users. So leave out those that do
    nothing, and buy those that cost nothing, if no cap is short of room for them (useful bounds).
    """
    lower, costs = constraints.lower, problem.costs
    worth = Constraints(
        lower, constraints.upper, costs, problem.total_benefit + (costs * lower).sum()
    )
    upper = worth.reach(lower, constraints.reach(lower, constraints.upper))
    if isinstance(strategy := problem.strategy, AttenuatedStrategy) and is_attenuated(problem):
        strong = np.count_nonzero(strategy.attenuation ** np.arange(upper.max()) >= 1e-17)
        upper = np.maximum(np.minimum(upper, strong) * strategy._effective, lower)
        if constraints.spare(upper) >= 0 and (constraints.places(upper) >= 0).all():
            free = (costs == 0) & ((constraints.costs == 0) | (constraints.room(upper) >= 0))
            lower = np.where(free, upper, lower)
    return constraints.within(lower, upper)
