"""How far the Fourier series of each case is from its limit."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from assembly.loads.edges import Spikes
from assembly.static.checks import force_sizes
from assembly.static.state import State
from components.around import Around, Sectors
from components.contract import Fields
from components.kinematics import STRESS_ODD, Array, family_columns, taper
from components.shells.wall import RESULTANTS, SHEAR_FORCES

_MARGIN = 5.0  # degrees: the most that is left out on either side of a jump in the load
_MOTION, _STRESS = "displacement", "stress"
_STEPS = {_MOTION: 3, _STRESS: 3, "Q of a wall": 15}
"""The last doubling's change over the error. Other resultants get 7, as their error falls as 1/m³ or faster once a
pad's width is seen. A wall's transverse shear enters no stress and converges slowly, so it may err five times more."""
_NEGLIGIBLE = 0.01
"""A kind of resultant is judged against its own largest value, but at least against this share of any other's."""


@dataclass(frozen=True)
class Estimate:
    error: float
    """Relative to the case's largest result of the same kind; inf if loaded harmonics lie unseen ahead."""
    singular: tuple[str, ...] = ()
    """Loads of no width, under which some stress has no limit."""


def estimates(state: State, last: int, only: int | None = None) -> list[Estimate]:
    """One estimate per output, for a series that ends at the harmonic `last`; with `only`, the others are zero.

    The sum is compared with one of half the length. A third of their difference is the error if it falls as 1/m²;
    it mostly falls faster. No series converges evenly at a jump, so the angles next to one are left out.
    """
    loading, result = state.loading, [Estimate(0.0)] * len(state.outputs)
    if last < state.solver.points.highest:
        return [Estimate(np.inf)] * len(state.outputs)
    pads = [Sectors([end.angle for end in f.ends], f.width) for f in state.solver.points.forces if f.ends]
    finite = max((source.pattern.highest or 0 for source in loading.sources), default=0)
    ahead = np.arange(min(max(8 * last, 1024, finite), 20_000) + 1)
    skipped = np.setdiff1d(np.arange(last + 1), state.harmonics)
    forces = force_sizes(state)
    spectra, patterns = loading.spectra(ahead), {}
    for output in (output for output in state.selection(None) if only in (None, output)):
        sources = [source for source in loading.sources if loading.mix[source.case, output]]
        missing = {
            source.pattern: None for source in sources if np.delete(spectra[source.pattern], state.harmonics).any()
        }
        sizes = [spectra[pattern] for pattern in missing]
        if pads:
            sizes += _point_spectra(state, output, ahead[: 2 * last + 1 + len(pads)], 1e-11 * forces[output])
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
    changes = _changes(state, outputs, change, clear, forces)
    errors = np.max([values / _STEPS.get(kind, 7) for kind, values in changes.items()], axis=0)
    spectra |= {pad: np.hypot(*pad.series(ahead).T) for pad in {Sectors([0], pad.width) for pad in pads}}
    shortfall = {pattern: _shortfall(size, last) for pattern, size in spectra.items()}
    shortfall |= {pad: shortfall[Sectors([0], pad.width)] for pad in pads}
    shortfall |= {pattern: 1.0 for pattern in spectra if isinstance(pattern, Spikes)}
    for output, error in zip(outputs, errors.tolist(), strict=True):
        sharp = [s.load.label for s in loading.sources if isinstance(s.pattern, Spikes) and loading.mix[s.case, output]]
        error *= max(shortfall[pattern] for pattern in patterns[output])
        result[output] = Estimate(error, tuple(dict.fromkeys(sharp)) if error > 1e-12 else ())
    return result


def share_of(state: State, harmonics: Array) -> Array:
    """For each solved output, what some harmonics of a finite series add to the results, over their largest values."""
    outputs, count = state.selection(None), 4 << max(int(state.harmonics[-1]), 16).bit_length()
    some, everywhere = np.isin(state.harmonics, harmonics) * 1.0, np.ones((len(outputs), count), bool)
    changes = _changes(state, outputs, some, everywhere, force_sizes(state))
    # A small load always makes all of some small resultant.
    return np.max([changes[kind] for kind in changes if _STRESS not in changes or kind in (_MOTION, _STRESS)], axis=0)


