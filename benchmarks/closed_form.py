"""What Krüger's cone costs, beside the bare LAPACK calls that it makes. Run with OPENBLAS_NUM_THREADS=1.

The calls are recorded from a real run and replayed on the same arrays. Matrix products do not count as LAPACK, so
they are charged to the cone. Every run starts with an empty cache.
"""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from time import perf_counter
from typing import Any
from unittest.mock import patch

import numpy as np

from components import ConicalShell, Material, clear_cache

STEEL = Material(E=2.1e6, nu=0.3)
LAPACK = ("solve", "inv", "cholesky", "eig", "eigvals", "qr")


def factor(harmonics: np.ndarray) -> ConicalShell:
    """Build the converter's cone K1 and find its flexibility."""
    clear_cache()
    cone = ConicalShell((363.25, 106.75), (288.5, 346.75), (5.5, 4.368), STEEL, theory="krueger")
    cone.flexibility_factor(harmonics)
    return cone


def bare_calls(harmonics: np.ndarray) -> Callable[[], Any]:
    """A function that repeats the LAPACK calls of `factor`, and nothing else."""
    calls = []

    def recorded(function: Callable[..., Any], *arrays: np.ndarray) -> Any:
        calls.append(partial(function, *(np.array(array, order="C") for array in arrays)))
        return function(*arrays)

    with ExitStack() as stack:
        for name in LAPACK:
            stack.enter_context(patch.object(np.linalg, name, partial(recorded, getattr(np.linalg, name))))
        factor(harmonics)
    return lambda: [call() for call in calls]


def best_times(jobs: list[Callable[[], Any]], repeats: int) -> list[float]:
    """The least time of each job. They take turns, so that a busy spell hits them all."""
    times = np.empty((repeats, len(jobs)))
    for repeat, job in np.ndindex(times.shape):
        start = perf_counter()
        jobs[job]()
        times[repeat, job] = perf_counter() - start
    return times.min(axis=0).tolist()


def measure(repeats: int = 100) -> dict[str, float]:
    """Times for the 16 even harmonics up to 30, and the cost of each further one between 16 and 1000 harmonics."""
    few, many = np.arange(0, 31, 2), np.arange(1000)
    cone, forces, at = factor(few), np.ones((len(few), 8, 2)), np.linspace(0, 1, 21)
    fields = partial(cone.fields, few, forces, cone.flexibility(few) @ forces, at)
    ours_few, fields_few, bare_few = best_times([partial(factor, few), fields, bare_calls(few)], repeats)
    ours_many, bare_many = best_times([partial(factor, many), bare_calls(many)], max(1, repeats // 4))
    further = len(many) - len(few)
    return {
        "construction and flexibility, 16 harmonics (ms)": 1e3 * ours_few,
        "fields at 21 positions, 16 harmonics (ms)": 1e3 * fields_few,
        "each further harmonic (µs)": 1e6 * (ours_many - ours_few) / further,
        "its bare LAPACK calls (µs)": 1e6 * (bare_many - bare_few) / further,
        "ratio": (ours_many - ours_few) / (bare_many - bare_few),
    }


def main() -> None:
    for name, value in measure().items():
        print(f"{name:<50}{value:8.2f}")


if __name__ == "__main__":
    main()
