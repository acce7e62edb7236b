"""The findings that a solve makes of its own series, checks and parts."""

from collections.abc import Iterator

import numpy as np

from assembly.loads.base import Load
from assembly.model.findings import NOTE, WARNING, Finding
from assembly.static.checks import Check
from assembly.static.convergence import Estimate
from assembly.static.state import State


def of_series(state: State, found: list[Estimate], tolerance: float) -> Iterator[Finding]:
    for name, item in zip(state.outputs, found, strict=True):
        start = f"The series of {name!r} has not converged by m = {state.last}"
        if item.singular:
            text = (
                f"{start}: the {' and the '.join(item.singular)} has no width, so stresses under it have no limit. "
                f"Away from it the error is about {item.error:.1g}. Give the load its real width."
            )
            yield Finding("no-width", text, case=name)
        elif item.error > tolerance:
            size = f"about {item.error:.1g}" if np.isfinite(item.error) else "unknown"
            text = (
                f"{start}: the error is {size}, and the tolerance {tolerance:g}. Raise `highest` or the tolerance, "
                "or check the widths of the loads and pads."
            )
            yield Finding("not-converged", text, case=name)


def of_dropped_loads(state: State) -> Iterator[Finding]:
    spectra, reached = state.loading.spectra(state.harmonics), set()
    everything: dict[tuple[int, int], Load] = {}
    for source in state.loading.sources:
        everything[source.case, id(source.load)] = source.load
        far = np.append(np.arange(1024), min(source.pattern.highest or 0, 2**53))
        if spectra[source.pattern].any() or not source.pattern.series(far).any():
            reached.add((source.case, id(source.load)))
    for key, load in everything.items():
        if key not in reached:
            case = state.outputs[key[0]]
            text = (
                f"The {load.label} of the case {case!r} has none of the harmonics that were asked for, so it is not "
                "in the results. Leave the list out to have them chosen."
            )
            yield Finding("dropped-harmonics", text, case=case)


def of_checks(checks: list[Check]) -> Iterator[Finding]:
    for item in checks:
        if not item.ok:
            cure = "Round-off is the likely cause: merge very short parts, or stiffen very soft springs."
            part = item.subject if item.check == "Betti" else None
            text = (
                f"The check of {item.check} ({item.subject}) fails with {item.value:.3g} against a limit of "
                f"{item.limit:.3g} ({item.meaning}), so the result cannot be trusted. "
                f"{'Run check_component on it.' if part else cure}"
            )
            yield Finding("failed-check", text, part, item.subject if item.check in ("equilibrium", "gaps") else None)


def of_parts(state: State) -> Iterator[Finding]:
    """A part's sentences are plain text, or `Coded`."""
    for i, (name, part) in enumerate(state.structure.model.parts.items()):
        own = [text for block in state.blocks for item in block.sides.terms.get(i, ()) for text in item.terms.cautions]
        for code, severity, texts in (
            ("theory-range", WARNING, part.cautions(state.harmonics)),
            ("part-load", WARNING, own),
            ("theory-omits", NOTE, part.notes(state.harmonics)),
        ):
            for text in texts:
                yield Finding(getattr(text, "code", code), f"Part {name!r}: {text}", name, severity=severity)


def of_supports(state: State) -> Iterator[Finding]:
    for output, message in state.points.failures.items():
        yield Finding("unsolved-case", f"{message} Only its combinations were solved.", case=state.outputs[output])
    free = state.points.free
    if mechanisms := [free.describe(motion)[1] for motion in state.points.loose.T if free.is_mechanism(motion)]:
        yield Finding(
            "mechanism",
            f"The model is a mechanism: {'; '.join(dict.fromkeys(mechanisms[:4]))}. These loads do not drive it, but "
            "the displacements across it are arbitrary. Remove a release or add a support.",
        )
