"""`solve`: a campaign, with a proof of how close to the best it is."""

import itertools
from dataclasses import dataclass, field, replace
from time import monotonic
from typing import Literal, NamedTuple

import numpy as np

from .._checks import Seed, count, generator, number
from .._limits import LimitError, limits
from .._running import Stopped, checkpoint, deadline, progress
from ..lattice.box import Budget, as_units
from ..oracles.sample import has_tables
from ..problem import Problem, check_problem
from . import hypotheses
from .campaign import Campaign, rounded_down, rounded_up
from .certificate import Lister, Prover, Round, Searcher, worth_searching

PILOT = 1024  # RR sets for the first choice; each round doubles the one before
VALUATION = 2**17  # the most RR sets that are drawn only to narrow the profit's interval
LAST_RESORT = 256  # RR sets, at least, to value a choice that no round has tested
MAX_SAMPLES, MAX_NODES = 40_000_000, 5_000


@dataclass(frozen=True, kw_only=True, repr=False)
class CertifiedCampaign(Campaign):
    """A `Campaign` whose value comes from a sample that did not choose it.

    The guarantee, the interval and the upper bound all hold together, except with probability
    `failure_probability`.

    Attributes
    ----------
    interval
        A confidence interval for the profit of `x`. It may come from a later and larger sample
        than the round that proved the guarantee.
    upper_bound
        No campaign within the budget earns more than this.
    method
        "list" or "branch_and_bound".
    rounds : tuple of Round
        What each sample proved: its `x`, `samples`, `value`, `interval`, `gap` and `guarantee`.
    nodes
        The boxes that branch and bound examined.
    """

    interval: tuple[float, float]
    upper_bound: float
    failure_probability: float
    method: str
    rounds: tuple[Round, ...] = field(repr=False)
    nodes: int

    def _figures(self) -> dict[str, str]:
        figures, (low, high) = super()._figures(), self.interval
        figures["profit"] += f" (from {rounded_down(low)} to {rounded_up(high)})"
        return figures | {"optimum": self._provided(f"at most {rounded_up(self.upper_bound)}")}


def solve(
    problem: Problem,
    ratio: float = 0.99,
    failure_probability: float = 0.01,
    rng: Seed = None,
    *,
    budget: float | None = None,
    max_units: int | None = None,
    time_limit: float | None = None,
    max_samples: int = MAX_SAMPLES,
    max_nodes: int = MAX_NODES,
    method: Literal["auto", "list", "branch_and_bound"] = "auto",
) -> CertifiedCampaign:
    """Find a campaign, and prove that it earns at least `ratio` of the optimum.

    If a limit comes first, or the bound has a gap that no sample can close, the result holds the
    best campaign so far and the smaller share that was proved, and its `reason` says why. If no
    profit is found, it holds no guarantee, and a bound on what any campaign could earn.

    Parameters
    ----------
    problem
        Any problem.
    ratio
        The share of the optimum to prove, below 1.
    failure_probability
        The chance that the proof is wrong because the samples misled.
    rng
        A seed or a NumPy Generator.
    budget, max_units
        The most that the campaign may cost, and the most units that it may buy in all. The
        optimum is then the best within these.
    time_limit
        Seconds. This is the one limit that makes the result depend on the machine. A round that
        it breaks off before proving anything is not counted in `samples`.
    max_samples, max_nodes
        The most RR sets to draw, and boxes to examine, over all rounds.
    method
        "list" looks at every campaign and assumes nothing. "branch_and_bound" copes with vast
        lattices, but its proof needs a monotone and DR-submodular strategy. That is a theorem
        for `AttenuatedStrategy`. Any other is checked, and if the lattice is too large to check
        whole, the result names its `assumption`. To ask for "branch_and_bound" is to vouch for
        the strategy; otherwise there is a warning too. "auto" lists wherever that is affordable,
        and whenever the check fails.

    Examples
    --------
    >>> from cpmlab import load_dataset, paper_problem
    >>> campaign = solve(paper_problem(load_dataset("karate")), budget=5, rng=0)
    >>> campaign.guarantee >= 0.99, campaign.cost <= 5
    (True, True)
    """
    whole = check_problem(problem).box
    cap = Budget(whole, problem.costs, budget, max_units)
    if method not in ("auto", "list", "branch_and_bound"):
        raise ValueError(f"method must be 'auto', 'list' or 'branch_and_bound', not {method!r}")
    goal = Goal.checked(ratio, failure_probability, max_samples, max_nodes, time_limit)
    return certify(problem, cap, goal, generator(rng), method)


