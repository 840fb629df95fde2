"""What a fresh sample proves about campaigns that were chosen before it was drawn.

For each set R let Z(x) = p(R, x) - p(R, tested). A bound on the true mean of Z bounds the lead of x
over the tested campaign. Only the bound at the optimum has to hold, and the optimum is fixed before
any sample is drawn, so the number of campaigns does not enter.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._checks import Floats, Seed, Vector, number
from ..lattice.box import Box, cost_grid, moved
from ..lattice.branch_and_bound import SearchResult, branch_and_bound
from ..lattice.constraints import Constraints, Units
from ..lattice.queries import Counted
from ..oracles.sample import Moments, Sample
from ..oracles.sets import Sets
from ..oracles.tables import spreads
from ..samplers import Stop
from ..strategy import AttenuatedStrategy
from .branches import Tree, shortlist
from .concentration import MOST_TILT, margin, radius, tilted
from .duals import Objective
from .records import Record, Round, is_attenuated

BOUNDS = 3  # that a trial risks: both ends of an interval, and one lead


class Claim(NamedTuple):
    """A campaign to test, and all else about its trial that must not depend on the sample."""

    record: Record
    x: Units
    guess: float  # at its spread; a good one narrows the interval
    tilt: float = 0.0  # positive if its gap is to come from a search, and not from a list
    beside: int | None = None  # or the number of the claim from whose gap its own is to follow


class Design(NamedTuple):
    """How to draw a sample. Every design is sound (stratified roots, conditional sampling)."""

    stratified: bool = False
    conditional: bool = False
    least: int = 0  # if positive, truncate the sets that have so many members
    miss: float = 0.0  # and that no tested campaign misses with a greater chance than this


def draw(
    claims: Sequence[Claim], size: int, rng: Seed, design: Design, shares: Iterator[float]
) -> list["Trial"]:
    """A trial of each claim on one new sample, which spends the next of the `shares` of risk."""
    problem, stop, miss = claims[0].record.problem, None, 0.0
    for claim in claims:
        if claim.record.problem is not problem or not claim.record.constraints.holds(claim.x):
            raise ValueError("the search proposed a campaign that is not allowed")
    # The part of a set that was not grown might hold an active user, and so undo a hit.
    if design.least > 0 and not problem.active:
        miss, chances = number(design.miss, "miss", 0, 1, "()"), np.ones(len(problem.benefits))
        for claim in claims:
            chances = np.minimum(chances, problem.seed_probabilities(claim.x))
        stop = Stop(-np.log(np.maximum(1 - chances, miss / 2)), design.least, -math.log(miss))
    sample = Sample(problem, size, rng, design.stratified, design.conditional, stop)
    failure, trials = next(shares) / (BOUNDS * len(claims)), list[Trial]()
    for claim in claims:
        beside = None if claim.beside is None else trials[claim.beside]
        trials.append(Trial(claim, sample, failure, miss, beside))
    return trials


class Trial:
    """One claim on one sample. A search may call on it for bounds, and `close` records the best.

    A truncated set has one meaning: the tested campaign misses it with a chance of at most `miss`,
    and nothing else is known. So it counts with Z = `miss`, which is never too little
    (truncated sets).
    """

    def __init__(
        self, claim: Claim, sample: Sample, failure: float, miss: float, beside: "Trial | None"
    ) -> None:
        self.record, self.problem, self.sample = claim.record, claim.record.problem, sample
        self.x, self.failure, self._miss, self._beside = claim.x.copy(), failure, miss, beside
        self.tilt = number(claim.tilt, "tilt", 0, MOST_TILT, "[]")
        self._guess, self.cost = number(claim.guess, "guess", -math.inf), self.problem.cost(claim.x)
        self._gaps: list[Callable[[], float]] = []

    @property
    def chances(self) -> Floats:
        """Each user's chance to be a seed of the tested campaign."""
        if (users := self._seeds[0]) is None:
            return self._seeds[1]
        chances = np.zeros(len(self.sample.exact))
        chances[users] = self._seeds[1]
        return chances

    @cached_property
    def _seeds(self) -> tuple[Units | None, Floats]:
        """`chances`, without the zeros if most are, as hundreds of trials may share a sample."""
        chances = self.problem.seed_probabilities(self.x)
        if 2 * np.count_nonzero(some := chances > 0) > len(chances):
            return None, chances
        return (users := np.flatnonzero(some)), chances[users]

    @cached_property
    def exact(self) -> float:
        """The part of the tested campaign's spread that needs no sample."""
        return (self.sample.exact * self.chances).sum() if self.sample.exact.any() else 0.0

    @cached_property
    def hits(self) -> Moments:
        """Of the tested campaign's chance to hit a set, with the truncated sets as misses."""
        return self.sample.moments(self.chances)

    @cached_property
    def estimate(self) -> tuple[float, float, float]:
        """The tested campaign's profit, and the ends of a confidence interval (the radius)."""
        sample, exact, (mean, square) = self.sample, self.exact, self.hits
        share, seeds = sample.truncated / sample.size, mean > 0 or self.chances.any()
        centre = min(max((self._guess - exact) / (sample.total or 1), 0), 1)
        ends = []
        for sign, hit in (-1, 1 - self._miss), (1, 1.0):  # what a truncated set is worth
            own = mean + share * hit
            around = square + share * hit**2 - 2 * centre * own + centre**2
            error = radius(around, sample.size, self.failure) if seeds else 0
            ends.append(min(max(own + sign * error, 0), 1))
        spreads = np.minimum(exact + sample.total * np.array([own, *ends]), self.record.most)
        value, low, high = (spreads - self.cost).tolist()
        return value, low, high

    @property
    def is_estimated(self) -> bool:
        """Whether `close` has no more passes over the sample to make."""
        return "estimate" in vars(self)

    def _with_truncated(self, mean: Any, square: Any) -> Moments:
        """The moments of Z, from those in which the truncated sets count as 0."""
        share = self.sample.truncated / self.sample.size
        return Moments(mean + share * self._miss, square + share * self._miss**2)

    def _lead(self, mean: Any, square: Any) -> Any:
        """The most that the sampled part of a rival's spread can lead by."""
        mean, square = self._with_truncated(mean, square)
        return self.sample.total * (mean + radius(square, self.sample.size, self.failure))

    def by_listing(self) -> tuple[Box, Floats, Floats]:
        """Bound the lead of each candidate, and drop those that are beaten (what a round proves).

        This assumes nothing of the strategy. Returns the box that was listed, and over it the
        estimated leads and their bounds, which are -inf for the campaigns that were out already.
        """
        if self.tilt or self._beside:
            raise ValueError("this trial has spent its risk on another kind of gap")
        record, sample, tested = self.record, self.sample, tuple(self.x.tolist())
        box, alive = record.candidates
        mean, square, self.hits = sample.compare(box, tested, alive)
        known = spreads(self.problem, Sets.singles(sample.exact), box)
        known += self.cost - cost_grid(box, self.problem.costs) - self.exact
        leads, bounds = known + sample.total * mean, known + self._lead(mean, square)
        # A campaign that seeds nobody wins no truncated set either.
        if sample.truncated and not self.problem.seed_probabilities(box.lower).any():
            leads.flat[0] = -self.problem.cost(box.lower) - self.estimate[0]
            bounds.flat[0] = min(bounds.flat[0], -self.problem.cost(box.lower) - self.estimate[1])
        if tested in box:
            bounds[box.place(tested)] = 0
        leads[~alive] = bounds[~alive] = -math.inf
        gap = float(bounds.max())
        self._gaps.append(lambda: gap)
        record.keep(bounds >= min(gap, 0))
        return box, leads, bounds

    @cached_property
    def margin(self) -> float:
        """What a search adds to the tilted lead of every rival (the straight margin)."""
        if not self.tilt or self._beside:
            raise ValueError("a search needs a tilt that was fixed before the sample was drawn")
        self.sample.chunks  # noqa: B018 (a search passes over the sets more than once)
        truncated = tilted(self._miss, self.tilt) * self.sample.truncated / self.sample.size
        return self.sample.total * (truncated + margin(self.tilt, self.sample.size, self.failure))

    @cached_property
    def gains(self) -> Floats:
        """`gains_alone` at this trial's tilt."""
        gains = gains_alone(self.sample, self.tilt)
        gains.flags.writeable = False
        return gains

    def by_duals(self, multipliers: Floats) -> "Shortlist":
        """A tree of boxes for the search to work on. These `multipliers` make its shortlist."""
        useful = self.record.useful
        found = Shortlist(self.sample, useful, self.gains, multipliers, self.x, self.tilt)
        objective = found.objective(self.margin + self.cost)
        found.tree = tree = Tree(objective, found.constraints, found.left_out)
        empty = not found.constraints.lower.any()  # the tree leaves it out, and it earns 0
        self._gaps.append(lambda: max(tree.bound, -self.estimate[1] if empty else 0))
        return found

    def by_diminishing_returns(self) -> tuple[Counted, Callable[[float, int], SearchResult]]:
        """The tilted lead, and a way to bound it by branch and bound, for any strategy.

        The bound holds if the strategy is monotone and DR-submodular. With p in place of p², which
        is no larger, each set has a positive weight, and the lead is DR-submodular too.
        """
        sample, problem, useful = self.sample, self.problem, self.record.useful
        sets = sample.among(np.ones(len(sample.exact), bool))
        q, weights = 1 - sets.misses(self.chances), sets.weights * sample.total / sample.size
        constant = self.margin + self.cost - self.exact

        @Counted
        def lead(x: Vector) -> float:
            p = 1 - sets.misses(own := problem.seed_probabilities(x))
            sampled = (weights * (p - q + self.tilt * (p - 2 * p * q + q * q))).sum()
            return float(constant + sampled + (sample.exact * own).sum() - problem.cost(x))

        def search(tolerance: float, max_nodes: int) -> SearchResult:
            box = self.record.box
            found = branch_and_bound(
                lead, box, **useful.arguments, tolerance=tolerance, max_nodes=max_nodes
            )
            bound = found.upper_bound
            if (self.x == useful.lower).all():  # if no first unit pays, no later one does
                firsts = (
                    moved(box.lower, int(i)) for i in np.flatnonzero(useful.upper - useful.lower)
                )
                best = max(map(lead, firsts), default=-math.inf)
                bound = min(bound, best) if best <= lead(box.lower) else bound
            self._gaps.append(lambda: bound)
            return found

        return lead, search

    def close(self) -> Round:
        """Record what has been proved, perhaps from another claim (a rival beside the best)."""
        value, low, high = self.estimate
        gaps = [self.record.most - low, *(gap() for gap in self._gaps)]
        self._gaps.clear()  # they refer to this trial, and would keep its sample in memory
        vars(self).pop("gains", None)  # hundreds of trials may share a sample
        if (other := self._beside) and (known := self.record.verdict(other.x)):
            lead = self._lead(*self.sample.moments(other.chances, self.chances))
            gaps.append(known.gap + lead + (other.exact - other.cost) - (self.exact - self.cost))
        return self.record.add(Round(self.x, self.sample.size, value, (low, high), min(gaps)))


