"""The ceiling for seeds with refunds, against enumeration."""

import itertools

import numpy as np
import pytest
from awkward import Case
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import cpmlab as cpm
from cpmlab._running import deadline
from cpmlab.solvers import search
from cpmlab.solvers.overlaps import refunded_ceilings, tangent_plane
from cpmlab.solvers.relaxation import TangentBound

pytestmark = pytest.mark.filterwarnings("error")


@given(arrays(float, (8, 5), elements=st.floats(-3, 3)))
def test_the_plane_lies_above_every_choice_whatever_the_padding(numbers):
    upper, (scores, padding, z) = np.triu(abs(numbers[:5]), 1), numbers[5:]
    refunds, xs = upper + upper.T, np.array(list(itertools.product([0, 1], repeat=5)))
    height, gains = tangent_plane(refunds, scores, padding, z)
    assert (xs @ scores - (xs @ refunds * xs).sum(axis=1) <= height + xs @ gains + 1e-9).all()


def test_four_friends_by_hand():
    # Six sets, one for each pair. Any two seeds cover five, and the fractions cover six.
    height, gains = tangent_plane((1 - np.eye(4)) / 2, np.full(4, 3), np.zeros(4), np.full(4, 0.5))
    assert [height, *gains] == pytest.approx([2, 1.5, 1.5, 1.5, 1.5])


def rivals(seed):
    """Sure actions that overlap much: with twins, prices, both caps, and perhaps a free try."""
    rng, n, d = np.random.default_rng(seed), 30, 8
    rates = rng.permuted(np.tile(np.arange(d) < rng.choice([2, 2, 3]), (n, 1)), axis=1) * 1.0
    costs = rng.choice([0, 1, 3]) * rng.choice([[1] * d, 0.5 + rng.random(d)])
    if rng.random() < 0.3:
        rates[:, 1], costs[1] = rates[:, 2], costs[2]
    if seed % 4 == 0:
        rates[:, 0], costs[0] = rng.random(n) / 2, 0
    model = cpm.IndependentCascade(cpm.Network(range(n), range(5), range(1, 6)), 0.5)
    problem = cpm.Problem(model, cpm.AttenuatedStrategy(rates), [1] * d, costs, 0.5 + rng.random(n))
    budget = [None, None, costs.sum() * rng.uniform(0.2, 0.6)][rng.integers(3)]
    return problem, budget, [None, 2, 3, 4][rng.integers(4)]


def relaxed(seed, fee=0.0):
    """The tangents' result in a box, and the box's best value."""
    case = Case(seed, rivals, sizes=[20, 200])
    lower, upper = case.whole
    lower[0] = seed % 4 == 0  # the free try is bought, so sets are hit in part
    xs, spare = case.campaigns(lower, upper), case.caps[1]
    fee = 0 if spare is None else fee
    best = (case.values(xs, case.tilt) + fee * ((spare or 0) - xs.sum(axis=1))).max()
    bound = TangentBound(case.sample, 1 - case.q, case.tilt, fee)
    return case, bound.relax(lower, upper, case.cap, lower, best, best), best


def test_every_ceiling_against_enumeration():
    gains = []  # the share of the tangents' gap that the refunds close
    for seed in range(300):
        _, root, best = relaxed(seed, fee=seed % 3 / 2)
        ceilings = list(itertools.islice(refunded_ceilings(root.cover()), 4))
        assert all(best - 1e-9 <= ceiling < np.inf for ceiling in ceilings), seed
        if ceilings and root.bound > 1.02 * best:
            gains.append((root.bound - min(ceilings)) / (root.bound - best))
    assert len(gains) > 50
    assert np.median(gains) > 1 / 3


def test_there_are_no_refunds_for_units_that_may_fail():
    case = Case(0, rivals)
    bound = TangentBound(case.sample)
    assert bound.relax(*case.whole, case.cap, case.whole[0], 0, 0).cover is None


def test_a_time_limit_keeps_the_ceiling_so_far():
    case, root, best = relaxed(1)
    task = search.Task(case.sample, case.cap, 1 - case.q, case.tilt, best, best, 1)
    assert search._refunded(task, root.cover(), root.bound) < root.bound
    with deadline(1e-9):
        assert search._refunded(task, root.cover(), root.bound) == root.bound


def test_refunds_prove_more_of_cliques_than_fractions_can(monkeypatch):
    arcs = [(u, v) for u, v in itertools.permutations(range(60), 2) if u // 6 == v // 6]
    model = cpm.IndependentCascade(cpm.Network(range(60), *np.transpose(arcs)))
    picked = cpm.choose_seeds(model, 20, ratio=0.94, rng=0)
    monkeypatch.setattr(search, "refunded_ceilings", lambda cover: [])
    without = cpm.choose_seeds(model, 20, ratio=0.94, rng=0)
    assert without.guarantee < 0.94 <= picked.guarantee
