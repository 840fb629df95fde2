"""A ceiling on a sample's profit under the attenuated strategy, for any number of actions.

A set is hit with probability 1 - exp(-s), where s is the total hazard bought. Draw a tangent to
that curve at any point of contact, and follow the curve itself beyond it. The line that results
lies above the curve and is concave, so its rise under a sum of hazards is at most the sum of its
rises. Over all sets, that bounds the profit by a constant plus a gain for each unit bought, and
the best purchase of those is a knapsack.

Any points of contact give a true ceiling, so the search for good ones may stop at any time. It
takes primal-dual steps (Chambolle and Pock, 2011): units are bought in fractions where their
gains exceed their prices, and each point of contact follows the hazard that was bought.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats, Vector, number
from .._kernels import tangents
from .._kernels.hazards import SURE
from ..lattice.box import Box, Budget, Units
from ..oracles.hazards import Hazards
from ..oracles.sample import Sample
from ..oracles.sampled import SampledProfit
from .hypotheses import is_proved
from .overlaps import Cover
from .purchases import Offer, Plane

MOST_PASSES = 30  # over the whole sample; each gives a ceiling
STEPS = 15  # between two passes, on the actions that matter
NEAR = 0.9  # an action matters if a unit of it earns this share of its price
# Steps tend to settle if the product of these two sizes is at most 1, and bolder ones often do.
STRIDE, PACE = 4.0, 0.25  # of units, and of contacts
BOLD_PACE = 0.7  # for seeds, until a pass gains little
PRECISION = 0.03  # the share of the gap that is not worth another pass


class Relaxed(NamedTuple):
    """What `TangentBound.relax` found in a box."""

    bound: float
    levels: Floats  # the fractional campaign near which the tangents touch
    mean_square: float  # of p - q there
    least_value: float  # the plain profit of the box's lower end
    lower: Units  # outside the box from here
    upper: Units  # to here, no campaign has a value above `enough`
    hazards: Any  # of the actions that matter
    prices: Floats  # what a unit of each of those takes from the caps, in terms of profit
    toll: float  # all campaigns but the lower end lie this far below `bound`, as no unit pays
    cover: Callable[[], Cover] | None  # the same problem for `refunded_ceilings`, if it is of seeds


class TangentBound:
    """A `relaxation` for `branch_and_bound`: a ceiling on a sample's profit in any box.

    Parameters
    ----------
    f
        The sample, for a problem with an `AttenuatedStrategy`. A set that was cut short counts
        as hit by every campaign.
    reference, tilt
        With a `tilt` κ of up to 1/4, each set counts as p + κ(p - q)² instead of p, where
        1 - q is its entry in `reference`.
    fee
        Under a cap on the units, each unit that is not bought counts as this much profit.

    Examples
    --------
    >>> from cpmlab import Box, Budget, SampledProfit, exhaustive
    >>> from cpmlab.examples import cafe
    >>> f, box = SampledProfit(cafe(), 1000, rng=0), Box((0, 0), (6, 6))
    >>> best = exhaustive(f, box).value
    >>> ceiling, x = TangentBound(f)(box, Budget(box, None, None), enough=best)
    >>> best <= ceiling < 1.1 * best
    True
    """

    def __init__(
        self,
        f: SampledProfit | Sample,
        reference: Floats | None = None,
        tilt: float = 0.0,
        fee: float = 0.0,
    ) -> None:
        self.sample = f.sample if isinstance(f, SampledProfit) else f
        if not is_proved(self.sample.problem):
            raise ValueError("TangentBound needs a problem whose strategy is an AttenuatedStrategy")
        self.reference = np.ones(self.sample.size) if reference is None else reference
        self.tilt = number(tilt, "tilt", 0, 0.25, "[]")
        self.fee = number(fee, "fee")
        self.worth = self.sample.problem.total_benefit / self.sample.size  # of one set
        self.work = 0  # the hazards that were read, as a measure of time
        self._contacts: Floats | None = None  # where the last box left them

    def __call__(self, box: Box, cap: Budget, enough: float) -> tuple[float, Vector]:
        """The ceiling, and a campaign worth trying. It stops at a ceiling that is low `enough`."""
        lower, upper = box.ends
        found = self.relax(lower, upper, cap, lower, enough, max(enough, 0))
        return found.bound, tuple(found.levels.round().astype(int).tolist())

    def first_gains(self, lower: Units, upper: Units) -> Floats:
        """What one unit adds to the spread of `lower`, for each action that can have one."""
        hazards = self.sample.hazards(lower, upper)
        _, gains = self._score(hazards, self._sets(hazards), np.ones_like(hazards.actions), 0.0)
        return gains[:, 0]

    def relax(
        self, lower: Units, upper: Units, cap: Budget, start: Any, enough: float, floor: float
    ) -> Relaxed:
        """Lower the ceiling from tangents at `start`, until it is `enough` or has settled.

        It has settled when little is left to gain beside its height above `floor`.
        """
        costs, hazards = self.sample.problem.costs, self.sample.hazards(lower, upper)
        sets, actions = self._sets(hazards), hazards.actions
        widths = (upper - lower)[actions]
        _, alone = self._score(hazards, sets, np.searchsorted(hazards.lots, widths), self.tilt)
        offer = Offer.of(hazards, alone, widths, costs[actions] + self.fee, cap, lower)
        shares = np.clip((start - lower)[actions][offer.owners] - offer.ranks, 0, 1.0)
        with np.errstate(divide="ignore"):
            bought = -np.log(hazards.base)
        if self._contacts is None:
            sets["contact"] = 1.5
            self._move(hazards, sets, offer, shares, pace=1e9)
        else:
            sets["contact"] = np.clip(self._contacts - bought, 0, tangents.FAR)
        spent = (costs * lower).sum()
        constant = self.worth * (1 - self.reference).sum() - spent
        if self.fee:  # without one, there need be no cap on the units
            constant += self.fee * cap.spare(lower)

        bound, stalls, matters = math.inf, 0, np.zeros(len(actions), bool)
        sure = hazards.values.min(initial=SURE) >= SURE
        pace = BOLD_PACE if sure else PACE
        for passes in range(1, MOST_PASSES + 1):
            height, scores = self._score(hazards, sets, offer.depths, self.tilt)
            gains = offer.gains(scores)
            top, prices = offer.best(gains)
            near = gains + offer.costs > NEAR * (offer.costs + prices[offer.owners])
            matters[offer.owners[near | (shares > 0)]] = True
            before, new = bound, Plane(constant + height, gains, top, prices)
            if passes == 1 or new.ceiling < bound:
                lowest: Plane = new
            else:  # the steps overshot, as they do among users who are nearly interchangeable
                lowest = offer.between(lowest, new, matters)
            bound = lowest.ceiling

            little = PRECISION * (bound - floor)
            stalls = stalls + 1 if before - bound <= little else 0
            pace = min(pace, PACE) if stalls else pace
            if stalls and top > bound - floor and pace > PACE / 50:  # the steps swing wildly
                pace, stalls = pace / 4, 0
            at_rest = max(top - (gains * shares).sum(), new.ceiling - bound) <= little
            settled = stalls >= (1 if at_rest else 4)
            if bound <= enough or settled or passes == MOST_PASSES or not matters.any():
                break
            self._step(hazards.only(matters), sets, offer, matters, shares, pace)

        self._contacts = np.minimum(sets["contact"] + bought, tangents.FAR)
        levels = lower.astype(float)
        levels[actions] += np.bincount(offer.owners, shares, len(actions))
        # To go against a unit's margin takes that much from the ceiling.
        margins = lowest.gains - lowest.prices[offer.owners]
        least, most, slack = lower.copy(), upper.copy(), max(bound - enough, 0)
        owners, units = actions[offer.owners], lower[actions][offer.owners] + offer.ranks
        np.maximum.at(least, owners[margins > slack], units[margins > slack] + 1)
        np.minimum.at(most, owners[margins < -slack], units[margins < -slack])
        matters |= (start > lower)[actions] | self._promising(hazards, sets.copy(), offer, shares)
        value = self.worth * (1 - hazards.base * self.sample.weights).sum() - spent
        seeds = sure and widths.max(initial=0) == 1
        cover = partial(self._cover, constant, hazards, sets, offer, shares) if seeds else None
        hazards = hazards.only(matters)
        square = self._mean_square(
            hazards, sets[hazards.sets], offer.only(matters), shares[matters[offer.owners]]
        )
        toll = 0.0 if len(shares) else min(costs[actions] - alone[:, 0], default=0.0)
        found = float(bound), levels, square, value, least, most, hazards
        return Relaxed(*found, prices[matters] + self.fee, float(toll), cover)

    def _step(
        self,
        hazards: Hazards,
        every: Any,
        offer: Offer,
        matters: NDArray[np.bool_],
        shares: Floats,
        pace: float,
    ) -> None:
        """Some steps on the actions that matter, which change `shares` and the contacts."""
        sets, own = every[hazards.sets], matters[offer.owners]
        offer, now = offer.only(matters), shares[own]
        steps = STRIDE / offer.alone
        for _ in range(STEPS):
            gains = offer.gains(self._score(hazards, sets, offer.depths, self.tilt)[1])
            before, now = now, offer.nearest(now + steps * gains, steps)
            self._move(hazards, sets, offer, 2 * now - before, pace)
        every[hazards.sets], shares[own] = sets, now

    def _promising(
        self, hazards: Hazards, sets: Any, offer: Offer, shares: Floats
    ) -> NDArray[np.bool_]:
        """The actions that add most to all that is bought. The steps may miss them in a tie."""
        sets["contact"] = tangents.FAR
        self._move(hazards, sets, offer, (shares > 1e-3).astype(float), pace=1e9)
        gains = offer.gains(self._score(hazards, sets, offer.depths, 0.0)[1])
        best = np.flatnonzero(gains > 0)
        best = best[np.argsort(-gains[best], kind="stable")[: 20 + np.count_nonzero(shares)]]
        return np.bincount(offer.owners[best], minlength=len(hazards.actions)) > 0

    def _cover(
        self, constant: float, hazards: Hazards, sets: Any, offer: Offer, shares: Floats
    ) -> Cover:
        """A set that is hit at all is hit for sure, so it has only two values."""
        leads = self.reference - hazards.base, self.reference
        missed, hit = (self.worth * (lead + self.tilt * lead**2) for lead in leads)
        # Rounded, so that a giant set pays nothing, and its many pairs need not be looked at.
        bounties = (np.exp(-sets["contact"]) * (1 + sets["contact"])).round(4)
        return Cover(constant + missed.sum(), hazards, hit - missed, bounties, offer, shares)

    def _mean_square(self, hazards: Hazards, sets: Any, offer: Offer, shares: Floats) -> float:
        """How fast the value of `shares` rises with the tilt."""
        values = []
        for tilt in 0.0, 0.25:
            height, scores = self._score(hazards, sets, offer.depths, tilt)
            values.append(height + (offer.gains(scores) * shares).sum())
        return max(4 * (values[1] - values[0]) / self.sample.problem.total_benefit, 0)

    def _sets(self, hazards: Hazards) -> Any:
        sets = np.zeros(self.sample.size, tangents.SET)
        sets["base"], sets["reference"] = hazards.base, self.reference
        return sets

    def _score(
        self, hazards: Hazards, sets: Any, depths: Units, tilt: float
    ) -> tuple[float, Floats]:
        """The tangents' height at the box's lower end, and each lot's gain in spread."""
        self.work += hazards.values.size + 4 * len(sets) + 30_000  # the last, for the call

        def block(entries: tuple[Any, ...], own: slice) -> tuple[float, Floats]:
            scores = np.zeros((len(hazards.actions), len(hazards.lots) - 1))
            return tangents.score(*entries, depths, sets[own], tilt, scores), scores

        heights, scores = zip(*hazards.map(block), strict=True)
        return self.worth * sum(heights), self.worth * sum(scores[1:], scores[0])

    def _move(self, hazards: Hazards, sets: Any, offer: Offer, shares: Floats, pace: float) -> None:
        amounts = offer.amounts(shares)
        depths = np.zeros_like(offer.depths)
        np.maximum.at(depths, offer.owners[shares != 0], offer.lots[shares != 0] + 1)
        hazards.map(
            lambda entries, own: tangents.move_contacts(*entries, amounts, depths, sets[own], pace)
        )
