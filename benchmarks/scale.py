"""How time and memory grow with parts, harmonics and load cases, and what a changed part costs."""

import gc
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace

from assembly import Assembly, Fourier, Harmonic, LineLoad, PointLoad, Pressure
from components import ConicalShell, Material, clear_cache

STEEL = Material(E=2.0e5, nu=0.3)


def tower(parts: int) -> Assembly:
    """Strakes that all differ, so that none can reuse another's matrices."""
    vessel = Assembly()
    for i in range(parts):
        start, end = (1000.0 + 20 * (i % 2), 1000.0 * i), (1020.0 - 20 * (i % 2), 1000.0 * (i + 1))
        vessel.add(f"s{i}", ConicalShell(start, end, 10 + i / 1000, STEEL))
        if i:
            vessel.join(f"s{i - 1}.end", f"s{i}.start")
    vessel.support("s0.start")
    return vessel


def pushed(parts: int) -> Assembly:
    vessel = tower(parts)
    vessel.load("push", PointLoad(f"s{parts - 1}.end", [10.0], radial=1000.0, width=7.3))
    return vessel


def many_cases(count: int) -> Assembly:
    vessel = tower(5)
    for i in range(count):
        pressure = Pressure(list(vessel.parts), (1.0, 1.0 + i), around=Fourier([1.0] * 31, phase=i))
        vessel.load(f"case {i}", pressure, LineLoad("s4.end", radial=1.0, around=Harmonic(i % 31)))
    return vessel


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU time of some runs, each from an empty cache."""
    times = []
    for _ in range(repeats):
        clear_cache()
        gc.collect()
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def megabytes(work: Callable[[], object]) -> float:
    """The peak of what Python and numpy allocate."""
    clear_cache()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def cost(parts: int, harmonics: int) -> tuple[float, float]:
    def work() -> None:
        pushed(parts).solve(range(harmonics))

    return seconds(work, 2), megabytes(work)


def main() -> None:
    for name, small, large in (("parts", (100, 10), (1000, 10)), ("harmonics", (10, 100), (10, 1000))):
        (t0, m0), (t1, m1) = cost(*small), cost(*large)
        print(
            f"Ten times the {name}: {t0:.2f} s to {t1:.2f} s ({t1 / t0:.1f}x), {m0:.0f} to {m1:.0f} MB ({m1 / m0:.1f}x)"
        )
    print("100 parts by 200 harmonics: {:.1f} s, {:.0f} MB".format(*cost(100, 200)))
    one, hundred = (seconds(lambda n=n: many_cases(n).solve(), 5) for n in (1, 100))
    print(f"100 load cases: {hundred * 1e3:.0f} ms, or {hundred / one:.1f} single solves")

    vessel = pushed(100)
    first = seconds(lambda: vessel.solve(range(31)))
    vessel.replace("s50", replace(vessel.parts["s50"], thickness=14.0))
    start = time.process_time()
    vessel.solve(range(31))
    print(f"One part of 100 changed: {(time.process_time() - start) * 1e3:.0f} ms, after {first * 1e3:.0f} ms at first")


if __name__ == "__main__":
    main()
