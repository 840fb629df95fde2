"""RR sets under IC and LT, grown many at a time.

One search alone spends its time waiting: for memory, and after branches that no processor can
predict. So the searches share a queue, whose entries are ``node << bits | lane``, and the hot
loops have no such branch. They write every candidate, and move on only past those they keep.
Indices are unsigned, as numba tests every signed one for being negative.
"""

import math
from typing import Any, Literal, NamedTuple

import numpy as np

from .alias import COINS, InArcs, look_ahead, pick, poisson
from .common import NONE, ONE, STEP, Array, Word, kernel, prefetch, subroutine, uniform

WINDOW = 256  # queue entries whose picks are made together
MOST_BITS = 9  # a large network has longer waits to hide, and grows up to 512 sets together
FEW, MANY = 2**13, 2**15  # after a batch with fewer members the lanes double; with more, halve
PAUSE = 2**21  # arcs to read before Python gets a turn, to see to a time limit or Ctrl-C
WORD_BITS, BIT_MASK, HALF = np.uint64(6), np.uint64(63), np.uint64(32)

WHOLE, TRUNCATED, BLOCKED = 0, 1, 2  # what became of a set
PAUSED, FINISHED, CRAMPED = 0, 1, 2  # why `reverse_sets` returned
LANE = np.dtype([("size", np.int64), ("hazard", np.float64), ("fate", np.int64)])
# How far the work has come. Entries before `level` are `depth` arcs from their root, or nearer.
CURSOR = np.dtype(
    [(name, np.uint64) for name in ("state", "bits", "head", "level", "tail", "tallied", "read")]
    + [("depth", np.int64), ("done", np.int64)]
)


class Rules(NamedTuple):
    """Which sets are drawn. A set's hazard is the sum of its members' `hazards`, if there are any.

    A set of infinite hazard is blocked. One with `least` members and `enough` hazard is truncated.
    Neither is grown further.
    """

    steps: int  # the most arcs between a member and the root
    conditional: bool  # whether each root has at least one live arc
    hazards: Array
    least: int
    enough: float


class Space(NamedTuple):
    """Where sets grow. No result depends on its size."""

    seen: Array  # zero between batches; a bit for each possible entry, or else a hash table
    queue: Array
    room: int  # the rest of the queue is for what one `_grow` can add
    picks: Array
    tallies: Array
    members: Array
    large: Literal[True] | None  # None is a type of its own, so numba compiles it no hashing


@kernel
def reverse_sets(
    arcs: InArcs,
    space: Space,
    rules: Rules,
    roots: Array,
    starts: Array,
    fates: Array,
    cursor: Array,
) -> int:
    """Draw a set for each root, 2 ** bits at a time, while `members` has room for a batch.

    `starts` is zero at first. After a pause, a call with the same arguments goes on.
    """
    at, queue, pause = cursor[0], space.queue, cursor[0].read + np.uint64(PAUSE)
    while at.done < len(roots) and starts[at.done] + len(queue) <= len(space.members):
        done, bits, lanes = at.done, at.bits, 1 << np.int64(at.bits)
        batch, mask = min(lanes, len(roots) - done), (ONE << bits) - ONE
        hashed = len(arcs.nodes) * lanes > 64 * len(space.seen)
        homes = np.uint64(len(space.seen) - len(queue) if hashed else 0)
        if not at.tail:
            for lane in range(batch):
                root = np.uint64(roots[done + lane])
                space.picks[lane] = _announce(arcs, space, bits, homes, root, np.uint64(lane))
            for lane in range(batch):
                at.tail = _visit(space, homes, space.picks[lane], at.tail)
                tally = space.tallies[lane]
                tally.size, tally.hazard, tally.fate = 0, 0.0, WHOLE
            at.head, at.level, at.tallied, at.depth = NONE, at.tail, NONE, 0
        while True:
            if len(rules.hazards):
                _stop(space, rules, at)
            if at.head == at.level < at.tail:
                at.level, at.depth = at.tail, at.depth + 1
            if at.head == at.tail or at.depth >= rules.steps:
                break
            if at.tail > space.room:
                return CRAMPED
            if at.read > pause:
                return PAUSED
            _grow(arcs, space, rules, at, homes)

        # A counting sort by lane. Each of `ends` finishes where the next set starts.
        ends, tail, place = starts[done + 1 : done + 1 + batch], at.tail, starts[done]
        for k in range(tail):
            ends[queue[k] & mask] += 1
        for lane in range(batch):
            ends[lane], place = place, place + ends[lane]
            fates[done + lane] = space.tallies[lane].fate
        for k in range(tail):
            u, own, word = queue[k] >> bits, queue[k] & mask, _home(space, homes, queue[k])
            space.members[ends[own]] = u
            ends[own] += 1
            space.seen[word] = 0
            while space.large is not None and homes and space.seen[word + ONE]:
                word += ONE  # a hashed entry may lie further on
                space.seen[word] = 0
        at.done, at.tail, at.read = done + batch, NONE, at.read + tail
        if space.large is not None:
            at.bits = min(max(np.int64(bits) + int(tail < FEW) - int(tail > MANY), 0), MOST_BITS)
    return FINISHED


