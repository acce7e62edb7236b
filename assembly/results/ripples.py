"""Stresses in a ring's walls with the bending over each real diaphragm, which the smeared ones leave out."""

from collections.abc import Sequence

import numpy as np

from assembly.model.targets import plated_rings
from assembly.static.state import State
from components.contract import Fields
from components.kinematics import Array, family_columns
from components.rings.plated.diaphragms import SmearedPlates


def rippled(state: State, name: str) -> State:
    """The state from which the stresses of this part or compound are read."""
    model = state.structure.model
    rings = plated_rings(model.unfolded)
    cells = {
        state.part(wall): [
            state.part(x) for x in model.members(rings[wall]) if isinstance(model.parts[x], SmearedPlates)
        ]
        for wall in (model.members(name) if rings else ())
        if wall in rings and model.parts[wall].stations(np.zeros(1)) is not None
    }
    return _Rippled(state, cells) if any(cells.values()) else state


class _Rippled(State):
    """N plates turn each harmonic m < N/2 of their forces into the harmonics kN ± m, which are added to the series."""

    def __init__(self, state: State, cells: dict[int, list[int]]) -> None:
        vars(self).update(vars(state))
        self._smeared, self._cells = state, cells
        added = [self._waves(cell)[1].ravel() for cell in {cell for own in cells.values() for cell in own}]
        self.harmonics = np.unique(np.concatenate([state.harmonics, *added]))
        self.weights = np.ones(len(self.harmonics))

    def _plates(self, cell: int) -> SmearedPlates:
        plates = self.structure.parts[cell]
        assert isinstance(plates, SmearedPlates)
        return plates

    def _waves(self, cell: int) -> tuple[Array, Array]:
        """The rows of the harmonics m, and kN ± m as (2, k, m)."""
        plates, m = self._plates(cell), self._smeared.harmonics
        rows = np.flatnonzero(2 * m < plates.count)
        return rows, plates.bays.harmonics[:, None] + np.array([1, -1])[:, None, None] * m[rows]

    def fields(
        self, part: int, at: Array, outputs: Sequence[int], highest: float = np.inf, *, ties: bool = True
    ) -> Fields | None:
        smeared, wall = self._smeared, self.structure.parts[part]
        if (found := smeared.fields(part, at, outputs, ties=ties)) is None:
            return None

        def padded(values: Array) -> Array:
            result = np.zeros((len(self.harmonics), *values.shape[1:]))
            result[np.searchsorted(self.harmonics, smeared.harmonics)] = (values.T * smeared.weights).T
            return result

        found = Fields(found.displacements, stresses=found.stresses).map(padded)
        for cell in self._cells.get(part, ()):
            bays, (rows, waves) = self._plates(cell).bays, self._waves(cell)
            own = next(item for item in bays.walls if item.edges == wall.edges)
            forces = smeared.edge_forces[rows, self.structure.rows[cell]][..., family_columns(outputs)]
            forces = -forces * smeared.weights[rows, None, None]
            for face, unit in bays.spreading(own, at).items():
                found.stresses[face][np.searchsorted(self.harmonics, smeared.harmonics[rows])] += unit @ forces[:, None]
            for face, unit in bays.stresses(own, at).items():
                values = np.einsum("kpci,mio->kmpco", unit, forces, optimize=True)
                for sign, harmonics in zip((1, -1), np.searchsorted(self.harmonics, waves), strict=True):
                    found.stresses[face][harmonics] += values * np.tile([1, sign], len(outputs))
        return found
