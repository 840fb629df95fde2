"""The searcher's ceiling on a sample, and the certificates that rest on it."""

import numpy as np
import pytest
from awkward import Case, awkward_problem, campaigns, false_claims, members
from instances import KINDS
from scipy import optimize, sparse, stats

import cpmlab as cpm
from cpmlab.lattice.box import Budget, as_box
from cpmlab.oracles.sample import Sample
from cpmlab.solvers.certificate import Searcher
from cpmlab.solvers.relaxation import TangentBound
from cpmlab.solvers.search import Task, _branch, search_any, search_attenuated

pytestmark = pytest.mark.filterwarnings("error")


def check_the_ceiling(seed):
    """In the whole box, and sometimes next in a part. Returns how many campaigns were ruled out."""
    case, dropped = Case(seed), 0
    bound, rng = TangentBound(case.sample, 1 - case.q, case.tilt), case.rng
    corner = rng.integers(case.chosen + 1)
    part = corner, rng.integers(corner, case.whole[1] + 1)
    for lower, upper in [case.whole, part] if seed % 3 == 0 else [case.whole]:
        xs = case.campaigns(lower, upper)
        values = case.values(xs, case.tilt)
        enough = values.max() - rng.choice([1e-6, 0.01, 0.3, -0.1])
        found = bound.relax(lower, upper, case.cap, rng.choice(xs), enough, enough - rng.random())
        assert values.max() - 1e-9 <= found.bound < np.inf, seed
        outside = ((xs < found.lower) | (xs > found.upper)).any(axis=1)
        assert (values[outside] <= enough + 1e-9).all(), seed
        assert ((lower <= found.levels) & (found.levels <= upper)).all(), seed
        dropped += outside.sum()
    return dropped


def check_the_branches(seed):
    """Every ceiling on the way, since a limit may end the search at any. Returns their number."""
    case = Case(seed)
    best = case.values(case.campaigns(*case.whole), case.tilt).max()
    enough = best + case.rng.choice([-0.02, -1e-6, 1e-4])
    task = Task(case.sample, case.cap, 1 - case.q, case.tilt, enough - 0.1, enough, 12)
    found = search_attenuated(task, *case.whole, case.chosen)
    assert best - 1e-9 <= found.bound, seed
    assert list(found.x) in case.campaigns(*case.whole).tolist(), seed

    bound = TangentBound(case.sample, task.misses, task.tilt)
    root = bound.relax(*case.whole, case.cap, case.chosen, enough, task.floor)
    ceilings = [step[0] for step in _branch(task, bound, root)] if root.bound > enough else []
    assert all(best - 1e-9 <= ceiling <= root.bound for ceiling in ceilings), seed
    return len(ceilings)


def test_the_ceiling_and_the_narrowed_box_against_enumeration():
    assert sum(check_the_ceiling(seed) > 0 for seed in range(400, 2000)) > 300


def test_the_ceiling_after_branching_against_enumeration():
    assert sum(check_the_branches(seed) > 0 for seed in range(400)) > 20


def test_the_search_for_any_strategy_against_enumeration():
    for seed in range(60):
        case = Case(seed)
        best = case.values(case.campaigns(*case.whole), case.tilt).max()
        floor = case.values(case.chosen[None], 0)[0] - 1e-3
        task = Task(case.sample, case.cap, 1 - case.q, case.tilt, floor, best, 1 + seed % 5)
        found = search_any(task, as_box(case.problem.bounds), tuple(case.chosen.tolist()), [])
        assert best - 1e-9 <= found.bound, seed
        assert case.cap.allows(found.x), seed


def check_against_a_solver(seed):
    """Seeds on a sample are an integer program. The ceiling is near that of its relaxation."""
    rng, network, size = np.random.default_rng(seed), cpm.load_dataset("lesmis"), 150
    n, model = network.num_nodes, [cpm.IndependentCascade, cpm.LinearThreshold][seed % 2](network)
    prices, costs = 0.5 + 2 * rng.random(n), rng.choice([0, 1]) * rng.random(n)
    budget, k = rng.choice([5, 1000]), rng.choice([3, 8])
    problem = cpm.Problem(model, cpm.AttenuatedStrategy(sparse.eye_array(n)), [1] * n, costs)
    sample = Sample(problem, size, seed)
    inside = np.array([np.isin(range(n), own) for own in members(sample)], float)
    rows = np.block([[-inside, np.eye(size)], [np.array([prices, [1] * n]), np.zeros((2, size))]])
    whole, fractional = (
        -optimize.milp(
            np.r_[costs, [-n / size] * size],
            constraints=optimize.LinearConstraint(rows, ub=[0] * size + [budget, k]),
            integrality=[integral] * n + [0] * size,
            bounds=(0, 1),
            options={"mip_rel_gap": 0},
        ).fun
        for integral in (1, 0)
    )
    cap = Budget(as_box(problem.bounds), prices, budget, k)
    task = Task(sample, cap, np.ones(size), 0.0, 0.99 * whole, 0.999 * whole, 20)  # never enough
    found = search_attenuated(task, np.zeros(n, int), np.ones(n, int), np.zeros(n, int))
    assert whole - 1e-6 <= found.bound <= 1.02 * fractional, seed
    assert cap.allows(found.x), seed
    assert n * (inside @ found.x > 0).mean() - costs @ found.x >= 0.9 * whole, seed


