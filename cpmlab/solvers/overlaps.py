"""A lower ceiling for seeds, which takes back some of what sets pay twice.

The tangents let a set pay its bounty to every seed in it. If it holds j seeds and could hold at
most J, then a refund of 2 / J bounties for each pair of them still leaves it one whole bounty. So
the profit is at most a constant, plus each seed's score, less x'Wx for a table W of refunds.

For whole seeds x² = x. So any padding may be added to both W's diagonal and the scores. With
enough padding the whole is concave, and lies below its tangent plane at any fractions. That is
again a constant plus a gain for each seed.

Any bounties, fractions and sufficient padding give a true ceiling. Good ones solve a semidefinite
program, for which the steps here follow the mixing method (Wang, Chang and Kolter, 2017).
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._checks import Floats
from .._running import checkpoint
from .purchases import Offer

MOST_RIVALS = 1200  # the table of refunds is dense, and its least eigenvalue is needed
MOST_PASSES = 12
STEPS = 50  # of the fractions, between two passes
PACE = 1.5  # of the bounties
RANK = 8  # the directions in which the seeds may stray from their fractions


class Cover(NamedTuple):
    """A profit that is `base`, plus the coins of the sets that are hit, less the units' costs."""

    base: float
    table: Any  # sparse: a row for each set, with a 1 for each unit of `offer` that surely hits it
    coins: Floats
    bounties: Floats  # to start from, as shares of the coins
    offer: Offer  # with one unit for each action
    shares: Floats  # the fractions to start from


def refunded_ceilings(cover: Cover) -> Iterator[float]:
    """Ceilings on the profit within the offer's caps. They tend to fall, but need not."""
    base, table, coins, bounties, offer, shares = cover
    bounties = bounties.copy()
    rivals = shares > 1e-3  # only pairs of these get refunds
    points = np.random.default_rng(0).normal(0, 0.1, (len(shares), RANK))
    points[:, 0] = shares
    for _ in range(MOST_PASSES):
        checkpoint()
        if not 1 < rivals.sum() <= MOST_RIVALS:
            return
        own = table[:, rivals]
        shared = np.flatnonzero(np.diff(own.indptr) > 1)
        own = own[shared]
        sizes = np.diff(own.indptr)
        most = np.minimum(sizes, max(offer.spare, 1))
        paid = coins * bounties
        refunds = (own.T @ own.multiply((paid[shared] / most)[:, None]).tocsr()).toarray()
        np.fill_diagonal(refunds, 0)

        gains = paid @ table - offer.costs
        top, prices = offer.best(gains)
        purse = top - np.maximum(gains - prices, 0).sum()  # what the caps are worth at the prices
        near, padding = _settle(refunds, gains[rivals], prices[rivals], purse, points[rivals])
        points[rivals], z = near, near[:, 0]
        height, gains[rivals] = tangent_plane(refunds, gains[rivals], padding, z)
        top, prices = offer.best(gains)
        yield float(base + (coins - paid).sum() + height + top)

        # The refunds lower the prices, so that more units may pay. They must give refunds too.
        rivals |= gains > 0.999 * prices
        sums = own @ near
        loads, pairs = sums[:, 0], (sums**2).sum(axis=1) - sums[:, 0]
        moved = bounties[shared] + PACE * (1 - loads + pairs / most) / sizes
        bounties[shared] = moved.clip(0, 1)


def tangent_plane(
    refunds: Floats, scores: Floats, padding: Floats, z: Floats
) -> tuple[float, Floats]:
    """A height and gains that bound ``scores @ x - x @ refunds @ x`` for all x of 0s and 1s."""
    least = np.linalg.eigvalsh(refunds + np.diag(padding))[0]
    padding = padding - least + 1e-10 * (refunds.sum(axis=1) + abs(padding)).max()  # for rounding
    slopes = refunds @ z + padding * z
    return z @ slopes, scores + padding - 2 * slopes


def _settle(
    refunds: Floats, scores: Floats, prices: Floats, purse: float, points: Floats
) -> tuple[Floats, Floats]:
    """Move the points towards the highest refunded profit. Returns them, and the padding.

    Each seed is a point on a sphere from pole 0 to pole 1. Its first coordinate is its fraction,
    and the product of two points stands for both being chosen. At each step, a point goes where
    its score pulls it and its rivals push it. The fractions must cost at most `purse`.
    """
    from scipy.optimize import brentq

    centre = np.eye(RANK)[0] / 2
    inertia = refunds.sum(axis=1) / 2 + 1e-9 * abs(scores).max()
    for _ in range(STEPS):
        checkpoint()
        pulls = 2 * (inertia[:, None] * (points - centre) - refunds @ points)
        along, across = pulls[:, 0] + scores, np.linalg.norm(pulls[:, 1:], axis=1) + 1e-6 * inertia

        def excess(factor: float, along: Floats = along, across: Floats = across) -> float:
            net = along - factor * prices
            return prices @ (1 + net / np.hypot(net, across)) / 2 - purse

        factor = 0.0
        if excess(0) > 0:
            factor = brentq(excess, 0, 2, xtol=1e-7) if excess(2) < 0 else 2
        pulls[:, 0] = along - factor * prices
        strengths = np.hypot(pulls[:, 0], across)
        points = centre + pulls / (2 * strengths[:, None])
    return points, strengths - inertia
