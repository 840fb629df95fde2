"""The solver beside the last release, which is taken from git and runs in a process of its own."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from itertools import product
from pathlib import Path
from typing import Any

RELEASE = "25268cc"
ROOT = Path(__file__).parent.parent
TURNS, CHOICES = 3, 9
NETWORKS, COEFFICIENTS = (
    ["netscience", "wiki", "hepph", "epinions"],
    [0.8, 1, 1.2, 1.4, 1.6, 1.8, 2],
)
SEEDS, PAPER = "epinions, 50 seeds", "the paper's 56 cases"


def serve() -> None:
    """Time each call that comes in, with the cpmlab in the current folder."""
    sys.path.insert(0, "")
    import cpmlab as cpm

    if Path(cpm.__file__).resolve().parent.parent != Path.cwd():
        raise RuntimeError(f"the wrong cpmlab was imported: {cpm.__file__}")

    @cache
    def network(name: str, turn: int) -> Any:
        """Anew in each turn, so that every turn pays for what is worked out from a network."""
        return cpm.load_dataset(name)

    epinions = cpm.IndependentCascade(cpm.load_dataset("epinions"))
    for turn, *case in map(json.loads, sys.stdin):
        call = partial(cpm.choose_seeds, epinions, 50)
        if case:
            call = partial(cpm.solve, cpm.paper_problem(network(case[0], turn), *case[1:]))
        start = time.perf_counter()
        found = call(rng=turn)
        seconds = time.perf_counter() - start
        print(json.dumps([seconds, (found.guarantee or 0) if found.value > 1 else 1]), flush=True)


@contextmanager
def server(folder: str | Path) -> Iterator[Callable[..., list[float]]]:
    """A function from a call to its seconds and the ratio that it proved."""
    command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
    with subprocess.Popen(command, cwd=folder, stdin=pipe, stdout=pipe, text=True) as process:

        def ask(*call: Any) -> list[float]:
            assert process.stdin and process.stdout
            print(json.dumps(call), file=process.stdin, flush=True)
            return list(json.loads(process.stdout.readline()))

        yield ask


@cache
def medians() -> list[dict[str, float]]:
    """The figures of the code as it is, and those of the release.

    The two take turns call by call, so that a slow spell of the machine hits both alike.
    """
    cases = list(product(NETWORKS, ["ic", "lt"], COEFFICIENTS))
    # The first turn of each kind only loads the kernels.
    calls = [(turn,) for turn in range(1 + CHOICES)]
    calls += [(turn, *case) for turn in range(1 + TURNS) for case in cases]
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE, "cpmlab"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        with server(ROOT) as ours, server(folder) as old:
            answers = {call: (ours(*call), old(*call)) for call in calls}

    def figures(side: int) -> dict[str, float]:
        seconds = {call: both[side][0] for call, both in answers.items()}
        totals = (sum(seconds[(1 + turn, *case)] for case in cases) for turn in range(TURNS))
        return {
            SEEDS: statistics.median(seconds[(1 + turn,)] for turn in range(CHOICES)),
            PAPER: statistics.median(totals),
            "proved": min(both[side][1] for both in answers.values()),
        }

    return [figures(0), figures(1)]


def unit_of_time() -> float:
    """The seconds in which the release chooses 50 seeds on Epinions, here and now."""
    return medians()[1][SEEDS]


def run() -> Iterator[dict[str, Any]]:
    from .timing import row

    ours, old = medians()
    for case in SEEDS, PAPER:
        figures = {"ours": ours[case], "other": old[case], "speedup": old[case] / ours[case]}
        yield row("beside the release", case, **figures, at_least={"speedup": 1})
    ratios = {"ours": ours["proved"], "other": old["proved"]}
    yield row("beside the release", "the least ratio proved", **ratios, at_least={"ours": 0.99})


if __name__ == "__main__":
    serve()
