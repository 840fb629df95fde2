"""Tables that find a node's live in-arcs at a cost per live arc, rather than per arc.

A node makes random picks among its in-arcs. Under LT it makes at most one. Under IC, give the arc
of probability p the rate -ln(1 - p), make a Poisson number of picks whose mean is the sum of the
rates, and let each fall on an arc in proportion to its rate. The picks of different arcs are then
independent, and an arc is picked at least once with probability exactly p. An alias table makes a
pick in constant time, so unequal weights cost little more than equal ones.
"""

import math
from typing import NamedTuple

import numpy as np

from .common import STEP, Array, Word, aligned, kernel, prefetch, subroutine, uniform

# Records, so that visiting a node or making a pick reads one cache line.
NODE = np.dtype(
    [
        ("none", np.float64),  # the chance of making no pick
        ("one", np.float64),  # the chance of making one
        ("rate", np.float64),  # IC: the mean number of picks, or COINS; LT: degree / total weight
        ("start", np.uint32),
        ("degree", np.uint32),
    ]
)
# A pick that falls in a slot takes the first source below the cutoff, and its alias above it.
SLOT = np.dtype([("cutoff", np.float64), ("sources", np.uint32, 2)])

COINS = -1.0  # most arcs are live, so it is quicker to toss a coin for each
SURE_RATE = 37.0  # stands for p = 1, as exp(-37) is below the resolution of `uniform`
HUGE_RATE = 500.0  # exp(-rate) is close to underflow
CACHED_ARCS = 2**16  # with no more arcs than this, it does not pay to ask for them early


class InArcs(NamedTuple):
    """What a reverse search reads. Arcs are grouped by target."""

    nodes: Array
    sources: Array
    weights: Array
    slots: Array
    exclusive: bool
    max_degree: int


def in_arcs(starts: Array, sources: Array, weights: Array, equal: bool, exclusive: bool) -> InArcs:
    """The tables for arcs that come grouped by target.

    If the arcs into each node have `equal` weights, there is one weight for each node, and no slot.
    """
    degrees, exclusive = np.diff(starts), exclusive and len(sources) > 0  # a miss reads arc 0
    nodes, single = aligned(len(degrees), NODE), (degrees <= 1) | exclusive
    nodes["start"], nodes["degree"] = starts[:-1], degrees

    def rates(chances: Array, plain: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.where(plain, chances, np.minimum(-np.log1p(-chances), SURE_RATE))

    slots = np.zeros(0 if equal else len(sources), SLOT)
    if equal:
        totals = rates(weights, single) * degrees
    else:
        totals, some = np.zeros(len(degrees)), degrees > 0
        slots["sources"][:, 0], slots["cutoff"] = sources, rates(weights, single.repeat(degrees))
        totals[some] = np.add.reduceat(slots["cutoff"], starts[:-1][some])
        alias_tables(starts, totals, slots, np.empty(degrees.max(), np.int64))

    if exclusive:
        nodes["none"] = 1 - np.minimum(totals, 1)
        nodes["rate"] = degrees / np.maximum(totals, 1e-200)
    else:
        # With one arc, no draw gets past the first pick. With coins, `none` and `one` stay 0.
        coins = totals > 2 * degrees
        none = np.exp(-totals) * ~coins
        nodes["none"] = np.where(single, 1 - totals, none)
        nodes["one"] = np.where(single, 2, totals * none)
        nodes["rate"] = np.where(coins, COINS, totals * ~single)
    return InArcs(nodes, sources, weights, slots, exclusive, int(degrees.max()))


@kernel
def alias_tables(starts: Array, totals: Array, slots: Array, stack: Array) -> None:
    for v in range(len(totals)):
        if totals[v] > 0:
            _alias_table(starts[v], starts[v + 1], totals[v], slots, stack)


@subroutine
def _alias_table(start: int, end: int, total: float, slots: Array, stack: Array) -> None:
    """Vose's method: top up each light slot from a heavy one. The two stacks share an array."""
    size = end - start
    light, heavy = 0, size
    for k in range(start, end):
        slots[k].cutoff = slots[k].cutoff / total * size
        slots[k].sources[1] = slots[k].sources[0]
        if slots[k].cutoff < 1.0:
            stack[light] = k
            light += 1
        else:
            heavy -= 1
            stack[heavy] = k
    while light > 0 and heavy < size:
        taker, giver = slots[stack[light - 1]], slots[stack[heavy]]
        taker.sources[1] = giver.sources[0]
        giver.cutoff -= 1.0 - taker.cutoff
        if giver.cutoff < 1.0:
            stack[light - 1] = stack[heavy]
            heavy += 1
        else:
            light -= 1


@subroutine
def look_ahead(
    arcs: InArcs, entries: Array, first: Word, end: Word, bits: Word, state: Word
) -> None:
    """Ask for the arcs that the next picks will take, so that the waits for them overlap."""
    for k in range(first, end if len(arcs.sources) > CACHED_ARCS else first):
        node = arcs.nodes[entries[k] >> bits]
        state += STEP
        spot = min(uniform(state) * (node.rate if arcs.exclusive else node.degree), node.degree)
        if len(arcs.slots):
            prefetch(arcs.slots, node.start + np.uint32(spot))
        else:
            prefetch(arcs.sources, node.start + np.uint32(spot))


@subroutine
def pick(arcs: InArcs, start: Word, spot: float, hit: Word) -> Word:
    """The source of the arc that is picked `spot` arcs past `start`. A miss reads arc 0."""
    whole = np.uint32(spot)
    if len(arcs.slots) == 0:
        return np.uint64(arcs.sources[(start + whole) * hit])
    slot = arcs.slots[(start + whole) * hit]
    return np.uint64(slot.sources[np.uint64(spot - whole >= slot.cutoff)])


@subroutine
def poisson(rate: float, none: float, draw: float, state: Word) -> tuple[int, Word]:
    """The Poisson number at quantile `draw`; for a huge rate, by counting exponential gaps."""
    count = 0
    if rate < HUGE_RATE:
        mass = none
        while draw >= mass and mass > 0.0:
            draw -= mass
            count += 1
            mass *= rate / count
    else:
        clock = rate + math.log1p(-draw)
        while clock > 0.0:
            count += 1
            state += STEP
            clock += math.log1p(-uniform(state))
    return count, state
