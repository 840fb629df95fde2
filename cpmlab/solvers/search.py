"""The two searches of a sample that is too large to list. Each finds a campaign and a ceiling.

The ceiling is on the *tilted* profit, in which a set counts as p + κ(p - q)² instead of p. Here q
is the chance that the campaign under test hits the set, and κ is the tilt.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from .._checks import Floats, Vector
from .._running import Stopped, one_blas_thread, progress
from ..lattice.ascent import greedy
from ..lattice.box import Box, Budget, Units
from ..lattice.branch_and_bound import branch_and_bound
from ..lattice.queries import Counted
from ..oracles.sample import Sample
from .choosing import Chooser
from .overlaps import Cover, refunded_ceilings
from .relaxation import Relaxed, TangentBound

MOST_FRACTIONS = 40  # with more actions bought in fractions, branching is hopeless
MOST_WORK = 2e9  # hazards that branching may read to close a whole gap: some seconds
SHORTLIST = 100  # actions to look at first, for each unit that may be bought
FEE_MARGIN = 1.25  # a shortlist is long enough if a place on it is worth this many fees


class Task(NamedTuple):
    """What a round asks of a search."""

    sample: Sample
    cap: Budget
    misses: Floats  # 1 - q for each set
    tilt: float
    floor: float  # the gap that is proved is the ceiling less this
    enough: float  # a ceiling that would prove the ratio
    max_nodes: int


class Found(NamedTuple):
    """What a search hands back."""

    x: Vector  # the best campaign that it saw on the sample, or the tested one if that is enough
    bound: float  # if sets were cut short, it need not cover the empty campaign
    slack: float  # the part of `bound` that is the search's own fault, and not the sample's
    mean_square: float  # roughly, of p - q where the tilted profit is highest
    nodes: int
    worn: bool = False  # whether branching ran out of work, as it would on any larger sample
    unearned: float = 0  # roughly, the part of `bound` that comes from counting cut sets as hit


def search_attenuated(task: Task, lower: Units, upper: Units, chosen: Units) -> Found:
    """Tangents give the ceiling. If they leave a gap, split the box, and for seeds try refunds."""
    sample, cap, n = task.sample, task.cap, task.sample.problem.total_benefit
    for short, fee in _shortlists(task, lower, upper, chosen):
        tangents = TangentBound(sample, task.misses, task.tilt, fee)
        root = tangents.relax(lower, short, cap, chosen, task.enough, task.floor)
        # If the ratio is proved, no better choice is needed.
        if task.enough > task.floor and root.bound <= task.enough:
            return Found(tuple(chosen.tolist()), root.bound, 0.0, root.mean_square, 1)
        if (root.levels > lower).any() and root.prices.min() >= FEE_MARGIN * fee:
            break
    chooser = Chooser(sample, root, lower, short, cap)
    best = chooser.improve(chosen, root.levels), chooser.improve(root.levels, chosen)
    value, x = max(best, key=itemgetter(0))
    bound, nodes, tilted = root.bound, 1, n * task.tilt * root.mean_square
    if sample.cut.any() and not lower.any():
        bound -= root.toll  # or else the empty campaign would get the cut sets for nothing

    # No search can bring the gap below what the sample's noise makes it.
    noise, allowed = value + tilted - task.floor, task.enough - task.floor
    worthwhile = noise < 0.8 * allowed or bound - task.floor > 3 * noise
    task = task._replace(enough=task.enough if noise < 0.8 * allowed else task.floor + 1.5 * noise)
    before, worn = tangents.work + chooser.work, False
    if worthwhile and bound > task.enough and len(_fractions(root)) <= MOST_FRACTIONS:
        for ceiling, parts in progress(_branch(task, tangents, root), "branching"):
            bound, nodes = ceiling, nodes + len(parts)
            value, x = max([(value, x), *map(chooser.improve, parts, parts)], key=itemgetter(0))
            done = max((root.bound - bound) / (root.bound - task.enough), 0.1)
            if worn := tangents.work + chooser.work - before > done * MOST_WORK:
                break
    if worthwhile and bound > task.enough and root.cover and len(_fractions(root)):
        bound = _refunded(task, root.cover(), bound)
    x = x if cap.allows(x) else chosen  # the chooser's sums of money may be off in the last digit
    slack = max(bound - value - tilted, 0)
    unearned = n * sample.cut_but_missed(np.ceil(root.levels - 1e-3).clip(lower, upper))
    return Found(tuple(x.tolist()), bound, slack, root.mean_square, nodes, worn, unearned)


def _shortlists(
    task: Task, lower: Units, upper: Units, chosen: Units
) -> Iterator[tuple[Units, float]]:
    """Upper ends that keep ever more of the actions, each with the most that a lost unit gains.

    Under a cap on the units, a lost unit can only take a place that the kept ones leave empty. So
    a ceiling that counts this gain, the *fee*, for each empty place holds for the whole box.
    """
    problem, size = task.sample.problem, SHORTLIST * (task.cap.spare(lower) + 10)
    if 4 * size < len(upper) and task.cap.room(upper) >= 0:
        worth = problem.total_benefit / task.sample.size * (1 + 2 * task.tilt)
        gains = (worth * task.sample.reach() - problem.costs) * (upper > lower)
        paying = gains[gains > 0]
        while 4 * size < len(upper):
            fee = -np.partition(-paying, int(size))[int(size)] if size < len(paying) else 0.0
            yield np.where((gains > fee) | (chosen > lower), upper, lower), float(fee)
            size *= 16
    yield upper, 0.0


def _refunded(task: Task, cover: Cover, bound: float) -> float:
    """The lowest of `bound` and the ceilings with refunds, while these near the goal."""
    lowest = [math.inf] * 2
    with one_blas_thread, suppress(Stopped):
        for ceiling in refunded_ceilings(cover):
            lowest.append(min(lowest[-1], ceiling))
            if ceiling <= task.enough or lowest[-3] - lowest[-1] < (lowest[-1] - task.enough) / 8:
                break
    return min(bound, lowest[-1])


def _branch(
    task: Task, tangents: TangentBound, root: Relaxed
) -> Iterator[tuple[float, list[Floats]]]:
    """Split the box with the highest ceiling. Yield the ceiling on all, and the halves' levels."""
    ticket, nodes = itertools.count(), 1
    waiting = [(-root.bound, next(ticket), root)]
    while waiting and len(_fractions(waiting[0][2])) and (nodes := nodes + 2) <= task.max_nodes:
        box, levels = heapq.heappop(waiting)[2], []
        for lower, upper in _halves(box, task.cap):
            start = np.clip(box.levels, lower, upper)
            part = tangents.relax(lower, upper, task.cap, start, task.enough, task.floor)
            part = part._replace(bound=min(part.bound, box.bound), hazards=None, cover=None)
            levels.append(part.levels)
            if part.bound > task.enough:
                heapq.heappush(waiting, (-part.bound, next(ticket), part))
        yield -waiting[0][0] if waiting else task.enough, levels


