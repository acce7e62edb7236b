"""Sums the influence of the point forces over the harmonics, solves for them, and checks the loads' balance."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from assembly.static.contact import Indeterminate, PointSystem, Unbalanced
from assembly.static.harmonics import Block, BlockSolver
from assembly.system.free_motions import RESULTANTS, FreeMotions, resultant
from components.errors import ModelError
from components.kinematics import Array, circle_weights

BALANCE = 1e-6
"""The share of the loads that may be out of balance, as rounded input is."""


@dataclass
class PointResult:
    """The last axis of each array runs over the outputs: the cases, then the combinations."""

    free: FreeMotions
    loose: Array
    """Combinations of the free motions that the points do not hold either."""
    delta: Array
    load_terms: Array
    forces: Array
    openings: Array
    motions: Array
    edge_loads: list[Array] = field(default_factory=list)
    """Per block, (H, rows, 2·outputs)."""
    condition: float = 1.0
    failures: dict[int, str] = field(default_factory=dict)
    """Cases that have no solution alone, though their combinations do."""


def solve_points(solver: BlockSolver, blocks: Sequence[Block], weights: Sequence[Array]) -> PointResult:
    points, loading, first = solver.points, solver.loading, blocks[0]
    free, count, outputs = FreeMotions(solver.structure, solver.statics), len(points.forces), len(loading.outputs)
    loads = _by_output(first.sides.applied[:2] + first.sides.whole[:2], loading.mix)
    work = free.work(first.harmonics, loads)
    gross = np.max([block.sides.gross.max(axis=0) for block in blocks], axis=0).reshape(-1, 2).sum(axis=1)
    allowed = BALANCE * 2 * np.pi * gross @ np.abs(loading.mix)
    settled = points.settlements(loading.settlements, len(loading.cases)) @ loading.mix
    forces, openings, motions = np.zeros((count, outputs)), np.zeros((count, outputs)), np.zeros_like(work)
    if not count:
        for output in np.flatnonzero(np.linalg.norm(work, axis=0) > allowed).tolist():
            raise ModelError(_imbalance(solver, free, Unbalanced(work[:, output]), first.harmonics, loads, output))
        return PointResult(free, np.eye(len(work)), np.zeros((0, 0)), settled, forces, openings, motions)

    delta, gaps, typical, held = _influence(solver, blocks, weights, free)
    gaps -= settled
    sense = np.array([force.sense for force in points.forces])
    system = PointSystem(delta, held, sense, typical, points.lever)
    result = PointResult(free, system.everywhere.loose, delta, gaps, forces, openings, motions)
    play = sense * np.array([force.gap for force in points.forces])
    for output, name in enumerate(loading.outputs):
        try:
            found = system.solve(gaps[:, output] + play, work[:, output], allowed[output])
            forces[:, output], openings[:, output], motions[:, output] = found.forces, found.openings, found.motions
        except Unbalanced as trouble:
            message = _imbalance(solver, free, trouble, first.harmonics, loads, output)
            # Wind alone may lift a silo off its pads, while wind with the weight does not.
            if not (trouble.lifts and any(name in item for item in solver.structure.model.combinations.values())):
                raise ModelError(message) from None
            result.failures[output] = message
        except Indeterminate as trouble:
            raise ModelError(
                f"The forces at {', '.join(str(points.forces[j]) for j in trouble.forces[:6])} cannot be found, as "
                "nothing deforms under them: a rigid part is held redundantly, a direction is held twice, or too few "
                "harmonics were given to tell the points apart. Use springs, drop some, or solve more harmonics."
            ) from None
    result.condition = system.condition
    for block in blocks:
        amplitudes = (points.amplitudes(block.harmonics) @ forces).swapaxes(2, 3)
        result.edge_loads.append(amplitudes.reshape(*amplitudes.shape[:2], -1))
    return result


def _by_output(columns: Array, mix: Array) -> Array:
    """From (..., 2·cases) to (..., 2, outputs)."""
    return columns.reshape(*columns.shape[:-1], len(mix), 2).swapaxes(-1, -2) @ mix


def _influence(
    solver: BlockSolver, blocks: Sequence[Block], weights: Sequence[Array], free: FreeMotions
) -> tuple[Array, Array, Array, Array]:
    """δ_ik and δ_i0 of the points, a flexibility to scale each by, and their work on the free motions."""
    points, mix, lever = solver.points, solver.loading.mix, solver.structure.lever
    count = len(points.forces)
    delta, gaps = np.diag([force.compliance for force in points.forces]), np.zeros((count, mix.shape[1]))
    unheld, held = np.zeros(count), np.zeros((count, 0))
    for block, weight in zip(blocks, weights, strict=True):
        loads = points.amplitudes(block.harmonics)
        if block is blocks[0]:
            held = free.work(block.harmonics, loads, points.rows).T
        virtual = (loads * (weight * circle_weights(block.harmonics))[:, None, None, None]).reshape(-1, count).T
        moved = block.displacements[:, points.rows]
        delta += virtual @ (moved[..., 2 * len(mix) :] @ loads.reshape(*loads.shape[:2], -1)).reshape(-1, count)
        gaps += virtual @ _by_output(moved[..., : 2 * len(mix)], mix).reshape(virtual.shape[1], -1)
        if block.sides.strains.any():
            gaps += np.tensordot(weight, points.growth(block.harmonics, block.sides.strains), 1) @ mix
        alone = block.typical * lever**2
        least = np.where(alone > 0, alone, np.inf).min(axis=1, keepdims=True)
        alone = np.where(alone > 0, alone, np.where(np.isfinite(least), least, 0)) / lever**2
        unheld += np.einsum("hr,hrfj->j", alone[:, points.rows], loads**2)
    # The flexibility of the bare part tells a point that is truly held from one that is merely stiff.
    typical = (np.abs(np.diag(delta)) + 1e-3 * unheld) * points.lever**2
    return delta, gaps, np.where(typical > 0, typical, typical.max() or 1.0) / points.lever**2, held


def _imbalance(
    solver: BlockSolver, free: FreeMotions, trouble: Unbalanced, harmonics: Array, loads: Array, output: int
) -> str:
    structure = solver.structure
    moving, motion = free.describe(trouble.motion)
    on_them = np.isin(np.repeat(structure.owner, 4), moving)[:, None] * loads[..., output]
    total = resultant(structure.points, harmonics[:2], on_them)
    sizes = np.abs(total) / np.repeat([1, structure.length], 3)
    named = ", ".join(f"{RESULTANTS[i]} = {total[i]:.6g}" for i in np.flatnonzero(sizes > 1e-6 * sizes.max()))
    case = f"the loads of {solver.loading.outputs[output]!r}"
    if trouble.lifts:
        start, cure = f"The one-sided pads or links cannot balance {case}", "Add weight, an anchor or a stop"
    elif free.is_mechanism(trouble.motion):
        start, cure = f"The model is a mechanism, and nothing balances {case}", "Remove a release or add a support"
    else:
        start, cure = f"Nothing balances {case}", "Add a support that holds this rigid motion, or balance the loads"
    if not trouble.lifts and structure.beds.keys() & set(moving.tolist()):
        cure += (
            ". A bed has no friction: it holds only across the wall. For a floor, add a support that holds "
            '"tangential" at one edge; for a wall, one that holds "axial" too'
        )
    return f"{start}: {motion} under the resultant {named} (about the origin). {cure}."
