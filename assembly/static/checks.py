"""The figures that every solve keeps, and the warnings that follow from them."""

from dataclasses import dataclass

import numpy as np

from assembly.static.points import BALANCE
from assembly.static.state import State
from assembly.static.stress_round_off import stress_round_off
from assembly.system.linear import EPSILON
from components.kinematics import Array, Point, circle_weights, rigid_motions

_TINY = 1e-300


@dataclass(frozen=True)
class Check:
    check: str
    subject: str
    value: float
    limit: float
    meaning: str

    @property
    def ok(self) -> bool:
        return self.value <= self.limit


def solve_checks(state: State) -> list[Check]:
    sizes = force_sizes(state)
    equilibrium, gaps = _equilibrium(state, sizes), _gaps(state)
    checks = []
    for output in state.selection(None):
        name = state.outputs[output]
        checks += [
            Check("equilibrium", name, equilibrium[output], 10 * BALANCE, "largest resultant left on a part / loads"),
            Check("gaps", name, gaps[output], 1e-6, "largest gap left at a cut or point / displacements"),
        ]
    errors = np.concatenate([block.round_off for block in state.blocks])
    worst, place = float(errors.max()), f"m = {state.harmonics[errors.argmax()]}"
    if EPSILON * state.points.condition > max(worst, EPSILON):
        worst, place = EPSILON * state.points.condition, "point forces"
    worst, place = max([(worst, place), *stress_round_off(state, sizes)], key=lambda pair: pair[0])
    lost = float(np.log10(max(worst / EPSILON, 1))) if np.isfinite(worst) else 16.0
    return [*checks, Check("digits lost", place, lost, 10.0, "to round-off, out of 16")]


def _per_output(sizes: Array) -> Array:
    """The largest of (H, rows, 2·outputs) for each output."""
    return np.abs(sizes).max(axis=0, initial=0).max(axis=0, initial=0).reshape(-1, 2).max(axis=1)


def force_sizes(state: State) -> Array:
    """For each output, the force per radian against which round-off is judged."""
    structure = state.structure
    size = np.maximum(state.largest_forces[:, ::2].max(axis=0), _per_output(state.gross[:, None]))
    size = np.maximum(size, max((abs(force.preload) for force in state.solver.points.forces), default=0) / (2 * np.pi))
    # Supports that move may leave no forces at all; those that the motion could cause are the measure then.
    if state.prescribed.any() or state.own.any() or state.points.motions.any():
        softest = max(
            float((item.scale[0] * structure.lever[: item.scale.shape[1]] ** 2).max())
            for item in state.blocks[0].matrices
        )
        size = np.maximum(
            size,
            _per_output(np.abs(state.displacements).max(axis=0, keepdims=True) * structure.lever[:, None])
            / (softest or np.inf),
        )
    return size


def _equilibrium(state: State, size: Array) -> Array:
    """Without the imaginary supports of the datum, so an imbalance in the loads shows here."""
    structure, forces = state.structure, state.edge_forces + state.equivalent
    left = np.zeros(len(size))
    for m, statics in state.solver.statics.items():
        work = statics.imbalance(structure, forces[np.searchsorted(state.harmonics, m)])
        left = np.maximum(left, _per_output(work[None]))
    return left / (size + _TINY)


def _gaps(state: State) -> Array:
    structure, points = state.structure, state.points
    lever = structure.lever[:, None]
    gaps = structure.gaps(state.harmonics, state.displacements) - state.prescribed
    gaps += structure.compliance[:, None] * state.cut_forces
    # Where all edges are held, the measure is how far the loads would move them.
    typical = np.concatenate([block.typical for block in state.blocks])
    alone = typical[..., None] * (np.abs(state.applied) + np.abs(state.equivalent)) + np.abs(state.own)
    size = np.maximum(_per_output(state.displacements * lever), _per_output(alone * lever))
    left = _per_output(gaps * lever[structure.cut_rows])
    if points.edge_loads:
        system, openings = state.solver.points, _openings(state)
        missed = np.where(points.closed, np.abs(openings), np.maximum(-openings * system.sense[:, None], 0))
        left = np.maximum(left, (missed * system.lever[:, None]).max(axis=0))
        size = np.maximum(size, np.abs(system.play).max())
        size = np.maximum(size, np.abs(points.imposed * system.lever[:, None]).max(axis=0))
    return left / (size + _TINY)


def _openings(state: State) -> Array:
    """At each point (forces, outputs), from the final displacements, so that nothing rests on δ_ik."""
    system, points = state.solver.points, state.points
    openings = points.imposed + system.play[:, None] + system.on_brackets @ points.bracket_motions
    openings += np.array([force.compliance for force in system.forces])[:, None] * points.forces
    for i, (block, span) in enumerate(zip(state.blocks, state.spans, strict=True)):
        weights = state.weights[span] * circle_weights(block.harmonics)
        moved = state.displacements[span, system.rows] * weights[:, None, None]
        moved = moved.reshape(*moved.shape[:2], -1, 2)
        openings += np.tensordot(system.amplitudes(block.harmonics), moved, ((0, 1, 2), (0, 1, 3)))
        for item in state.walls.values():
            openings[item.wall.forces] += item.gaps(i, state.weights[span])
    return openings


def betti_checks(state: State) -> list[Check]:
    """By how much each part's flexibility misses symmetry, for forces in equilibrium. Nothing is symmetrised."""
    checks, structure = [], state.structure
    for i, (name, part) in enumerate(structure.model.parts.items()):
        matrices = np.concatenate([block.matrices[i].flexibility for block in state.blocks])
        miss = _asymmetry(matrices, state.harmonics, structure.lever[structure.rows[i]], list(part.edges.values()))
        checks.append(Check("Betti", name, miss, max(part.tolerance, 1e-8), "|δ_ik - δ_ki| / √(δ_ii·δ_kk) of the part"))
    return checks


def _asymmetry(matrices: Array, harmonics: Array, lever: Array, points: list[Point]) -> float:
    skew = matrices - matrices.swapaxes(1, 2)
    if not skew.any():
        return 0.0
    diagonal = np.abs(matrices.diagonal(0, 1, 2)) * lever**2
    scale = lever / np.sqrt(np.maximum(diagonal, 1e-9 * diagonal.max(axis=1, keepdims=True)) + _TINY)
    miss = skew * scale[:, :, None] * scale[:, None, :]
    if (most := float(np.abs(miss).max())) < 10 * EPSILON:
        return most
    for row in np.flatnonzero(harmonics < 2):
        rigid = rigid_motions(points, harmonics[row], points[0][1]) * scale[row, :, None]
        rigid = np.linalg.qr(rigid / np.abs(rigid).max())[0]
        balanced = np.eye(len(lever)) - rigid @ rigid.T
        miss[row] = balanced @ miss[row] @ balanced
    return float(np.abs(miss).max())
