"""More actions than NumPy has axes, sparse rates, vast bounds, and what `solve` takes on trust."""

import tracemalloc

import numpy as np
import pytest
from awkward import campaigns, false_claims
from instances import tiny_model
from scipy import sparse

import cpmlab as cpm
from cpmlab.examples import cafe

pytestmark = pytest.mark.filterwarnings("error")

METHODS = ["list", "branch_and_bound"]
OPEN = [3, 64, 69, 99]  # the actions that may be bought, of 100
ORACLES = {
    "exact": cpm.ExactProfit,
    "sampled": lambda problem: cpm.SampledProfit(problem, 2000, rng=0),
    "simulated": lambda problem: cpm.MonteCarloProfit(problem, 100, rng=0),
    "landscape": lambda problem: cpm.Landscape(problem, 2000, rng=0),
}


def alone(n):
    return cpm.IndependentCascade(cpm.Network(range(n), [], []))


def padded(x):
    return tuple(dict(zip(OPEN, x, strict=True)).get(i, 0) for i in range(100))


def twins(form):
    """A problem with four actions, and the same with 96 more that have a bound of 0."""
    model, rng = tiny_model("ic", 1)[0], np.random.default_rng(0)
    rates, costs = rng.random((5, 100)) * (rng.random((5, 100)) < 0.5), 0.1 + rng.random(100) / 2
    strategy = cpm.AttenuatedStrategy(sparse.coo_array(rates) if form == "sparse" else rates)
    many = (lambda x: strategy(x)) if form == "own" else strategy
    few = cpm.Problem(model, cpm.AttenuatedStrategy(rates[:, OPEN]), [2, 1, 3, 2], costs[OPEN])
    return few, cpm.Problem(model, many, padded(few.bounds), costs)


@pytest.mark.parametrize("form", ["dense", "sparse", "own"])
@pytest.mark.parametrize("oracle", ORACLES)
def test_actions_that_cannot_be_bought_change_nothing(oracle, form):
    few, many = twins(form)
    f, g = ORACLES[oracle](few), ORACLES[oracle](many)
    for algorithm in cpm.greedy, cpm.exhaustive, cpm.branch_and_bound:
        small, large = algorithm(f, few.bounds), algorithm(g, many.bounds)
        assert (large.x, large.value) == (padded(small.x), pytest.approx(small.value))
    small, large = cpm.prune(f, few.bounds), cpm.prune(g, many.bounds)
    assert (large.lower, large.upper) == (padded(small.lower), padded(small.upper))
    if oracle == "landscape":
        assert g.best(budget=0.8).x == padded(f.best(budget=0.8).x)


@pytest.mark.parametrize("form", ["dense", "sparse", "own"])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("max_units", [None, 0, 2])
def test_solve_among_actions_that_cannot_be_bought(form, method, max_units):
    few, many = twins(form)
    xs = campaigns([0] * 4, few.bounds, few.costs, None, max_units)
    result = cpm.solve(many, 0.9, rng=0, method=method, max_units=max_units)
    best = max(map(cpm.ExactProfit(few), xs))
    assert not false_claims(result, cpm.ExactProfit(many)(result.x), best)
    assert [result.x[i] for i in OPEN] in xs.tolist()
    assert result.guarantee >= 0.9 if best else "Nothing pays" in result.reason