def gains_alone(sample: Sample, tilt: float) -> Floats:
    """For each action, the most that one unit adds to the tilted profit of any campaign.

    A unit hits a set with a chance of at most the sum of its rates, and the tilt makes that worth
    at most 1 + κ times as much (the shortlist).
    """
    if not is_attenuated(sample.problem):
        raise ValueError("only an AttenuatedStrategy has duals")
    exact, sampled = sample.reach
    return exact + (1 + tilt) * sampled - sample.problem.costs


class Shortlist:
    """A sample and its constraints, cut down to some actions and the users whom they can win."""

    tree: Tree

    def __init__(
        self,
        sample: Sample,
        constraints: Constraints,
        gains: Floats,
        multipliers: Floats,
        x: Units,
        tilt: float,
    ) -> None:
        listed = shortlist(gains, multipliers, constraints, x > 0)
        self.actions, self.charges, self.credit, self.left_out = listed
        strategy = sample.problem.strategy
        assert isinstance(strategy, AttenuatedStrategy)
        rates = strategy._compressed[:, self.actions]
        self.users = np.diff(rates.indptr) > 0
        self.users[0] |= not self.users.any()  # a strategy needs a user
        self.strategy = AttenuatedStrategy(rates[self.users], strategy.attenuation)
        self.constraints, self.x = constraints.only(self.actions), x[self.actions]
        self.costs = sample.problem.costs[self.actions]

        drawn = self.renumbered(sample.among(self.users), sample.total / sample.size)
        self.sets = Sets.joined([drawn, Sets.singles(sample.exact[self.users])])
        self.tilts = np.zeros(len(self.sets.weights))
        self.tilts[: len(drawn.weights)] = tilt  # the exact part has no noise

    def renumbered(self, sets: Sets, worth: float) -> Sets:
        """Sets of these users, in their new numbers, and with each count worth so much."""
        numbers = (np.cumsum(self.users) - 1).astype(np.uint32)
        members = sets.members if self.users.all() else numbers.take(sets.members)
        return Sets(sets.starts, members, sets.weights * worth)

    def objective(self, constant: float) -> Objective:
        """The tilted lead in spread over the tested campaign, less the cost, plus `constant`."""
        reference, costs = (
            self.sets.misses(self.strategy._chances(self.x)),
            self.costs + self.charges,
        )
        parts = self.sets, reference, self.tilts, self.strategy
        return Objective(*parts, costs, constant + self.credit)
