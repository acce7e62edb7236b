"""What the loads do at lugs and saddles, and the walls' state under the solved ties."""

from collections.abc import Sequence

import numpy as np

from assembly.static.harmonics import Block, BlockSolver
from assembly.system.footprints import Bracket, TiedWall
from components.actions import HeatAction, quadrature
from components.around import spread
from components.contract import Fields
from components.kinematics import Array, circle_weights
from components.materials import expansion_of


def own_gaps(solver: BlockSolver, block: Block, weights: Array) -> Array:
    """A block's share (forces, cases) of the ties' gaps from the loads on their part, with its edges held."""
    points, harmonics = solver.points, block.harmonics
    gaps = np.zeros((len(points.forces), len(solver.loading.cases)))
    for wall in points.walls:
        at, means = wall.loads.sampling
        for own in block.sides.terms.get(wall.part, ()) if wall.reaches(harmonics) else ():
            if own.terms.fields is not None:
                moved = own.terms.fields(at, own.mix).displacements
                motions = means.reshape(len(means), -1) @ moved.reshape(len(moved), -1, moved.shape[-1])
                gaps[wall.forces] += wall.gaps(harmonics[own.rows], weights[own.rows], motions)
    for i, bracket in enumerate(points.brackets):
        gaps -= np.outer(points.swelling[:, i], _free_strain(solver, bracket, harmonics, weights))
    return gaps


def _free_strain(solver: BlockSolver, bracket: Bracket, harmonics: Array, weights: Array) -> Array:
    """A bracket grows with the mean α·T of the wall that it covers, (cases,)."""
    patch, strains = bracket.patch, np.zeros(len(solver.loading.cases))
    part, (x, shares) = solver.structure.part_index[patch.item.part], quadrature([0.5])
    for source in solver.loading.sources:
        if source.part == part and isinstance(heat := source.action, HeatAction):
            at = patch.start + x * (patch.end - patch.start)
            mean = spread(harmonics, [bracket.angle], patch.width)[:, 0] * heat.around.series(harmonics)
            around = (weights * circle_weights(harmonics)) @ mean.sum(axis=1)
            alpha = np.mean(expansion_of(patch.shell.material)[:2])
            strains[source.case] += alpha * around * shares @ (heat.inner(at) + heat.outer(at)) / 2
    return strains


class WallState:
    """A part under its solved ties (J, outputs), with its edges held."""

    def __init__(self, wall: TiedWall, blocks: Sequence[Block], forces: Array) -> None:
        self.wall, self._blocks = wall, blocks
        self._held = {}
        self.equivalent = []
        """Per block, the edge forces that stand for the ties, (H, 4n, 2·outputs)."""
        for i, block in enumerate(blocks):
            count = wall.edge_rows.stop - wall.edge_rows.start
            self.equivalent.append(np.zeros((len(block.harmonics), count, 2 * forces.shape[1])))
            if wall.reaches(block.harmonics):
                loads = wall.profile_loads(block.harmonics, forces)
                self._held[i] = wall.loads.held(block.harmonics, loads)
                self.equivalent[i] = wall.loads.response(block.harmonics)[0] @ loads

    def added_to(self, fields: Fields, block: int, at: Array, columns: Array) -> Fields:
        held = self._held.get(block)
        return fields if held is None else fields + self.wall.loads.held_fields(held, at, columns)

    def gaps(self, block: int, weights: Array) -> Array | float:
        """What the ties see of this state, (J, outputs)."""
        if block not in self._held:
            return 0.0
        return self.wall.gaps(self._blocks[block].harmonics, weights, self.wall.loads.held_motions(self._held[block]))
