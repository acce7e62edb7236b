"""Sums the influence of the point forces over the harmonics, solves for them, and checks the loads' balance."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from assembly.static.contact import Indeterminate, PointSystem, Unbalanced
from assembly.static.footprints import own_gaps
from assembly.static.harmonics import Block, BlockSolver
from assembly.static.preloads import lack_of_fit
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
    closed: Array
    """Which points act."""
    bracket_motions: Array
    imposed: Array
    """The share of `load_terms` that no edge's motion shows: settlements, growth, lack of fit, loads on tied walls."""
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
    closed, turned = np.zeros((count, outputs), bool), np.zeros((points.on_brackets.shape[1], outputs))
    if not count:
        for output in np.flatnonzero(np.linalg.norm(work, axis=0) > allowed).tolist():
            raise ModelError(_imbalance(solver, free, Unbalanced(work[:, output]), first.harmonics, loads, output))
        return PointResult(
            free, np.eye(len(work)), np.zeros((0, 0)), settled, forces, openings, motions, closed, turned, settled
        )

    delta, gaps, typical, held = _influence(solver, blocks, weights, free)
    # The brackets' freedoms follow the vessel's. Their turns count times a length, as those do.
    modes, units = (
        len(work),
        np.tile(solver.structure.lever[2] ** -np.array([0, 0, 1, 0, 1, 1.0]), len(points.brackets)),
    )
    held, work = np.hstack([held, points.on_brackets * units]), np.vstack([work, turned])
    try:
        fit = lack_of_fit(points, delta, held, typical, BALANCE)
    except Indeterminate as trouble:
        raise _undecided(solver, trouble) from None
    imposed = _imposed(solver, blocks, weights) - settled + fit[:, None]
    gaps += imposed
    allowed += BALANCE * sum(abs(force.preload) for force in points.forces)
    system = PointSystem(delta, held, points.sense, typical, points.lever)
    loose = system.everywhere.loose[:modes]
    if points.brackets and loose.size:  # a loose saddle may also slip on its own
        basis, sizes, _ = np.linalg.svd(loose, full_matrices=False)
        loose = basis[:, sizes > 1e-6]
    result = PointResult(free, loose, delta, gaps, forces, openings, motions, closed, turned, imposed)
    for output, name in enumerate(loading.outputs):
        try:
            found = system.solve(gaps[:, output] + points.play, work[:, output], allowed[output])
            forces[:, output], openings[:, output], closed[:, output] = found.forces, found.openings, found.closed
            motions[:, output], turned[:, output] = found.motions[:modes], found.motions[modes:] * units
        except Unbalanced as trouble:
            message = _imbalance(solver, free, trouble, first.harmonics, loads, output)
            # Wind alone may lift a silo off its pads, while wind with the weight does not.
            if not (trouble.lifts and any(name in item for item in solver.structure.model.combinations.values())):
                raise ModelError(message) from None
            result.failures[output] = message
        except Indeterminate as trouble:
            raise _undecided(solver, trouble) from None
    result.condition = system.condition
    for block in blocks:
        amplitudes = (points.amplitudes(block.harmonics) @ forces).swapaxes(2, 3)
        result.edge_loads.append(amplitudes.reshape(*amplitudes.shape[:2], -1))
    return result


def _undecided(solver: BlockSolver, trouble: Indeterminate) -> ModelError:
    return ModelError(
        f"The forces at {', '.join(str(solver.points.forces[j]) for j in trouble.forces[:6])} cannot be found, as "
        "nothing deforms under them: a rigid part is held redundantly, a direction is held twice, or too few "
        "harmonics were given to tell the points apart. Use springs, drop some, or solve more harmonics."
    )


def _imposed(solver: BlockSolver, blocks: Sequence[Block], weights: Sequence[Array]) -> Array:
    gaps = np.zeros((len(solver.points.forces), len(solver.loading.cases)))
    for block, weight in zip(blocks, weights, strict=True):
        gaps += own_gaps(solver, block, weight)
        if block.sides.strains.any():
            gaps += np.tensordot(weight, solver.points.growth(block.harmonics, block.sides.strains), 1)
    return gaps @ solver.loading.mix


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
        for wall in points.walls:
            if wall.reaches(block.harmonics):
                delta[np.ix_(wall.forces, wall.forces)] += wall.held_flexibility(block.harmonics, weight)
        alone = block.typical * lever**2
        least = np.where(alone > 0, alone, np.inf).min(axis=1, keepdims=True)
        alone = np.where(alone > 0, alone, np.where(np.isfinite(least), least, 0)) / lever**2
        unheld += np.einsum("hr,hrfj->j", alone[:, points.rows], loads**2)
    # The flexibility of the bare part tells a point that is truly held from one that is merely stiff.
    typical = (np.abs(np.diag(delta)) + 1e-3 * unheld) * points.lever**2
    if points.walls:  # a foot is as soft as the wall that its bracket sits on
        typical[points.feet] += np.median(np.concatenate([typical[wall.forces] for wall in points.walls]))
    return delta, gaps, np.where(typical > 0, typical, typical.max() or 1.0) / points.lever**2, held


def _imbalance(
    solver: BlockSolver, free: FreeMotions, trouble: Unbalanced, harmonics: Array, loads: Array, output: int
) -> str:
    structure = solver.structure
    moving, motion = free.describe(driven := trouble.motion[: len(free.modes)])
    on_them = np.isin(np.repeat(structure.owner, 4), moving)[:, None] * loads[..., output]
    total = resultant(structure.points, harmonics[:2], on_them)
    sizes = np.abs(total) / np.repeat([1, structure.length], 3)
    named = ", ".join(f"{RESULTANTS[i]} = {total[i]:.6g}" for i in np.flatnonzero(sizes > 1e-6 * sizes.max()))
    case = f"the loads of {solver.loading.outputs[output]!r}"
    if trouble.lifts:
        start, cure = f"The one-sided pads or links cannot balance {case}", "Add weight, an anchor or a stop"
    elif free.is_mechanism(driven):
        start, cure = f"The model is a mechanism, and nothing balances {case}", "Remove a release or add a support"
    else:
        start, cure = f"Nothing balances {case}", "Add a support that holds this rigid motion, or balance the loads"
    if not trouble.lifts and structure.beds.keys() & set(moving.tolist()):
        cure += (
            ". A bed has no friction: it holds only across the wall. For a floor, add a support that holds "
            '"tangential" at one edge; for a wall, one that holds "axial" too'
        )
    return f"{start}: {motion} under the resultant {named} (about the origin). {cure}."
