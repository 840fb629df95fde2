"""A sample of RR sets for a problem, in whichever form answers a question fastest."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import Floats, Seed, Vector
from .._kernels.misses import set_misses
from .._kernels.pairs import add_singles
from .._kernels.reverse import SPARED
from .._limits import limits
from .._running import checkpoint, one_blas_thread, progress
from ..lattice.box import Box, Units
from ..problem import Problem
from ..strategy import AttenuatedStrategy
from .hazards import Hazards
from .rr_sets import Chunk, Cutoff, Drawing
from .tables import MOST_ROWS, Tables, lattice_sums

MOST_SPARSE_ACTIONS = 32  # tables hold the rates in full


class Hits(NamedTuple):
    """Averages over the sets R, for one campaign x."""

    mean: float  # of p(R, x)
    square: float  # of p(R, x)²
    unseen_square: float  # of the square of the most that a cut set's missing members could add

    @classmethod
    def of(cls, misses: Floats, unseen: Floats, size: int) -> "Hits":
        """What some sets add to the averages over a sample of `size` sets."""
        return cls(*(float(v.sum()) / size for v in (1 - misses, (1 - misses) ** 2, unseen**2)))

    @property
    def unseen(self) -> float:
        """The most by which cutting sets short can have moved a mean, or a root mean square."""
        return self.unseen_square**0.5


class Sample:
    """Owns some RR sets, and their forms: lists of members, tables, and hazards by action.

    Nothing is drawn until it is needed, and a form that is not kept streams through.

    Parameters
    ----------
    problem, size, rng
        As for `SampledProfit`.
    even, cutoff
        As for `Drawing`. A set that was cut short counts with the members that were found, except
        in `hazards`, where it counts as hit.
    """

    def __init__(
        self,
        problem: Problem,
        size: int,
        rng: Seed,
        even: bool = False,
        cutoff: Cutoff | None = None,
    ) -> None:
        self.problem = problem
        self.drawing = Drawing(problem.model, problem.benefits, size, rng, even, cutoff)
        self.size = self.drawing.size
        self._kept: tuple[Tables, list[Floats]] | None = None

    @cached_property
    def sets(self) -> list[Chunk]:
        """The sets as lists of members, which serve any strategy."""
        return self.drawing.store()

    @cached_property
    def cut(self) -> NDArray[np.bool_]:
        """Which sets were cut short."""
        return np.concatenate([chunk.cut for chunk in self.sets])

    @cached_property
    def weights(self) -> Floats:
        """For how many sets each one stands, if the spared ones stand for the cut ones too."""
        spared = np.concatenate([chunk.fates for chunk in self.sets]) == SPARED
        return 1 + spared * (self.cut.sum() / max(spared.sum(), 1))

    def cut_but_missed(self, x: ArrayLike) -> float:
        """Roughly the share of sets that were cut, and that x would miss even when whole."""
        spared = self.weights > 1
        return float(self.cut.mean() * (self.misses(x)[spared].mean() if spared.any() else 1))

    def keep(self) -> None:
        """Draw now, and keep the form in which many campaigns are valued fastest."""
        if tables := self._tables(self.problem.box):
            what = f"the memory in bytes for {self.size:,} RR sets"
            limits.check("memory", 8 * int(tables.firsts[-1]) * self.size, what, "ask for fewer")
            self._kept = tables, [table for table, _ in self.drawing.map(tables.make)]
        else:
            _ = self.sets

    def batches(self, x: ArrayLike) -> Iterator[Floats]:
        """`misses`, some sets at a time."""
        if self._kept:
            rows = self._kept[0].rows(self.problem.check(x))
            return (table[rows].prod(axis=0) for table in self._kept[1])
        chances = self.problem.seed_probabilities(x)
        return (_misses(chunk, chances) for chunk in self.sets)

    def misses(self, x: ArrayLike) -> Floats:
        """For each set, the chance that x seeds none of its members."""
        return np.concatenate(list(self.batches(x)))

    def hits(self, x: Vector) -> Hits:
        """The averages for one campaign. The sets stream through."""
        chances = self.problem.seed_probabilities(x)

        def block(chunks: Iterator[Chunk]) -> Any:
            found = ((_misses(chunk, chances), chunk.cut) for chunk in chunks)
            return np.sum([Hits.of(r, r[cut], self.size) for r, cut in found], axis=0)

        return Hits(*np.sum(list(self.drawing.map(block)), axis=0).tolist())

    def compare(
        self, box: Box, reference: Vector | None, wanted: NDArray[np.bool_] | None = None
    ) -> tuple[Floats, Floats, Hits]:
        """The mean and mean square of p(R, x) - p(R, reference), as arrays over the box.

        With no reference they are those of p(R, x). Only the places that are `wanted` need be
        right. The `Hits` are the reference's, and their `unseen` holds for the whole box.
        """
        box.check_listable()
        limits.check(
            "memory", 200 * box.size, f"the memory in bytes to list {box.size:,} campaigns"
        )
        tables = self._tables(Box((0,) * len(box.upper), box.upper))
        if tables is None:
            return self._one_by_one(box, reference, wanted)

        def block(drawn: Iterator[Chunk]) -> list[Any]:
            table, cut = tables.make(drawn)
            r = None if reference is None else table[tables.rows(reference)].prod(axis=0)
            unseen = tables.worst_misses(table[:, cut], box)
            hits = Hits.of(np.ones(table.shape[1]) if r is None else r, unseen, self.size)
            return [*lattice_sums(tables.factors(table, box), r), np.array(hits)]

        totals: list[Any] = [0.0] * 3
        with one_blas_thread:
            for sums in self.drawing.map(block):
                totals = [total + part for total, part in zip(totals, sums, strict=True)]
        # The sums are in terms of misses: m = 1 - p(R, x) and r = 1 - p(R, reference).
        m, mm_less_2mr = (total.reshape(box.grid) / self.size for total in totals[:2])
        hits = Hits(*totals[2].tolist())
        r, rr = 1 - hits.mean, 1 - 2 * hits.mean + hits.square
        return r - m, np.maximum(mm_less_2mr + rr, 0), hits

    def hazards(self, lower: Units, upper: Units) -> Hazards:
        """The sets by action, for the units from `lower` to `upper`. Attenuated strategies only."""
        strategy = self.problem.strategy
        assert isinstance(strategy, AttenuatedStrategy)
        base = self.misses(lower) if lower.any() else np.ones(self.size)
        return Hazards.of(
            self.sets, self._rates, strategy.attenuation, lower, upper, base * ~self.cut
        )

    def reach(self) -> Floats:
        """For each action, a ceiling on the sets that any one unit hits, the cut ones aside."""
        counts = np.zeros(self.problem.network.num_nodes)
        for chunk in self.sets:
            checkpoint()
            add_singles(chunk.starts, chunk.members, 1.0 - chunk.cut, counts)
        return counts @ self._rates

    @cached_property
    def _rates(self) -> Any:
        from scipy.sparse import csr_array

        assert isinstance(self.problem.strategy, AttenuatedStrategy)
        return csr_array(self.problem.strategy.rates)

    def _tables(self, box: Box) -> Tables | None:
        strategy = self.problem.strategy
        if isinstance(strategy, AttenuatedStrategy) and has_tables(self.problem, box):
            return Tables(strategy, box)
        return None

    def _one_by_one(
        self, box: Box, reference: Vector | None, wanted: NDArray[np.bool_] | None
    ) -> tuple[Floats, Floats, Hits]:
        r = np.ones(self.size) if reference is None else self.misses(reference)
        mean, square, unseen = np.zeros(box.grid), np.zeros(box.grid), r[self.cut]
        places = np.argwhere(np.ones(box.grid) if wanted is None else wanted)
        for place in progress(map(tuple, places), "listing", len(places)):
            checkpoint()
            x = box.at(place)
            z = r - (m := self.misses(x))
            mean[place], square[place] = z.sum() / self.size, (z * z).sum() / self.size
            if len(unseen) and any(x):
                unseen = np.maximum(unseen, m[self.cut])
        return mean, square, Hits.of(r, unseen, self.size)


def has_tables(problem: Problem, box: Box) -> bool:
    """Whether the campaigns up to the box's upper end can be valued from tables."""
    strategy = problem.strategy
    if type(strategy) is not AttenuatedStrategy:  # a subclass may compute something else
        return False
    few = isinstance(strategy.rates, np.ndarray) or len(box.axes) <= MOST_SPARSE_ACTIONS
    return few and int(box.ends[1].sum()) + len(box.axes) <= MOST_ROWS


def _misses(chunk: Chunk, chances: Floats) -> Floats:
    misses = np.empty(len(chunk.fates))
    set_misses(chunk.starts, chunk.members, chances, misses)
    return misses
