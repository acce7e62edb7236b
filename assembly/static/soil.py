"""What the soil does in a solved state: its pressure, its resultant, and where it would have to pull."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from assembly.model.findings import NOTE, WARNING, Finding
from assembly.static.state import State
from assembly.system.free_motions import resultant
from components.actions import quadrature
from components.kinematics import Array

_RIPPLE, _MATTERS = 0.01, 0.1
"""Tension as a share of the compression, in pressure or in force: below the first it is not mentioned."""


def sinking(state: State, part: int, at: Array, output: int) -> Array:
    """How far the wall moves into the soil, (H, P, 2). Round-off of the other displacements is set to zero."""
    bedded, fields = state.structure.beds[part], state.fields(part, at, [output])
    assert fields is not None
    s, moved = bedded.stations(at), fields.displacements
    into = bedded.side * (moved[:, :, 0] * s.normal_r[:, None] + moved[:, :, 1] * s.normal_z[:, None])
    edges = state.displacements[:, :, 2 * output : 2 * output + 2] * state.structure.lever[:, None]
    return into if np.abs(into).max() > 1e-11 * np.abs(edges).max() else 0 * into


def samples(state: State, part: int) -> Array:
    return state.structure.beds[part].samples(int(state.harmonics[-1]), state.breaks(part))


def reaction(state: State, part: int, output: int) -> Array:
    """(Fx, Fy, Fz, Mx, My, Mz) about the origin, by integrating the pressure."""
    bedded = state.beds(output)[part]
    at, weights = quadrature([*bedded.samples(1, state.breaks(part))[::4], *state.breaks(part)])
    s, low = bedded.stations(at), state.harmonics[:2]
    push = np.concatenate([sinking(state, part, some, output)[:2] for some in state.batches(at)], axis=1)
    push *= (-bedded.side * bedded.bedding(at) * weights * s.r * s.length)[:, None]
    forces = np.zeros((len(low), len(at), 4, 2))
    forces[:, :, 0], forces[:, :, 1] = push * s.normal_r[:, None], push * s.normal_z[:, None]
    return resultant(np.stack([s.r, s.z], axis=1), low, forces.reshape(len(low), -1, 2))


@dataclass(frozen=True)
class Bearing:
    """The pressure under one part in one case, on a grid (positions, angles) that resolves it."""

    at: Array
    beta: Array
    pressure: Array
    gap: Array
    area: Array

    def place(self, index: int | np.integer) -> tuple[float, float]:
        i, j = np.unravel_index(index, self.pressure.shape)
        return float(self.at[i]), float(self.beta[j])


def bearing(state: State, part: int, output: int) -> Bearing:
    bedded, at, last = state.beds(output)[part], samples(state, part), int(state.harmonics[-1])
    at = np.union1d(at, (at[1:] + at[:-1]) / 2)
    count, rows = (4 if last > 64 else 16) << max(last, 4).bit_length() if last else 1, []
    for some in state.batches(at):
        rows.append(state.round_the_circle(sinking(state, part, some, output), count, [False]))
    into, s, modulus = np.concatenate(rows), bedded.stations(at), bedded.bedding(at)[:, None]
    widths = np.diff(np.concatenate([[0], (at[1:] + at[:-1]) / 2, [1]])) * s.length
    area = np.broadcast_to((2 * np.pi / count * s.r * widths)[:, None], into.shape)
    return Bearing(at, np.arange(count) * (360 / count), modulus * into, np.maximum(-into, 0) * (modulus == 0), area)


def findings(state: State) -> list[Finding]:
    """The worst comes first, since like findings are told by the figures of the first."""
    return [item for _, item in sorted(_tensions(state), key=lambda pair: -pair[0])]


def _tensions(state: State) -> Iterator[tuple[float, Finding]]:
    structure = state.structure
    model, members = structure.model, {case for factors in structure.model.combinations.values() for case in factors}
    one_sided = {bed.part for bed in model.beds if bed.only}
    for output in state.selection(None) if structure.beds else ():
        case, found = state.outputs[output], {part: bearing(state, part, output) for part in structure.beds}
        for body in structure.bodies:
            own = {structure.names[part]: item for part, item in found.items() if structure.names[part] in body}
            peak = max((item.pressure.max() for item in own.values()), default=0.0)
            push = sum((item.pressure.clip(0) * item.area).sum() for item in own.values())
            pulls = {name: -(item.pressure.clip(None, 0) * item.area).sum() for name, item in own.items()}
            pull = sum(pulls.values())
            for name, item in own.items():
                least = -item.pressure.min()
                if least <= _RIPPLE * max(peak, 0) and pulls[name] <= _RIPPLE * push:
                    continue
                matters = least > _MATTERS * peak or pull > _MATTERS * push
                # Such a case, as wind without the weight, is there to be combined.
                combined = case in members and pull > (1 - _RIPPLE) * push
                severity = WARNING if (matters or name in one_sided) and not combined else NOTE
                text = _tension(state, name, case, item, one_sided=name in one_sided)
                yield least, Finding("soil-tension", text, name, case, severity)


def _tension(state: State, name: str, case: str, item: Bearing, *, one_sided: bool) -> str:
    pulled, (at, beta) = item.pressure < _RIPPLE * item.pressure.min(), item.place(item.pressure.argmin())
    s = state.structure.beds[state.part(name)].stations(np.array([at]))
    angle = f", β = {beta:.0f}°" if np.ptp(item.pressure, axis=1).max() > -1e-6 * item.pressure.min() else ""
    cure = (
        'The bed has only="compression", but lift-off is solved only under axisymmetric load and without pads or '
        "links. So these results hold the part down, and are wrong for a loose one. Add weight or anchors."
        if one_sided
        else 'Soil cannot pull. Give the bed only = "compression" to let the part lift off, or add weight or anchors.'
    )
    share = item.area[pulled].sum() / item.area.sum()
    return (
        f"The soil at {name!r} would be in tension in {case!r}, on {100 * share:.3g} % of the area, "
        f"and by up to {-item.pressure.min():.3g} at r = {s.r[0]:.5g}, z = {s.z[0]:.5g}{angle}. {cure}"
    )