@pytest.mark.parametrize("seed", range(12))
def test_the_ceiling_against_integer_programming(seed):
    check_against_a_solver(seed)


@pytest.mark.parametrize("tilt", [0.01, 0.1, 0.25])
@pytest.mark.parametrize("size", [20, 400])
def test_the_tilted_mean_fails_no_more_often_than_allowed(tilt, size):
    # Z is 1, -1 or 0. The two halves of the sample differ, as they do when roots are spread evenly.
    def counts(chance):
        return stats.binom.pmf(np.arange(size // 2 + 1), size // 2, chance)

    ups, downs = np.ogrid[: size // 2 + 1, : size // 2 + 1]
    bound = (ups - downs + tilt * (ups + downs) + np.log(5) * (1 + 1 / (2 * tilt))) / size
    for up in 0.002, 0.03, 0.3, 0.9:
        for down in 0, 0.002, 0.03, 0.3, 0.9:
            chances = np.outer(counts(up), counts(down))
            assert chances[bound < (up - down) / 2].sum() <= 1 / 5


def rivals(count=2, chance=0.48, lead=0.04):
    """Each action wins a user with one follower, who alone counts. The last is a little better."""
    network = cpm.Network(range(2 * count), range(count), range(count, 2 * count))
    model = cpm.IndependentCascade(network, [chance] * (count - 1) + [chance + lead])
    strategy = cpm.AttenuatedStrategy(np.eye(2 * count, count))
    return cpm.Problem(model, strategy, [1] * count, 0.01, np.repeat([0, 1], count))


@pytest.mark.parametrize(
    ("chance", "lead", "size", "last_square"),
    [(0.48, 0.3, 40, 1), (0.48, 0.3, 400, 0), (0.48, 0.3, 400, 10), (0.001, 0.02, 40, 0)],
    ids=["few sets", "steep tilt", "slight tilt", "a lead that most samples miss"],
)
def test_one_rounds_gap_fails_no_more_often_than_allowed(chance, lead, size, last_square):
    # The arcs are left to chance, so spreading the roots evenly does not remove the noise.
    problem, failures = rivals(2, chance, lead), 0
    for seed in range(100):
        searcher = Searcher(problem, 0.01, 10)
        searcher.chosen, searcher.mean_square = (1, 0), last_square
        failures += searcher.run(size, 0.2, 0.99, seed).gap < lead
    assert failures <= stats.binom.ppf(0.999, 100, 0.2)


def count_false_certificates(seeds, failure, most):
    """The false results, and those whose campaign is not the best."""
    problem = rivals(6)
    f, false, astray = cpm.ExactProfit(problem), 0, 0
    for seed in seeds:
        result = cpm.solve(
            problem, 0.97, failure, seed, max_units=1, method="branch_and_bound", max_samples=most
        )
        false += bool(false_claims(result, f(result.x), 0.51))
        astray += not result.x[-1]
    return false, astray


def test_false_certificates_are_rare_at_a_large_failure_probability():
    false, astray = count_false_certificates(range(150), 0.3, 4000)
    assert astray > 40
    assert false <= stats.binom.ppf(0.999, 150, 0.3)


def check_a_certificate(seed, method, failure=1e-4):
    problem, budget, max_units = awkward_problem(seed, KINDS[seed % 3])
    xs = campaigns([0] * len(problem.bounds), problem.bounds, problem.costs, budget, max_units)
    f, most = cpm.ExactProfit(problem), 4000 if seed % 3 == 2 else 20_000
    settings = {"budget": budget, "max_units": max_units, "method": method, "max_samples": most}
    result = cpm.solve(problem, 0.95, failure, seed, **settings)
    assert list(result.x) in xs.tolist(), seed
    assert result.samples <= most, seed
    assert not false_claims(result, f(result.x), max(map(f, xs))), seed
    return result


@pytest.mark.parametrize("method", ["list", "branch_and_bound"])
def test_certificates_of_awkward_problems_are_true(method):
    results = [check_a_certificate(seed, method) for seed in range(45)]
    assert sum((result.guarantee or 0) >= 0.95 for result in results) > 18