class Goal(NamedTuple):
    """What to prove, and when to give up."""

    ratio: float
    failure: float
    max_samples: int
    max_nodes: int
    time_limit: float | None
    spare: int = 0  # of `max_samples`, kept for other uses

    @classmethod
    def checked(
        cls, ratio: float, failure: float, max_samples: int, max_nodes: int, seconds: float | None
    ) -> "Goal":
        return cls(
            number(ratio, "ratio", 0, 1, "()"),
            number(failure, "failure_probability", 1e-300, 1, "[)"),
            count(max_samples, "max_samples", 2),
            count(max_nodes, "max_nodes"),
            None if seconds is None else number(seconds, "time_limit", ends="(]"),
        )


def certify(
    problem: Problem, cap: Budget, goal: Goal, rng: np.random.Generator, method: str = "auto"
) -> CertifiedCampaign:
    """`solve`, for caps that need not be in the problem's own costs."""
    if method == "list" or (method == "auto" and _is_listable(problem, cap)):
        return _run(Lister(problem, cap), goal, rng)
    start, broken = monotonic(), hypotheses.broken_hypothesis(problem)
    if not broken:
        searcher = Searcher(problem, cap, goal.max_nodes)
        result = _run(searcher, goal, rng)
        broken = hypotheses.broken_hypothesis(problem, [result.x, *searcher.visited])
    if not broken:
        if not (assumption := hypotheses.assumption(problem)):
            return result
        if method == "auto":
            vouch, or_else = 'method="branch_and_bound"', 'method="list" assumes nothing'
            hypotheses.warn_of_assumption(vouch, or_else)
        return replace(result, assumption=assumption, reason=result.reason + hypotheses.ASSUMPTION)
    if method == "branch_and_bound":
        raise ValueError(f"branch and bound would prove nothing, as {broken}")
    size = worth_searching(problem, cap).size
    limits.check("lattice_size", size, f"{broken}. So every campaign must be listed; their number")
    return _run(Lister(problem, cap), goal, rng, spent=monotonic() - start)


def _is_listable(problem: Problem, cap: Budget) -> bool:
    """Whether a list is the better way. It is the only one that assumes nothing of a strategy."""
    box = cap.trim(problem.box)
    if not hypotheses.is_proved(problem):
        # Each campaign costs a call of the strategy: about 20 seconds for the first round.
        most = max(20_000, 5e9 / (20_000 + problem.network.num_nodes + 10 * len(box.lower)))
    else:
        most = 10_000 if has_tables(problem, box) else 1
    return box.is_within(min(most, limits.lattice_size))


