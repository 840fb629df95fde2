"""A search of a few of the actions must still give a ceiling on them all."""

import numpy as np
import pytest
from awkward import Case, hit_chances, members
from scipy import sparse

import cpmlab as cpm
from cpmlab.lattice.box import Budget
from cpmlab.oracles.rr_sets import Cutoff
from cpmlab.oracles.sample import Sample
from cpmlab.solvers import search
from cpmlab.solvers.relaxation import TangentBound

pytestmark = pytest.mark.filterwarnings("error")


def test_reach_bounds_what_a_first_unit_hits_and_is_exact_for_seeds():
    for seed in range(100):
        case = Case(seed)
        firsts = np.eye(len(case.problem.bounds), dtype=int)
        hits = hit_chances(case.problem.strategy, case.sets, firsts).sum(axis=1)
        assert (hits <= case.sample.reach() + 1e-12).all(), seed

    model, n = cpm.IndependentCascade(cpm.load_dataset("lesmis"), 0.3), 77
    problem = cpm.Problem(model, cpm.AttenuatedStrategy(sparse.eye_array(n)), [1] * n, 0)
    sample = Sample(problem, 500, 0, cutoff=Cutoff(10, np.full(n, 40.0)))
    whole = [own for own, cut in zip(members(sample), sample.cut, strict=True) if not cut]
    assert 0 < len(whole) < 500
    assert sample.reach().tolist() == np.bincount(np.concatenate(whole), minlength=n).tolist()


def crowd(seed):
    """Nine actions, some with two units and some free, under a cap on the units."""
    rng, n = np.random.default_rng(seed), 9
    arcs = np.argwhere((rng.random((n, n)) < 0.15) & ~np.eye(n, dtype=bool))
    model = cpm.IndependentCascade(cpm.Network(range(n), *arcs.T), rng.choice([0.2, 1]))
    rates = np.diag(rng.choice([0.3, 1, 1], n)) if seed % 2 else rng.random((n, n)) ** 12
    costs = rng.choice([0, 0.2, 2], n) * rng.integers(2)
    strategy = cpm.AttenuatedStrategy(rates, rng.choice([0.5, 1]))
    return cpm.Problem(model, strategy, 1 + (rng.random(n) < 0.2), costs), None, rng.integers(1, 5)


def test_every_shortlists_ceiling_against_enumeration(monkeypatch):
    needed = 0  # cases in which the best campaign is not on the shortlist
    for seed in range(500):
        monkeypatch.setattr(search, "SHORTLIST", [0.01, 0.09, 0.155][seed % 3])
        case = Case(seed, crowd)
        xs, lower = case.campaigns(*case.whole), case.whole[0]
        values, chosen = case.values(xs, case.tilt), case.chosen * (seed % 5 == 0)
        best = values.max()
        task = search.Task(case.sample, case.cap, 1 - case.q, case.tilt, best - 0.1, best, 8)
        for short, fee in search._shortlists(task, *case.whole, chosen):
            bound = TangentBound(case.sample, task.misses, case.tilt, fee)
            ceiling = bound.relax(lower, short, case.cap, chosen, best, task.floor).bound
            assert best - 1e-9 <= ceiling, seed
            assert (chosen <= short).all(), seed
            needed += values[(xs <= short).all(axis=1)].max() < best - 1e-6
        found = search.search_attenuated(task, *case.whole, chosen)
        assert best - 1e-9 <= found.bound, seed
        assert case.cap.allows(found.x), seed
    assert needed > 200


def searched(model, k):
    """The search for k seeds, with each user the root of 50 sets; and its first list's length."""
    n = model.network.num_nodes
    problem = cpm.Problem(model, cpm.AttenuatedStrategy(sparse.eye_array(n)), [1] * n, 0)
    sample, cap = Sample(problem, 50 * n, 0, even=True), Budget(problem.box, None, None, k)
    task, (lower, upper) = search.Task(sample, cap, np.ones(50 * n), 0, 0, 0, 1), problem.box.ends
    first, _ = next(search._shortlists(task, lower, upper, lower))
    return search.search_attenuated(task, lower, upper, lower), first.sum()


def test_a_shortlist_that_holds_only_rivals_is_lengthened(monkeypatch):
    # Forty hubs share one audience and thirty another, so one hub of each kind is enough. The next
    # best seeds win two users each, and no shortlist of the 45 greatest holds them.
    arcs = [(u, v) for u in range(40) for v in range(100, 140 + 20 * (u == 0))]
    arcs += [(u, v) for u in range(40, 70) for v in range(170, 200)]
    arcs = np.array(arcs + [(u, u + 1) for u in range(70, 90, 2)])
    model = cpm.IndependentCascade(cpm.Network(range(400), *arcs.T), 1)
    monkeypatch.setattr(search, "SHORTLIST", 3)
    found, _ = searched(model, 5)
    assert cpm.simulated_spread(model, np.flatnonzero(found.x), 1, rng=0) == 61 + 31 + 3 * 2
    assert found.bound == pytest.approx(98, rel=0.02)


def test_the_shortlist_costs_the_ceiling_nothing_where_few_users_matter(monkeypatch):
    model = cpm.IndependentCascade(cpm.load_dataset("lesmis"))
    whole, everyone = searched(model, 2)
    monkeypatch.setattr(search, "SHORTLIST", 1.5)
    short, few = searched(model, 2)
    assert few <= 18 < everyone
    assert short.x == whole.x
    assert short.bound == pytest.approx(whole.bound, rel=0.02)
