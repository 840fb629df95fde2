"""`choose_seeds`: the problem in which each user has an action that surely wins them."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from .._checks import Floats, Seed, count, generator
from .._labels import Labels, Names
from ..diffusion import DiffusionModel
from ..lattice.box import Budget, Units, as_units
from ..oracles.rr_sets import Drawing
from ..oracles.sample import Sample
from ..problem import Problem, Values, amounts_by_label, check_model
from ..realization import seed_positions
from ..strategy import AttenuatedStrategy
from .campaign import MOST_ROWS, amount
from .certified import MAX_NODES, CertifiedCampaign, Goal, certify
from .choosing import rank

MAX_SAMPLES = 16_000_000  # about a minute's work where thousands of users barely pay
MOST_MEMBERS = 2e7  # of the RR sets that put the seeds in order


@dataclass(frozen=True, kw_only=True, repr=False)
class SeedCampaign(CertifiedCampaign):
    """A `CertifiedCampaign` whose actions are the candidates.

    Its `value`, `interval`, `upper_bound` and `guarantee` are about the objective.

    Attributes
    ----------
    seeds
        The users to win, the most valuable first: each adds the most to those before it.
    gains
        The spread that each seed adds to those before it. These are estimates from a further
        sample, scaled to add up to `spread`, and the certificate does not cover them.
    objective
        "spread" or "profit".
    """

    seeds: list[Any]
    gains: tuple[float, ...] = field(repr=False)
    objective: str

    @property
    def spread(self) -> float:
        """The estimated number of active users, or the sum of their benefits."""
        return self.value + self.cost * (self.objective == "profit")

    def _rows(self) -> list[tuple[str, str]]:
        shown = zip(self.seeds[:MOST_ROWS], self.gains, strict=False)
        rows = [("seed", "adds"), *((str(seed), amount(gain)) for seed, gain in shown)]
        if rest := self.gains[MOST_ROWS:]:
            rows.append((f"{len(rest):,} more", amount(sum(rest))))
        return rows

    def _figures(self) -> dict[str, str]:
        figures = {"seeds": f"{len(self.seeds):,}"} | super()._figures()
        if self.objective == "spread":
            figures["spread"] = figures.pop("profit")
            if not self.cost:
                del figures["cost"]
        return figures


def choose_seeds(
    model: DiffusionModel,
    k: int | None = None,
    *,
    costs: Values | None = None,
    budget: float | None = None,
    objective: Literal["spread", "profit"] | None = None,
    benefits: Values | None = None,
    candidates: Iterable[Hashable] | None = None,
    ratio: float = 0.99,
    failure_probability: float = 0.01,
    rng: Seed = None,
    time_limit: float | None = None,
    max_samples: int = MAX_SAMPLES,
    max_nodes: int = MAX_NODES,
) -> SeedCampaign:
    """Choose whom to win first, and prove that the choice has at least `ratio` of the best value.

    This poses a `Problem` with one action for each candidate, and solves it as `solve` does.

    Parameters
    ----------
    model
        How influence spreads.
    k
        The most seeds to choose.
    costs
        What a seed costs: one number, or one for each user, by label or in the order of
        ``network.nodes``. A dict or a Series may leave out those who are not candidates.
    budget
        The most that the seeds may cost together.
    objective
        "profit" is the spread less the cost, and the default if there are costs. With "spread",
        the costs count only against the budget.
    benefits
        What each user is worth once active. By default 1, so that the spread counts users.
    candidates
        The users who may be seeds. By default, all.
    ratio, failure_probability, rng, time_limit, max_samples, max_nodes
        As for `solve`.

    Examples
    --------
    >>> from cpmlab import IndependentCascade, load_dataset
    >>> picked = choose_seeds(IndependentCascade(load_dataset("karate")), k=2, rng=0)
    >>> picked.seeds, picked.guarantee >= 0.99
    ([33, 0], True)
    """
    from scipy.sparse import csr_array

    network = check_model(model).network
    k = None if k is None else count(k, "k", 0)
    objective = _objective(objective, k, costs, budget)
    goal = Goal.checked(ratio, failure_probability, max_samples, max_nodes, time_limit)
    users = np.arange(network.num_nodes)
    if candidates is not None:
        users = np.unique(np.array(seed_positions(network, candidates, "candidates"), int))
        if not len(users):
            raise ValueError("candidates is empty, so there is nobody to choose")
    labels = network.nodes if candidates is None else [network.nodes[u] for u in users]
    prices = _prices(costs, network.nodes, users, labels)

    d = len(users)
    rates = csr_array((np.ones(d), (users, np.arange(d))), shape=(network.num_nodes, d))
    paid = prices * (objective == "profit")
    problem = Problem(model, AttenuatedStrategy(rates), np.ones(d), paid, benefits, Names(labels))
    cap, random = Budget(problem.box, prices, budget, k), generator(rng)
    spare = goal.max_samples // 8  # to put the seeds in order
    found = certify(problem, cap, goal._replace(spare=spare), random)

    x = as_units(found.x)
    size = min(spare, max(r.samples for r in found.rounds) // 2 + 10_000) if x.any() else 0
    if size:
        mean_size = Drawing(model, problem.benefits, size, 0).mean_size()
        size = min(size, int(MOST_MEMBERS / mean_size) + 1)
    order, gains = _ranked(problem, x, size, found.value + found.cost, random)
    found = replace(found, cost=math.fsum(prices[order]), samples=found.samples + size)
    return SeedCampaign(
        **vars(found),
        seeds=[labels[i] for i in order],
        gains=tuple(gains.tolist()),
        objective=objective,
    )


def _objective(objective: str | None, k: int | None, costs: Any, budget: float | None) -> Any:
    if objective not in (None, "spread", "profit"):
        raise ValueError(f"objective must be 'spread' or 'profit', not {objective!r}")
    if costs is None and (budget is not None or objective == "profit"):
        needs = "the objective 'profit'" if budget is None else "a budget"
        raise ValueError(f"{needs} needs costs: one number, or one for each user")
    objective = objective or ("spread" if costs is None else "profit")
    if objective == "spread" and k is None and budget is None:
        raise ValueError(
            "nothing limits the seeds, so the best choice is everybody: give k, or costs that "
            "count against the profit or against a budget"
        )
    return objective


def _prices(costs: Any, nodes: Sequence[Any], users: Units, labels: Sequence[Any]) -> Floats:
    """What each candidate costs."""
    if costs is None:
        return np.zeros(len(users))
    given = Labels.of(costs)
    if given and not given.default and len(given.keys) < len(nodes):
        priced = set(given.keys) | set(labels)
        known = [u for u in nodes if u in priced]
        prices = dict(zip(known, amounts_by_label(costs, known, "costs", "user"), strict=True))
        return np.array([prices[u] for u in labels])
    return amounts_by_label(costs, nodes, "costs", "user")[users]


def _ranked(
    problem: Problem, x: Units, size: int, spread: float, rng: np.random.Generator
) -> tuple[Units, Floats]:
    """The seeds in greedy order on `size` new sets, and the part of `spread` that each adds."""
    order, hits = np.flatnonzero(x), np.zeros(x.sum())
    if size:
        sample = Sample(problem, size, rng, even=True)
        costs = problem.costs * size / problem.total_benefit
        order, hits = rank(sample.hazards(np.zeros_like(x), x), costs)
    hits = hits.round() if hits.any() else hits + 1
    return order, spread * hits / max(hits.sum(), 1)