def _changes(state: State, outputs: list[int], change: Array, clear: Array, scale: Array) -> dict[str, Array]:
    """By kind and output: the sum with the weights `change` at the `clear` ones of equal steps, over the whole.

    `scale` is the size of each output's forces.
    """
    sizes_of: dict[str, Array] = defaultdict(lambda: np.zeros((2, len(outputs))))
    weights = np.array([state.weights, change])
    for part in range(len(state.structure.parts)):
        for group in state.alike(part, outputs):
            places = [outputs.index(output) for output in group]
            for kind, amplitudes, odd in _probes(state, part, group):
                rows = amplitudes.reshape(len(amplitudes), -1, len(group), 2)
                sizes = np.tensordot(np.abs(weights[:, : len(rows)]), np.sqrt(rows[..., 0] ** 2 + rows[..., 1] ** 2), 1)
                for which, angles in enumerate((np.ones_like(clear), clear)):
                    known = sizes_of[kind][which, places]
                    sizes_of[kind][which, places] = _largest(
                        state, rows, np.resize(odd, rows.shape[1]), weights[which], sizes[which], angles[places], known
                    )
    largest, changed = np.stack(list(sizes_of.values()), axis=1)
    forces = np.array([kind not in (_MOTION, _STRESS) for kind in sizes_of])
    largest[forces] = np.maximum(largest[forces], _NEGLIGIBLE * largest[forces].max(axis=0, initial=0))
    largest[forces] = np.maximum(largest[forces], 1e-6 * scale[outputs])
    return dict(zip(sizes_of, np.divide(changed, largest, out=np.zeros_like(changed), where=largest > 0), strict=True))


def _largest(state: State, rows: Array, odd: Array, weights: Array, roofs: Array, angles: Array, known: Array) -> Array:
    """For each output, the largest of `known` and the sums of `rows` (H, rows, outputs, 2) at the chosen `angles`.

    Only rows whose `roofs`, the sums of their amplitudes, lie above what is known are summed, the highest first.
    """
    roofs, known = roofs.copy(), known.copy()
    for share in (1.0, 0.0):
        row, output = np.nonzero((roofs > known) & (roofs >= share * roofs.max(axis=0)))
        for i in (slice(start, start + 32) for start in range(0, len(row), 32)):
            values = state.round_the_circle(rows[:, row[i], output[i]], angles.shape[1], odd[row[i]].tolist(), weights)
            np.maximum.at(known, output[i], (np.abs(values) * angles[output[i]]).max(axis=1))
        roofs[row, output] = 0
    return known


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
        if force.ends and abs(value) > max(1e-6 * np.abs(values).max(), noise):
            term = value * np.exp(1j * np.radians(force.angle) * harmonics) * np.sinc(harmonics * force.width / 360)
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


def _few(places: list[float]) -> Array:
    """The places and the middles between them, thinned out if they are many."""
    at = np.sort(np.concatenate([places, np.add(places[:-1], places[1:]) / 2]))
    return at[:: 1 + len(at) // 24]


def _probes(state: State, part: int, outputs: list[int]) -> list[tuple[str, Array, tuple[bool, ...]]]:
    """All that a part reports, by kind, where high harmonics are strongest: at edges and local loads."""
    columns = family_columns(outputs)
    edges = state.displacements[:, state.structure.rows[part], columns].reshape(
        len(state.harmonics), -1, 4, len(columns)
    )
    at, knots = _few([0.0, *state.breaks(part, outputs), 1.0]), state.loading.knots(part, outputs, endless=True)
    at = np.union1d(at, [*_few(knots), 1.0])
    fields = state.fields(part, at, outputs, state.reach(part), ties=False)  # their series is finite, and whole
    if fields is None:
        return [(_MOTION, edges[:, :, [0, 1, 3]], STRESS_ODD)]
    moves = np.concatenate([edges[: len(fields.displacements)], fields.displacements], axis=1)[:, :, [0, 1, 3]]
    stresses = [stress for face, stress in fields.stresses.items() if face != "middle" or len(fields.stresses) == 1]
    probes = [(_MOTION, moves, STRESS_ODD), *((_STRESS, stress, STRESS_ODD) for stress in stresses)]
    return [*probes, *_resultants(fields, float(state.structure.lever[2]))]


def _resultants(fields: Fields, radius: float) -> Iterator[tuple[str, Array, tuple[bool, ...]]]:
    """As forces per radian. A kind is a first letter, such as N, M or Q, of a wall or of a whole section."""
    kinds: dict[tuple[str, bool], list[str]] = defaultdict(list)
    for name in fields.resultants:
        if name not in RESULTANTS or not fields.stresses:  # a wall's stresses stand for these
            kinds[name[:1], name in RESULTANTS + SHEAR_FORCES].append(name)
    for (letter, wall), names in kinds.items():
        values = np.stack([fields.resultants[name] for name in names], axis=2) * radius ** (wall - (letter == "M"))
        same = (values == values[:, :1]).all()
        yield (
            letter + " of a wall" * wall,
            values[:, :1] if same else values,
            tuple(name in fields.odd for name in names),
        )