def _fractions(box: Relaxed) -> Units:
    """The actions that are bought in fractions, the most doubtful first."""
    doubts = abs(box.levels - box.levels.round())
    doubtful = np.flatnonzero(doubts > 1e-3)
    return doubtful[np.argsort(-doubts[doubtful], kind="stable")]


def _halves(box: Relaxed, cap: Budget) -> Iterator[tuple[Units, Units]]:
    """Cut at the most doubtful action. Only the halves that hold a campaign are given."""
    i = _fractions(box)[0]
    below, above = box.upper.copy(), box.lower.copy()
    below[i] = min(below[i], math.floor(box.levels[i]))
    above[i] = max(above[i], math.ceil(box.levels[i]))
    for lower, upper in (box.lower, below), (above, box.upper):
        if (lower <= upper).all() and cap.allows(lower):
            yield lower, cap.reach(lower, upper)


def search_any(task: Task, box: Box, chosen: Vector, visited: list[Vector]) -> Found:
    """Branch and bound by diminishing returns alone. What it looks at is added to `visited`."""
    problem, q, cap = task.sample.problem, 1 - task.misses, task.cap
    n, plain = problem.total_benefit, {}

    @Counted
    def tilted(x: Vector) -> float:
        # p stands for p², which is no larger. Then each set has a weight, and returns diminish.
        p = 1 - task.sample.misses(x)
        plain[x] = n * p.mean() - problem.cost(x)
        return plain[x] + n * task.tilt * (p - 2 * p * q + q * q).mean()

    first = max(tilted(chosen), greedy(tilted, box, **cap.arguments).value)
    # Search as far as the proof needs if this sample could suffice, else to its noise.
    hopeful = first - task.floor < 2 / 3 * (task.enough - task.floor)
    tolerance = 0.9 * (task.enough - first) if hopeful else (first - task.floor) / 2
    found = branch_and_bound(
        tilted, box, **cap.arguments, tolerance=tolerance, max_nodes=task.max_nodes
    )
    visited += plain
    x = max(filter(cap.allows, plain), key=plain.__getitem__)
    return Found(x, found.upper_bound, 0.0, float((q * (1 - q)).mean()), found.nodes)
