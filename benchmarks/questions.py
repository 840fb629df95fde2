"""Frontiers, deadlines, quotas and active users on Epinions, beside a plain choice of 50 seeds."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import eye_array

import cpmlab as cpm

from .models import KINDS, by_score, scorer
from .released import unit_of_time
from .timing import Row, in_turns, row, timed, warm_up

K, TURNS = 50, 3


def rankings(network: cpm.Network) -> dict[str, list[Hashable]]:
    # Influence runs along the arcs, so credit has to flow against them.
    backwards = nx.DiGraph(zip(network.targets.tolist(), network.sources.tolist(), strict=True))
    ranks = nx.pagerank(backwards)
    scores = {
        "out-degree": network.out_degrees,
        "PageRank": np.array([ranks.get(u, 0) for u in range(network.num_nodes)]),
        "in-degree": network.in_degrees,
        "random": np.random.default_rng(0).random(network.num_nodes),
    }
    return {name: by_score(network, score)[:K] for name, score in scores.items()}


def choice(model: cpm.DiffusionModel, **options: Any) -> Callable[[int], Any]:
    return lambda seed: cpm.choose_seeds(model, K, rng=seed, **options)


def figures(results: list[Any], seconds: float, plain: float) -> Row:
    """With the least ratio that any turn proved."""
    proved = min(found.guarantee or 0 for found in results)
    return {"proved": proved, "seconds": seconds, "plain_calls": seconds / plain}


def variants(network: cpm.Network, kind: str) -> Iterator[Row]:
    model = KINDS[kind](network)
    calls = {"a deadline of 2 steps": choice(KINDS[kind](network, steps=2))}
    if kind == "ic":
        groups = np.random.default_rng(0).integers(10, size=network.num_nodes)
        calls["ten random groups of at most 5"] = choice(model, groups=groups, quotas=5)
    (plain, usual), *others = in_turns(choice(model), *calls.values(), turns=2 * TURNS - 1)
    yield row("question", f"{kind}, the plain call", **figures(plain, usual, usual))
    targets = {"at_least": {"proved": 0.99}, "at_most": {"plain_calls": 5}}
    for case, found in zip(calls, others, strict=True):
        yield row("question", f"{kind}, {case}", **figures(*found, usual), **targets)
    if kind == "ic":
        active = by_score(network, network.out_degrees)[:200]
        (found,) = in_turns(choice(model, active=active), turns=1)
        case = "ic, the 200 users of highest out-degree active"
        yield row("question", case, **figures(*found, usual), at_least={"proved": 0.95})


def frontier(network: cpm.Network) -> Iterator[Row]:
    model, against = cpm.IndependentCascade(network), rankings(network)
    whole = partial(cpm.frontier, model, range(1, K + 1), against=against)
    (plain, usual), (tables, seconds) = in_turns(
        choice(model), lambda seed: whole(rng=seed), turns=TURNS
    )
    yield row(
        "question",
        "ic, the frontier for k = 1 to 50 with four rankings",
        proved=min(t.guarantee[t.method == "best"].fillna(0).min() for t in tables),
        seconds=seconds,
        plain_calls=seconds / usual,
        units=seconds / unit_of_time(),
        at_least={"proved": 0.98},
        at_most={"plain_calls": 10},
    )

    spread, last = scorer(model), tables[0].query(f"k == {K}").set_index("method")
    best = max(map(spread, [*last.choice, *(found.seeds for found in plain)]))
    for name, proved in last.guarantee.fillna(0).drop("best").items():
        true = spread(last.choice[name]) / best
        ratios = {"proved": proved, "true": true, "difference": abs(true - proved)}
        yield row("ranking", name, **ratios, at_most={"difference": 0.02})


class Opaque(cpm.AttenuatedStrategy):
    """The solver knows a subclass only by its values, and so uses `branch_and_bound`."""


def searches() -> Iterator[Row]:
    """Why the solver has a branch and bound of its own: both on one problem, with one limit."""
    model = cpm.IndependentCascade(cpm.load_dataset("netscience"))
    n = model.network.num_nodes
    for case, kind in ("on the checker's tree", cpm.AttenuatedStrategy), ("by values", Opaque):
        problem = cpm.Problem(model, kind(eye_array(n)), [1] * n, 0)
        options: dict[str, Any] = {"max_units": 5, "time_limit": 10, "method": "branch_and_bound"}
        found, seconds = timed(partial(cpm.solve, problem, rng=0, **options))
        yield row("branch and bound", case, proved=found.guarantee, seconds=seconds)


def run() -> Iterator[Row]:
    warm_up()
    network = cpm.load_dataset("epinions")
    for kind in KINDS:
        yield from variants(network, kind)
    yield from frontier(network)
    yield from searches()
