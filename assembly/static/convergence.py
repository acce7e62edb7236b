"""How far the Fourier series of each case is from its limit."""

from dataclasses import dataclass

import numpy as np

from assembly.loads.edges import Spikes
from assembly.static.checks import force_sizes
from assembly.static.state import State
from components.around import Around, Sectors
from components.kinematics import STRESS_ODD, Array, family_columns, taper

_MARGIN = 5.0  # degrees: the most that is left out on either side of a jump in the load


@dataclass(frozen=True)
class Estimate:
    error: float
    """Relative to the largest stress or displacement of the case; inf if loaded harmonics lie unseen ahead."""
    singular: tuple[str, ...] = ()
    """Loads of no width, under which some stress has no limit."""


def estimates(state: State, last: int) -> list[Estimate]:
    """One estimate per output, for a series that ends at the harmonic `last`.

    The sum is compared with one of half the length. A third of their difference is the error if it falls as 1/m²;
    it mostly falls faster. No series converges evenly at a jump, so the angles next to one are left out.
    """
    loading, result = state.loading, [Estimate(0.0)] * len(state.outputs)
    pads = [Sectors([end.angle for end in force.ends], force.connection.width) for force in state.solver.points.forces]
    finite = max((source.pattern.highest or 0 for source in loading.sources), default=0)
    ahead = np.arange(min(max(8 * last, 1024, finite), 20_000) + 1)
    skipped = np.setdiff1d(np.arange(last + 1), state.harmonics)
    noise = 1e-11 * force_sizes(state) if pads else np.zeros(0)
    spectra, patterns = loading.spectra(ahead), {}
    for output in state.selection(None):
        sources = [source for source in loading.sources if loading.mix[source.case, output]]
        missing = {
            source.pattern: None for source in sources if np.delete(spectra[source.pattern], state.harmonics).any()
        }
        sizes = [spectra[pattern] for pattern in missing]
        if pads:
            sizes += _point_spectra(state, output, ahead[: 2 * last + 1 + len(pads)], noise[output])
        # A sparse spectrum, as of many equal pads, looks converged until its first harmonic arrives.
        if any(
            size[last + 1 :].max(initial=0) > 3 * size[last // 2 + 1 : last + 1].max(initial=0) + 1e-7 * size.max()
            or size[skipped].max(initial=0) > 1e-6 * size.max()
            for size in sizes
        ):
            result[output] = Estimate(np.inf)
        elif sizes:
            patterns[output] = [*missing, *pads]
    if not patterns:
        return result
    outputs = list(patterns)
    count = 4 << max(last, 16).bit_length()
    clear = np.stack([_clear_of_jumps(patterns[output], count) for output in outputs])
    change = state.weights - taper(state.harmonics, last // 2)
    largest, changed = np.zeros((2, 2, len(outputs)))
    for part in range(len(state.structure.parts)):
        for kind, amplitudes, odd in _probes(state, part, outputs):
            for i in range(len(outputs)):
                own = amplitudes[..., 2 * i : 2 * i + 2]
                largest[kind, i] = max(largest[kind, i], np.abs(state.round_the_circle(own, count, odd)).max())
                moved = np.abs(state.round_the_circle(own, count, odd, change)).max(axis=(0, 1))
                changed[kind, i] = max(changed[kind, i], moved[clear[i]].max(initial=0))
    errors = np.divide(changed, 3 * largest, out=np.zeros_like(changed), where=largest > 0).max(axis=0)
    spectra |= {pad: np.hypot(*pad.series(ahead).T) for pad in {Sectors([0], pad.width) for pad in pads}}
    shortfall = {pattern: _shortfall(size, last) for pattern, size in spectra.items()}
    shortfall |= {pad: shortfall[Sectors([0], pad.width)] for pad in pads}
    shortfall |= {pattern: 1.0 for pattern in spectra if isinstance(pattern, Spikes)}
    for output, error in zip(outputs, errors.tolist(), strict=True):
        sharp = [s.load.label for s in loading.sources if isinstance(s.pattern, Spikes) and loading.mix[s.case, output]]
        error *= max(shortfall[pattern] for pattern in patterns[output])
        result[output] = Estimate(error, tuple(dict.fromkeys(sharp)) if error > 1e-12 else ())
    return result


def _shortfall(spectrum: Array, last: int) -> float:
    """By how much the estimate is too low while the series is too short to see a narrow load's width.

    Until then the stress under the load grows in proportion to m, so a small last step promises nothing.
    """
    level = np.flatnonzero(spectrum[2:] > spectrum[2:].max() / 2).max(initial=0) + 2
    steps = 3 * level / last  # it levels off at about three times the harmonic where the spectrum has halved
    return 3 * steps if steps > 1 else 1.0


def _point_spectra(state: State, output: int, harmonics: Array, noise: float) -> list[Array]:
    """The spectrum of the solved forces of each set of points and direction. Round-off has no series to converge."""
    spectra: dict[tuple[str, str], Array] = {}
    values = state.points.forces[:, output] / state.solver.points.lever
    for force, value in zip(state.solver.points.forces, values, strict=True):
        if abs(value) > max(1e-6 * np.abs(values).max(), noise):
            term = (
                value
                * np.exp(1j * np.radians(force.angle) * harmonics)
                * np.sinc(harmonics * force.connection.width / 360)
            )
            key = (force.connection.name, force.direction)
            spectra[key] = spectra.get(key, 0) + term
    return [np.abs(spectrum) for spectrum in spectra.values()]


def _clear_of_jumps(patterns: list[Around], count: int) -> Array:
    """Which of `count` equal steps keep a quarter of the way to the next jump away from every jump."""
    beta, clear = np.arange(count) * (360 / count), np.ones(count, bool)
    jumps = np.unique(np.round([angle for pattern in patterns for angle in pattern.jumps], 6) % 360)
    if len(jumps):
        gaps = np.diff(jumps, append=jumps[0] + 360)
        widths = np.array([getattr(pattern, "width", 360.0) for pattern in patterns])
        # Jumps of different loads may all but coincide; that must not shrink the margin to nothing.
        margins = np.minimum(
            np.maximum(np.minimum(gaps, np.roll(gaps, 1)), widths.min() * (widths.min() < 360)) / 4, _MARGIN
        )
        after = np.searchsorted(jumps, beta) % len(jumps)
        clear = ((jumps[after] - beta) % 360 > margins[after]) & ((beta - jumps[after - 1]) % 360 > margins[after - 1])
    return clear if clear.any() else ~clear


def _probes(state: State, part: int, outputs: list[int]) -> list[tuple[int, Array, tuple[bool, ...]]]:
    """Displacements (kind 0) and stresses (kind 1) where high harmonics are strongest: at edges and local loads."""
    columns = family_columns(outputs)
    edges = state.displacements[:, state.structure.rows[part], columns].reshape(
        len(state.harmonics), -1, 4, len(columns)
    )
    places = np.array([0.0, *state.breaks(part), 1.0])
    at = np.concatenate([places, (places[:-1] + places[1:]) / 2])
    at = np.union1d(np.sort(at)[:: 1 + len(at) // 24], 1.0)
    fields = state.fields(part, at, outputs)
    if fields is None:
        return [(0, edges[:, :, [0, 1, 3]], STRESS_ODD)]
    moves = np.concatenate([edges, fields.displacements], axis=1)[:, :, [0, 1, 3]]
    stresses = [stress for face, stress in fields.stresses.items() if face != "middle" or len(fields.stresses) == 1]
    return [(0, moves, STRESS_ODD), *((1, stress, STRESS_ODD) for stress in stresses)]