def _run(
    prover: Prover, goal: Goal, rng: np.random.Generator, spent: float = 0
) -> CertifiedCampaign:
    """Run rounds until the ratio is proved or a limit is met, and report the best."""
    problem, ratio, most = prover.problem, goal.ratio, goal.max_samples - goal.spare
    rounds: list[Round] = []
    # Sample k has three bounds, and a share 1 / (k (k + 1)) of the failures. These sum to 1.
    shares = (goal.failure / (3 * k * (k + 1)) for k in itertools.count(1))
    # A high ratio needs a first choice that can tell all the actions apart.
    ample = min(int(len(problem.bounds) / max(4, 128 * (1 - ratio) ** 2)), 2**20, most // 4)
    size = drawn = ample if PILOT < ample <= 8 * PILOT else min(PILOT, most // 2)
    reserve = min(most // 5, VALUATION)  # to test a last choice
    limit, valued = "", None
    try:
        with deadline(goal.time_limit and max(goal.time_limit - spent, 1e-9)):
            prover.begin(size, rng)
            if ample > size and not prover.least_cut:  # the small pilot was in case time runs out
                prover.begin(ample, rng)
                size, drawn = ample, drawn + ample
            for _ in progress(itertools.count(), "rounds of sampling"):
                checkpoint()
                if prover.nodes >= goal.max_nodes:
                    limit = f"max_nodes = {goal.max_nodes:,} was reached"
                elif most - reserve - drawn < size:
                    limit = f"a further round would pass max_samples = {goal.max_samples:,}"
                if limit := limit or prover.obstacle:
                    break
                size = min(2 * size, most - reserve - drawn)
                rounds.append(last := prover.run(size, next(shares), ratio, rng))
                drawn += size
                if _is_all_but_nothing(problem, rounds, ratio):
                    break
                if (last.guarantee or 0) >= ratio:
                    # A lead is proved long before the profit itself is known well.
                    size = min(prover.samples_to_value(last, ratio), VALUATION, most - drawn)
                    if size > last.samples:
                        valued = prover.value(last.x, size, next(shares), rng)
                        drawn += size
                    break
    except Stopped:
        limit, reserve = f"the time limit of {goal.time_limit:g} s was reached", size // 16
    except LimitError as error:
        if not rounds:
            raise
        limit = str(error)
    if not rounds or (limit and drawn < most and prover.chosen != rounds[-1].x):
        size = min(max(min(reserve, size), LAST_RESORT), most - drawn)
        last = prover.value(prover.chosen, size, next(shares), rng)
        ceiling = min((r.ceiling for r in rounds), default=last.ceiling)
        rounds.append(last._replace(gap=max(min(ceiling - last.interval[0], last.gap), 0)))
        drawn += size

    # With no share to go by, the latest choice is the best informed, unless it seems to lose.
    best = max(reversed(rounds), key=lambda r: (r.guarantee or 0, r.value >= 0))
    valued = valued or best
    ceiling = min(
        problem.total_benefit, valued.interval[1] + best.gap, *(r.ceiling for r in rounds)
    )
    return CertifiedCampaign(
        x=best.x,
        value=valued.value,
        cost=problem.cost(as_units(best.x)),
        actions=problem.actions,
        samples=drawn,
        guarantee=best.guarantee,
        reason=_reason(prover, best, ceiling, goal, limit),
        interval=valued.interval,
        upper_bound=max(ceiling, valued.interval[1]),
        failure_probability=goal.failure,
        method="list" if isinstance(prover, Lister) else "branch_and_bound",
        rounds=tuple(rounds),
        nodes=prover.nodes,
    )


def _is_all_but_nothing(problem: Problem, rounds: list[Round], ratio: float) -> bool:
    """A share of nothing cannot be proved, so measure the ceiling against a small sum of money."""
    if any(r.guarantee for r in rounds) or rounds[-1].value > 0 or problem.cost(rounds[-1].x):
        return False
    sums = problem.costs if problem.costs.all() else np.r_[problem.costs, problem.benefits]
    return rounds[-1].ceiling <= (1 - ratio) * sums[sums > 0].min(
        initial=problem.total_benefit / 100
    )


def _reason(prover: Prover, best: Round, ceiling: float, goal: Goal, limit: str) -> str:
    how = "listing the lattice" if isinstance(prover, Lister) else "branch and bound"
    unless = f"unless the samples misled (probability at most {goal.failure:g})"
    proof = f"Proved by {how}, {unless}."
    if best.guarantee is not None:
        short = best.guarantee < goal.ratio
        return f"{proof} It falls short of {goal.ratio:g}, as {limit}." if short else proof
    if limit:
        return f"No share of the optimum is proved, as {limit}. The bounds still hold, {unless}."
    if ceiling <= 0 and not any(prover.cap.trim(prover.problem.box).upper):
        return "Nothing pays: the limits allow no purchase, so no campaign earns more than 0."
    if ceiling <= 0:
        return f"Nothing pays: no campaign earns more than 0. {proof}"
    return f"No profit was found, and no campaign earns more than {rounded_up(ceiling)}. {proof}"
