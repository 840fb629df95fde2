"""A lower ceiling for seeds, which takes back some of what sets pay twice.

The tangents let a set pay its bounty to every seed in it. If it can hold at most J seeds, then a
refund of 2 / J bounties from each pair of them still leaves one whole bounty paid. So the profit
is at most a constant, plus each seed's score, less x'Wx for a table W of refunds.

For whole seeds x² = x, so any padding may be added to both W's diagonal and the scores. With
enough of it the sum is concave, and lies below its tangent plane at any fractions. That is again
a constant plus a gain for each seed.

Any bounties, fractions and padding lead to a true ceiling. The best ones solve a semidefinite
program, for which the steps here adapt the mixing method (Wang, Chang and Kolter, 2017).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._checks import Floats
from .._kernels.pairs import add_pairs, add_singles, sum_points
from .._running import checkpoint
from ..oracles.hazards import Hazards
from .purchases import Offer

MOST_RIVALS = 1200  # the table of refunds is dense, and its least eigenvalue is needed
MOST_PASSES = 30  # over the sample; each gives a ceiling
STEPS = 50  # of the points, between two passes
PACE = 1.5  # of the bounties
RANK = 8  # the coordinates of a point


class Cover(NamedTuple):
    """A profit that is `base`, plus the coins of the sets that are hit, less the units' costs."""

    base: float
    hazards: Hazards  # each action has one unit, which surely hits its sets
    coins: Floats
    bounties: Floats  # to start from, as shares of the coins
    offer: Offer
    shares: Floats  # the fractions to start from


def refunded_ceilings(cover: Cover) -> Iterator[float]:
    """Ceilings on the profit within the offer's caps. They tend to fall, but need not."""
    base, hazards, coins, bounties, offer, shares = cover
    bounties, own, rivals = bounties.copy(), None, shares > 1e-3  # only rivals give refunds
    points = np.random.default_rng(0).normal(0, 0.1, (len(shares), RANK))
    points[:, 0] = shares
    for _ in range(MOST_PASSES):
        checkpoint()
        if not 1 < (count := rivals.sum()) <= MOST_RIVALS:
            return
        if own is None or len(own.actions) < count:
            own = hazards.only(np.isin(np.arange(len(hazards.actions)), offer.owners[rivals]))
        sizes = np.diff(own.starts)
        most = np.minimum(sizes, max(offer.spare, 1))
        paid, scores, refunds = coins * bounties, np.zeros(len(offer.depths)), np.zeros([count] * 2)
        add_singles(hazards.starts, hazards.columns, paid, scores)
        add_pairs(own.starts, own.columns, paid[own.sets] / most, refunds)
        gains, refunds = scores[offer.owners] - offer.costs, refunds + refunds.T

        top, prices = offer.best(gains)
        purse = top - np.maximum(gains - prices[offer.owners], 0).sum()  # the caps, at the prices
        prices = prices[offer.owners[rivals]]
        moved, padding = _settle(refunds, gains[rivals], prices, purse, points[rivals])
        height, gains[rivals] = tangent_plane(refunds, gains[rivals], padding, moved[:, 0])
        top, prices = offer.best(gains)
        yield float(base + (coins - paid).sum() + height + top)

        # A set raises its bounty if the points would draw less than one from it, after refunds.
        loads, squares = np.zeros((2, len(sizes)))
        sum_points(own.starts, own.columns, moved, loads, squares)
        excess = loads - (squares - loads) / most - 1
        bounties[own.sets] = np.clip(bounties[own.sets] - PACE * excess / sizes, 0, 1)
        points[rivals] = moved
        rivals |= gains > 0.999 * prices[offer.owners]  # the refunds have lowered the prices


def tangent_plane(
    refunds: Floats, scores: Floats, padding: Floats, z: Floats
) -> tuple[float, Floats]:
    """A height and gains that bound ``scores @ x - x @ refunds @ x`` for all x of 0s and 1s."""
    rounding = 1e-10 * (refunds.sum(axis=1) + abs(padding)).max()
    padding = padding - np.linalg.eigvalsh(refunds + np.diag(padding))[0] + rounding
    slopes = refunds @ z + padding * z
    return z @ slopes, scores + padding - 2 * slopes


def _settle(
    refunds: Floats, scores: Floats, prices: Floats, purse: float, points: Floats
) -> tuple[Floats, Floats]:
    """Move the points towards the highest refunded profit. Returns them, and the padding.

    Each seed is a point on the sphere whose poles are 0 and (1, 0, 0, ...). Its first coordinate
    is its fraction, and the product of two points stands for both being chosen. At each step a
    point goes where its score pulls it and its rivals push it. How hard they do is its padding.
    """
    centre = np.eye(RANK)[0] / 2
    inertia = refunds.sum(axis=1) / 2 + 1e-9 * abs(scores).max() + 1e-100
    for _ in range(STEPS):
        checkpoint()
        pulls = 2 * (inertia[:, None] * (points - centre) - refunds @ points)
        across = np.linalg.norm(pulls[:, 1:], axis=1) + 1e-6 * inertia
        pulls[:, 0] = _less_prices(pulls[:, 0] + scores, across, prices, purse)
        strengths = np.hypot(pulls[:, 0], across)
        points = centre + pulls / (2 * strengths[:, None])
    return points, strengths - inertia


def _less_prices(along: Floats, across: Floats, prices: Floats, purse: float) -> Floats:
    """The pulls towards 1, less that multiple of the prices at which the fractions cost `purse`."""
    from scipy.optimize import brentq

    def excess(factor: float) -> float:
        net = along - factor * prices
        return float(prices @ (1 + net / np.hypot(net, across))) / 2 - purse

    if excess(0) <= 0:
        return along
    return along - prices * (2 if excess(2) >= 0 else brentq(excess, 0, 2, xtol=1e-7))
