"""Seeds, discounts and segments: what is proved and how soon, also beside PyNetIM."""

import json
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

import cpmlab as cpm
from cpmlab.solvers.certified import CertifiedCampaign

from .scale import enlarged, peak_bytes
from .timing import Row, compare, in_fresh_process, row, timed

Call = Callable[..., CertifiedCampaign]
SCORING = 10_000_000  # RR sets on which all the seeds are scored


def seeds(name: str, model: str = "ic", weights: float | None = None, **limits: Any) -> Call:
    kind = cpm.IndependentCascade if model == "ic" else cpm.LinearThreshold
    return partial(cpm.choose_seeds, kind(cpm.load_dataset(name), weights), **limits)


def seeds_by_degree() -> Call:
    return seeds("epinions", costs=1 + cpm.load_dataset("epinions").out_degrees / 10)


def campaign(name: str, rates: Any, units: int, costs: Any, attenuation: float = 0.8) -> Call:
    model, d = cpm.IndependentCascade(cpm.load_dataset(name)), rates.shape[1]
    strategy = cpm.AttenuatedStrategy(rates, attenuation)
    return partial(cpm.solve, cpm.Problem(model, strategy, [units] * d, costs * np.ones(d)))


def discounts(name: str, cost: float) -> Call:
    return campaign(name, 0.3 * sparse.eye_array(cpm.load_dataset(name).num_nodes), 4, cost)


def segments() -> Call:
    n, rng = cpm.load_dataset("hepph").num_nodes, np.random.default_rng(0)
    segment = rng.integers(200, size=n)
    rates = sparse.coo_array((0.1 * rng.random(n), (np.arange(n), segment)))
    return campaign("hepph", rates, 5, 0.08 * np.bincount(segment))


def fine_steps() -> Call:
    problem = cpm.paper_problem(cpm.load_dataset("hepph"))
    assert isinstance(problem.strategy, cpm.AttenuatedStrategy)
    rates = problem.strategy.rates / 200
    return campaign("hepph", rates, 1000, problem.costs / 200, 0.8 ** (1 / 200))


def many_arcs(model: str) -> Call:
    kind = cpm.IndependentCascade if model == "ic" else cpm.LinearThreshold
    cpm.set_threads(1)
    return partial(cpm.choose_seeds, kind(enlarged(100)), k=50)


# For each case: how to pose it, the share to ask for, and the share that is its target.
CASES: dict[str, tuple[Callable[[], Call], float, float]] = {
    "netscience, 10 seeds": (partial(seeds, "netscience", k=10), 0.99, 0.99),
    "epinions, 50 seeds": (partial(seeds, "epinions", k=50), 0.99, 0.99),
    "epinions lt, 50 seeds": (partial(seeds, "epinions", "lt", k=50), 0.99, 0.99),
    "epinions, 1,000 seeds": (partial(seeds, "epinions", k=1000), 0.99, 0.99),
    "epinions, a seed costs 10": (partial(seeds, "epinions", costs=10), 0.99, 0.99),
    "epinions, a seed costs 1 + out-degree / 10": (seeds_by_degree, 0.99, 0.95),
    "hepph, 50 seeds": (partial(seeds, "hepph", k=50), 0.99, 0.97),
    "hepph at 0.1, 50 seeds": (partial(seeds, "hepph", weights=0.1, k=50), 0.99, 0.98),
    "wiki, discounts": (partial(discounts, "wiki", 1), 0.99, 0.98),
    "epinions, discounts": (partial(discounts, "epinions", 3), 0.99, 0.99),
    "hepph, 200 segments": (segments, 0.99, 0.99),
    "hepph, 5 actions of 1,000 units": (fine_steps, 0.99, 0.99),
    "50 million arcs, 50 seeds": (partial(many_arcs, "ic"), 0.9, 0.9),
    "50 million arcs lt, 50 seeds": (partial(many_arcs, "lt"), 0.9, 0.9),
}


def job(case: str) -> Row:
    seeds("karate", k=2)(ratio=0.9, rng=0)  # loads the kernels
    pose, ratio, least = CASES[case]
    found, seconds = timed(partial(pose(), ratio=ratio, rng=0))
    figures = {"value": found.value, "ceiling": found.upper_bound, "samples": found.samples}
    cost = {"seconds": seconds, "peak": peak_bytes()}
    return {"ratio": ratio, "least": least, "proved": found.guarantee, **figures, **cost}


def beside_pynetim() -> Iterator[Row]:
    """Several random seeds each, in turns. Each library's graph is built beforehand."""
    import pynetim

    cpm.set_threads(1)
    model = cpm.IndependentCascade(network := cpm.load_dataset("epinions"))
    arcs = list(zip(network.sources.tolist(), network.targets.tolist(), strict=True))
    graph = pynetim.IMGraph(arcs, model.weights.tolist(), directed=True, renumber=False)
    cpm.choose_seeds(model, 50, rng=0)
    n = network.num_nodes
    each = cpm.Problem(model, cpm.AttenuatedStrategy(sparse.eye_array(n)), [1] * n, [0] * n)
    scoring = cpm.SampledProfit(each, SCORING, rng=1000)

    def ours(ratio: float, seed: int) -> list[int]:
        found = cpm.choose_seeds(model, 50, ratio=ratio, rng=seed)
        if (found.guarantee or 0) < ratio:
            raise SystemExit(f"choose_seeds proved {found.guarantee}, and not {ratio}")
        return list(map(network.index, found.seeds))

    def imm(seed: int) -> Any:
        return pynetim.IMMAlgorithm(graph, "IC", epsilon=0.1, random_seed=seed).run(50)

    def opim(seed: int) -> Any:
        return pynetim.OPIMCAlgorithm(graph, model="IC", random_seed=seed).run(50, 0.1)

    def spread(chosen: Any) -> float:
        return scoring.spread(np.bincount(list(chosen), minlength=n))

    races = ("IMM", imm, 0.99, 10, 3), ("OPIM-C", opim, 0.53, 1, 15)
    for name, peer, ratio, target, turns in races:
        both = partial(ours, ratio), peer
        runs = [timed(partial(f, seed)) for seed in range(turns) for f in both]
        (own, own_time), (other, other_time) = (
            (np.mean([spread(chosen) for chosen, _ in side]), np.median([t for _, t in side]))
            for side in (runs[::2], runs[1::2])
        )
        spreads = {"ratio": ratio, "our_spread": own, "other_spread": other}
        yield compare("seeds beside PyNetIM", name, own_time, other_time, target, **spreads)


def run() -> Iterator[Row]:
    yield from beside_pynetim()
    for case in CASES:
        yield row("targeting", case, **in_fresh_process(case, module="benchmarks.targeting"))


if __name__ == "__main__":
    print(json.dumps(job(sys.argv[1])))