@pytest.mark.parametrize("layout", ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"])
@pytest.mark.parametrize("kind", ["array", "matrix"])
def test_rates_in_every_sparse_format(layout, kind):
    rates = getattr(sparse, f"{layout}_{kind}")(np.array([[0.5, 0], [0, 0], [0.5, 0.2]]))
    problem = cpm.Problem(alone(3), cpm.AttenuatedStrategy(rates), [1, 1], 0)
    assert problem.seed_probabilities((1, 1)) == pytest.approx([0.5, 0, 0.6])


def each_alone(pays, form=sparse.csr_array):
    """Seventy users with an action each. Two units pay where `pays` is true, and else none."""
    strategy = cpm.AttenuatedStrategy(form(np.eye(70) * 0.5), attenuation=1)
    return cpm.Problem(alone(70), strategy, [2] * 70, np.where(pays, 0.05, 2)), tuple(2 * pays)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("oracle", ["exact", "sampled", "simulated"])
def test_the_algorithms_with_seventy_open_actions(oracle, form):
    problem, best = each_alone(np.arange(70) % 14 == 0, form)
    f = ORACLES[oracle](problem)
    assert f(best) == pytest.approx(5 * 0.65, abs=1.5)
    assert cpm.greedy(f, problem.bounds).x == best
    assert cpm.double_greedy(f, problem.bounds, rng=0).x == best
    assert cpm.prune(f, problem.bounds) == cpm.Box(best, best)


def test_the_solvers_with_seventy_open_actions():
    problem, best = each_alone(np.arange(70) % 10 > 0)
    assert cpm.dg_ip_ris(problem, 0.49, 0.5, rng=0).x == best
    assert cpm.solve(problem, 0.95, rng=0).x == best
    for listing in (
        lambda: cpm.solve(problem, method="list"),
        lambda: cpm.Landscape(problem, 10),
        lambda: cpm.exhaustive(sum, problem.bounds),
    ):
        with pytest.raises(cpm.LimitError, match="lattice_size"):
            listing()


def test_a_cap_on_units_with_ones_own_strategy_of_many_actions():
    chances = np.r_[np.full(68, 0.1), 0.9, 0.8]
    problem = cpm.Problem(alone(70), lambda x: chances * x, [1] * 70, 0.01)
    result = cpm.solve(problem, 0.7, rng=0, max_units=2, method="branch_and_bound")
    assert result.x == (0,) * 68 + (1, 1)
    assert result.guarantee >= 0.7
    assert not false_claims(result, 1.68, 1.68)


@pytest.mark.parametrize(("attenuation", "budget"), [(1, 0.3), (0.99, None)])
def test_bounds_of_a_hundred_thousand(attenuation, budget):
    rate, cost, units = 1e-4 / (1 if attenuation == 1 else 0.01), 2e-5, np.arange(100_001)
    strategy = cpm.AttenuatedStrategy(np.eye(2) * rate, attenuation)
    problem = cpm.Problem(alone(2), strategy, [100_000] * 2, cost)
    each = 1 - np.r_[1, np.cumprod(1 - rate * attenuation ** units[:-1])] - cost * units
    best = 2 * each[: 7501 if budget else None].max()  # by symmetry, as `each` is concave
    result = cpm.solve(problem, 0.95, rng=0, budget=budget)
    assert result.guarantee >= 0.95
    assert result.cost <= (budget or np.inf) + 1e-9
    assert not false_claims(result, each[list(result.x)].sum(), best)


def test_memory_follows_the_rates_that_are_not_zero():
    def peak(n):
        model = cpm.IndependentCascade(cpm.Network(range(n), [0] * (n // 2), range(1, n // 2 + 1)))
        tracemalloc.start()
        problem = cpm.Problem(model, cpm.AttenuatedStrategy(sparse.eye_array(n) / 2), [3] * n, 50)
        x = cpm.solve(problem, 0.8, rng=0).x
        assert x[0] == sum(x) == 3
        for oracle in cpm.SampledProfit, cpm.MonteCarloProfit:
            assert oracle(problem, 20, rng=0)(x) > 0
        assert cpm.choose_seeds(model, 1, ratio=0.8, rng=0).seeds == [0]
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(2000)  # what is imported or compiled on the way does not count
    assert peak(20_000) < 20_000**2 / 5  # a fifth of a byte for each user and action


def pair_and_crowd(x):
    return np.full(100, 1 - 0.98 ** sum(x[2:]) * (1 - 0.9 * x[0] * x[1]))


def both_or_nothing(x):
    return np.full(7, 0.7 * (x[0] >= 3 and x[1] >= 2))


def test_a_strategy_without_diminishing_returns_is_listed():
    result = cpm.solve(cpm.Problem(alone(100), pair_and_crowd, [1] * 15, 1), rng=0)
    assert (result.x, result.method, result.assumption) == ((1, 1) + (0,) * 13, "list", None)
    assert not false_claims(result, 88, 88)

    problem = cpm.Problem(cafe().model, both_or_nothing, [150, 150], cafe().costs)
    result = cpm.solve(problem, rng=0)
    assert result.x == (3, 2)
    assert not false_claims(result, *[cpm.ExactProfit(problem)((3, 2))] * 2)


def test_a_guarantee_that_rests_on_a_spot_check_says_so():
    problem = cpm.Problem(alone(5), lambda x: np.full(5, 1 - 0.5 ** sum(x)), [9] * 9, 1)
    with pytest.warns(UserWarning, match="vouch"):
        result = cpm.solve(problem, 0.5, rng=0)
    vouched = cpm.solve(problem, 0.5, rng=0, method="branch_and_bound")
    for each in result, vouched:
        assert "DR-submodular" in each.assumption
        assert "of the optimum, if" in str(each)
        assert "of the optimum, if" in each._repr_html_()
    with pytest.raises(ValueError, match="not DR-submodular"):
        cpm.solve(cpm.Problem(alone(100), pair_and_crowd, [1] * 40, 1))


def test_a_limit_keeps_the_better_campaign_that_was_found():
    problem = cpm.Problem(cafe().model, both_or_nothing, cafe().bounds, cafe().costs)
    assert cpm.solve(problem, max_samples=5000, rng=0).x == (3, 2)


@pytest.mark.parametrize("method", METHODS)
def test_a_float32_cost_fits_its_budget(method):
    problem = cpm.Problem(alone(1), cpm.AttenuatedStrategy([[1]]), [1], np.float32([0.1]))
    assert cpm.solve(problem, budget=0.1, method=method, rng=0).x == (1,)


@pytest.mark.parametrize("method", METHODS)
def test_a_small_free_profit_beside_a_vast_user_is_not_called_nothing(method):
    problem = cpm.Problem(alone(2), cpm.AttenuatedStrategy([[1], [0]]), [1], 0, [1, 10**6])
    result = cpm.solve(problem, method=method, max_samples=50_000, rng=0)
    assert "Nothing pays" not in result.reason
    assert result.upper_bound >= 1


@pytest.mark.parametrize("method", METHODS)
def test_nothing_is_bought_when_nothing_is_said_to_pay(method):
    # The one unit loses 0.02, so an early round's estimate is often positive.
    model = cpm.IndependentCascade(cpm.Network(range(2), [0], [1]), 0.5)
    problem = cpm.Problem(model, cpm.AttenuatedStrategy([[1], [0]]), [1], 1.52)
    for seed in range(8, 13):
        result = cpm.solve(problem, rng=seed, method=method)
        assert result.reason.startswith(("Nothing pays", "No profit was found"))
        assert (result.x, result.value) == ((0,), 0)


def test_long_campaigns_are_checked_plain_tuples():
    n = 1500
    model = cpm.IndependentCascade(cpm.Network(range(n), [0], [1]))
    problem = cpm.Problem(model, cpm.AttenuatedStrategy(sparse.eye_array(n)), [2] * n, 0.5)
    x, found = problem.check(np.arange(n) % 3), cpm.choose_seeds(model, 1, ratio=0.5, rng=0)
    for vector in x, found.x, problem.bounds, problem.box.lower, problem.box.upper:
        assert type(vector) is tuple
        assert set(map(type, vector)) == {int}
    assert problem.box == cpm.Box((0,) * n, (2,) * n)
    assert problem.cost(x) == n / 2
    with pytest.raises(ValueError, match="a part of the box"):
        problem.box.narrowed(*reversed(problem.box.ends))
    for last, fault in (3, "outside the box"), (-1, "not negative"), (0.5, "whole number"):
        for use in problem.check, problem.cost, problem.seed_probabilities:
            with pytest.raises(ValueError, match=rf"x\[1499\].*{fault}"):
                use((*x[:-1], last))
            with pytest.raises(ValueError, match=rf"x\[1499\].*{fault}"):
                use(np.array([*x[:-1], last]))
