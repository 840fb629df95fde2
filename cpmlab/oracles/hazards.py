"""RR sets by action, for the attenuated strategy with any number of actions.

A unit's hazard for a set is minus the log of its chance to miss the set. Hazards add up, and a
set with a total of s is missed with probability exp(-s). Only those that are not zero are kept.

An action with many units would have too many hazards, so its later units come in lots. Of a lot,
only the first unit's hazard is kept, and each next unit counts as η times the one before. That is
never too little, since -ln(1 - ηr) ≤ -η ln(1 - r), and it is very near when r is small.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats
from .._kernels import hazards as kernels
from .._kernels.common import group
from .._limits import limits
from .._running import checkpoint, in_order
from ..lattice.box import Units
from .rr_sets import Chunk

MOST_LOTS = 12
T = TypeVar("T")


@dataclass(frozen=True)
class Hazards:
    """Set s has the entries from ``starts[s]`` to ``starts[s + 1]``, one for each action in it."""

    sets: Units  # which sets of the sample these are
    base: Floats  # for each set, the chance that the box's lower end misses it; 0 if it is cut
    starts: Units
    columns: NDArray[np.int32]  # for each entry, its place in `actions`
    values: Floats  # for each entry and lot, the hazard of the lot's first unit
    actions: Units
    lots: Units  # lot k holds the units from lots[k] to lots[k + 1], counted from the lower end
    attenuation: float

    @classmethod
    def of(
        cls,
        chunks: list[Chunk],
        rates: Any,
        attenuation: float,
        lower: Units,
        upper: Units,
        base: Floats,
    ) -> "Hazards":
        """From lists of members, and `rates` in compressed rows."""
        actions = np.flatnonzero(upper > lower)
        if len(actions) < len(upper):
            rates = rates[:, actions]
        lots = _lots(max(int((upper - lower).max()), 1))
        rows, columns = rates.indptr.astype(np.int64), rates.indices.astype(np.int32)
        widths, most = np.diff(rates.indptr), 0
        if (touched := widths > 0).mean() < 0.5:
            chunks = list(in_order(partial(_among, chunks, touched), len(chunks)))
        for chunk in chunks:
            ends = np.r_[0, widths.take(chunk.members).cumsum(dtype=np.int64)][chunk.starts]
            most += int(np.minimum(np.diff(ends), len(actions))[~chunk.cut].sum())
        # Besides these: the lists of members, and the working copies that a search makes.
        needed = 1.5 * (most + len(columns)) * 8 * len(lots) + 100 * len(base)
        limits.check("memory", needed, f"the memory in bytes to search {len(base):,} RR sets")

        chances = (attenuation ** lower[actions])[columns] * rates.data
        with np.errstate(divide="ignore"):
            table = np.minimum(
                -np.log1p(-np.outer(chances, attenuation ** lots[:-1])), kernels.SURE
            )
        starts, latest = np.zeros(len(base) + 1, np.int64), np.full(len(actions), -1)
        out, done = (np.empty(most, np.int32), np.empty((most, len(lots) - 1))), 0
        for firsts, members, fates in chunks:
            checkpoint()
            own = base[done : done + len(fates)]
            kernels.collect(firsts, members, own, rows, columns, table, latest, starts[done:], *out)
            done += len(fates)
        columns, values = out[0][: starts[-1]], out[1][: starts[-1]]
        return cls(np.arange(done), base, starts, columns, values, actions, lots, attenuation)

    def map(self, work: Callable[[tuple[Any, ...], slice], T]) -> list[T]:
        """`work` for each of a few blocks of sets, on threads."""
        return list(in_order(lambda k: work(*self._blocks[k]), len(self._blocks)))

    @cached_property
    def _blocks(self) -> list[tuple[tuple[Any, ...], slice]]:
        """What the kernels read: the entries, each lot's weight, and how many lots are single."""
        spans = np.bincount(*self.locate(np.arange(self.lots[-1])))
        shared = self.columns, self.values, spans, int((np.diff(self.lots) == 1).cumprod().sum())
        # A block may need an array over all actions, so it must hold far more entries than that.
        count = min(len(self.columns) // (2**17 + 16 * len(self.actions)) // 2 * 2, 16) or 1
        ends = np.linspace(0, len(self.sets), count + 1).astype(int).tolist()
        return [((self.starts[a : b + 1], *shared), slice(a, b)) for a, b in pairwise(ends)]

    def locate(self, ranks: Units) -> tuple[Units, Floats]:
        """The lot of each unit, and its hazard as a share of that of the lot's first unit."""
        lots = np.searchsorted(self.lots, ranks, side="right") - 1
        return lots, self.attenuation ** (ranks - self.lots[lots])

    def by_action(self) -> tuple[Units, NDArray[np.uint32], Floats]:
        """The entries in order of action: where each action's start, their sets, values by lot."""
        starts, order = group(self.columns, len(self.actions))
        sets = np.repeat(np.arange(len(self.sets), dtype=np.uint32), np.diff(self.starts))
        return starts, sets[order], self.values.take(order, axis=0).T.copy()

    def only(self, keep: NDArray[np.bool_]) -> "Hazards":
        """The same for some of `actions`, without the sets that none of them touches."""
        numbers = np.where(keep, np.cumsum(keep) - 1, -1).astype(np.int32)
        sets, starts = np.empty((2, len(self.sets) + 2), np.int64)
        entries = np.empty(len(self.columns) + 1, np.int64)
        count = kernels.narrow(self.starts, self.columns, numbers, sets, starts, entries)
        sets, entries = sets[:count], entries[: starts[count]]
        return replace(
            self,
            sets=self.sets[sets],
            base=self.base[sets],
            starts=starts[: count + 1],
            columns=numbers.take(self.columns[entries]),
            values=self.values.take(entries, axis=0),
            actions=self.actions[keep],
        )


def _among(chunks: list[Chunk], users: NDArray[np.bool_], k: int) -> Chunk:
    """Chunk k with only those members who are among `users`."""
    starts, members, fates = chunks[k]
    ends, kept = np.zeros_like(starts), np.empty(len(members) + 1, np.uint32)
    kernels.sift(starts, members, users, ends, kept)
    return Chunk(ends, kept[: ends[-1]].copy(), fates)


def _lots(units: int) -> Units:
    """Single units if there are few; else lots that start single, and grow by a steady factor."""
    ends = np.arange(1, units + 1) if units <= MOST_LOTS else np.geomspace(1, units, MOST_LOTS)
    return np.unique(np.r_[0, 1, min(units, 2), ends.round()]).astype(np.int64)