@subroutine
def _grow(arcs: InArcs, space: Space, rules: Rules, at: Any, homes: Word) -> None:
    """Find the live arcs into one window after another, until the queue has grown."""
    head, level, tail, depth, state, read = at.head, at.level, at.tail, at.depth, at.state, at.read
    picks, bits, mask, full = space.picks, at.bits, (ONE << at.bits) - ONE, tail + np.uint64(WINDOW)
    while head < tail < full and depth < rules.steps:
        end, count = min(level, head + np.uint64(WINDOW)), NONE
        conditional = rules.conditional and depth == 0
        if arcs.exclusive:  # LT: one pick falls anywhere up to `rate`, and may miss the arcs
            look_ahead(arcs, space.queue, head, end, bits, state)
            for k in range(head, end):
                node = arcs.nodes[space.queue[k] >> bits]
                state += STEP
                spot = min(
                    uniform(state) * (node.degree if conditional else node.rate), node.degree
                )
                hit = np.uint64(spot < node.degree)
                u = pick(arcs, node.start, spot, hit)
                picks[count] = _announce(arcs, space, bits, homes, u, space.queue[k] & mask)
                count += hit
            head = end
        else:  # IC: up to three picks wait; more, or coins, are rare and handled at once
            while head < end and tail < full:
                entry = space.queue[head]
                head += ONE
                node = arcs.nodes[entry >> bits]
                state += STEP
                draw = uniform(state)
                if conditional:
                    draw = node.none + draw * (1.0 - node.none)
                upto1 = node.none + node.one
                upto2 = upto1 + node.one * node.rate * 0.5
                upto3 = upto2 + node.one * node.rate * node.rate * (1 / 6)
                if draw < upto3:
                    picks[count] = picks[count + ONE] = picks[count + ONE + ONE] = entry
                    count += np.uint64(draw >= node.none) + np.uint64(draw >= upto1)
                    count += np.uint64(draw >= upto2)
                elif node.rate == COINS:
                    read += np.uint64(node.degree)
                    for k in range(node.start, node.start + node.degree):
                        state += STEP
                        if uniform(state) < arcs.weights[k if len(arcs.slots) else entry >> bits]:
                            u = np.uint64(arcs.sources[k])
                            tail = _visit(space, homes, u << bits | entry & mask, tail)
                else:
                    many, state = poisson(node.rate, node.none, draw, state)
                    read += np.uint64(2 * many)  # each was counted out, and then made
                    for _ in range(many):
                        state += STEP
                        u = pick(arcs, node.start, uniform(state) * node.degree, ONE)
                        tail = _visit(space, homes, u << bits | entry & mask, tail)
            look_ahead(arcs, picks, NONE, count, bits, state)
            for k in range(count):
                node = arcs.nodes[picks[k] >> bits]
                state += STEP
                u = pick(arcs, node.start, uniform(state) * node.degree, ONE)
                picks[k] = _announce(arcs, space, bits, homes, u, picks[k] & mask)
        for k in range(count):  # apart from the loops above, so that their loads all overlap
            tail = _visit(space, homes, picks[k], tail)
        read += count
        if head == level:
            level, depth = tail, depth + 1
    at.head, at.level, at.tail, at.depth, at.state, at.read = head, level, tail, depth, state, read


@subroutine
def _stop(space: Space, rules: Rules, at: Any) -> None:
    """Tally the new entries. Those that wait in a set that has stopped move behind the head."""
    queue, tallies, bits, mask = space.queue, space.tallies, at.bits, (ONE << at.bits) - ONE
    stopped = False
    for k in range(at.tallied, at.tail):
        lane = tallies[queue[k] & mask]
        lane.size += 1
        lane.hazard += rules.hazards[queue[k] >> bits]
        if lane.hazard == math.inf:
            lane.fate, stopped = BLOCKED, True
        elif (lane.size >= rules.least) & (lane.hazard >= rules.enough):
            lane.fate, stopped = TRUNCATED, True
    at.tallied = at.tail
    for k in range(at.head, at.tail if stopped else at.head):
        if tallies[queue[k] & mask].fate != WHOLE:
            place = k
            if k >= at.level:  # keep the two levels apart
                queue[at.level], queue[k], place = queue[k], queue[at.level], at.level
                at.level += ONE
            queue[at.head], queue[place] = queue[place], queue[at.head]
            at.head += ONE


@subroutine
def _announce(arcs: InArcs, space: Space, bits: Word, homes: Word, u: Word, lane: Word) -> Word:
    """The entry for node u. Asks for what a visit to it will read."""
    entry = u << bits | lane
    prefetch(space.seen, _home(space, homes, entry))
    prefetch(arcs.nodes, u)
    return entry


@subroutine
def _home(space: Space, homes: Word, entry: Word) -> Word:
    """Where to look in `seen`. If it is hashed, an entry starts from one of `homes` places."""
    if space.large is not None and homes:
        return (entry * STEP >> HALF) * homes >> HALF
    return entry >> WORD_BITS


@subroutine
def _visit(space: Space, homes: Word, entry: Word, tail: Word) -> Word:
    """Queue an entry unless it was seen, and return the queue's new end."""
    seen, word = space.seen, _home(space, homes, entry)
    if space.large is not None and homes:
        while (seen[word] != NONE) & (seen[word] != ~entry):
            word += ONE
        new, seen[word] = np.uint64(seen[word] == NONE), ~entry
    else:
        before, bit = seen[word], entry & BIT_MASK
        new, seen[word] = ~before >> bit & ONE, before | ONE << bit
    space.queue[tail] = entry
    return tail + new
