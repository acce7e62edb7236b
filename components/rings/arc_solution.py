"""The results of a `CurvedGirder`, as tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from components.contract import FACES
from components.errors import ModelError, numbers, one_of
from components.kinematics import MOTIONS, Array
from components.rings.arc_system import ArcSystem
from components.rings.frame_loads import Heating, WallForces
from components.rings.frame_state import State
from components.rings.thin_walled import ThinWalledRing

if TYPE_CHECKING:
    import pandas as pd


def on_arc(values: Any, end: float, what: str) -> Array:
    """Numbers from 0 to `end`. One that misses an end by round-off is put on it."""
    found = np.array(numbers(values, what))
    for value in found[(found < -1e-12 * end) | (found > (1 + 1e-12) * end)][:1]:
        raise ModelError(f"{what} is {value:g}; give a value from 0 to {end:g}.")
    return np.where(found > (1 - 1e-12) * end, end, np.maximum(found, 0))


def _table(data: Any, columns: Sequence[str] | None = None, index: Any = None) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(data, columns=columns, index=None if index is None else pd.Index(index, name="beta"))


@dataclass(frozen=True, eq=False, repr=False)
class ArcSolution:
    """One load case. Angles are in degrees. At a point load or support, forces are those just after it, and at the
    arc's far end those just before."""

    _ring: ThinWalledRing
    _angle: float
    _system: ArcSystem
    _starts: Array
    _states: Array
    _loads: Array
    _wall_forces: Sequence[WallForces]
    _heating: Heating | None
    _reactions: Mapping[float, Array]

    def _motion(self, beta: ArrayLike) -> tuple[Array, Array]:
        """The angles, and d, d′ and d″ at each, (3, angles, 4n, 1)."""
        angles, system = on_arc(beta, self._angle, "beta"), self._system
        step = np.searchsorted(self._starts, np.radians(angles), side="right") - 1
        loads = self._loads[step]
        transfer = system.advance(np.radians(angles) - self._starts[step], loads)
        y = np.einsum("aij,aj->ai", transfer[..., :-1], self._states[step]) + transfer[..., -1]
        rate = y @ system.omega.T + loads @ system.forcing.T
        motion = np.array([y, rate, rate @ system.omega.T]) @ system.motions.T
        motion[0] += loads @ system.load_motions.T + (0 if self._heating is None else self._heating.motion)
        return angles, motion[..., None]

    def _state(self, at: Array, beta: ArrayLike) -> tuple[Array, State]:
        angles, motion = self._motion(beta)
        state = State(self._ring.frame, at, motion, self._ring.theory, np.ones(len(angles), bool))
        for load in self._wall_forces:
            state.add_forces(load, np.array([[1.0], [0.0]]))
        if self._heating is not None:
            state.add_heat(self._heating, np.ones((1, 1, 1)), np.zeros((1, 1, 1)))
        return angles, state

    def displacements(self, corner: str, beta: ArrayLike) -> "pd.DataFrame":
        """A row per angle: radial, axial, rotation, tangential."""
        names = list(self._ring.corners)
        first = 4 * names.index(one_of(corner, names, "corner of the CurvedGirder"))
        angles, motion = self._motion(beta)
        return _table(motion[0, :, first : first + 4, 0], MOTIONS, angles)

    def resultants(self, beta: ArrayLike) -> "pd.DataFrame":
        """A row per angle: N, M1, M2, MT, Q1, Q2, B, and the generalised forces of the corners and walls."""
        angles, state = self._state(np.zeros(1), beta)
        forces = state.section_forces(list(self._ring.corners))
        return _table({name: value[:, 0] for name, value in forces.items()}, index=angles)

    def stresses(self, at: ArrayLike, beta: ArrayLike) -> "pd.DataFrame":
        """A row per position on the contour, angle and face. `hoop` acts along the girder."""
        places = on_arc(at, 1.0, "at")
        angles, state = self._state(places, beta)
        by_face = state.fields(list(self._ring.corners)).stresses
        meridional, hoop, shear = np.array([by_face[face][..., 0] for face in FACES]).T.reshape(3, -1)
        labels = (grid.ravel() for grid in np.meshgrid(places, angles, FACES, indexing="ij"))
        von_mises = np.sqrt(meridional**2 - meridional * hoop + hoop**2 + 3 * shear**2)
        stresses = {"meridional": meridional, "hoop": hoop, "shear": shear, "von_mises": von_mises}
        return _table(dict(zip(("at", "beta", "face"), labels, strict=True)) | stresses)

    def reactions(self) -> "pd.DataFrame":
        """A row per support: its forces on the girder, and their moments about the centroid, signed as resultants."""
        frame = self._ring.frame
        x, y = (frame.corners - frame.centroid).T
        motions = np.zeros((len(x), 4, 6))
        motions[:, 0, 0] = motions[:, 1, 1] = motions[:, 3, 2] = motions[:, 2, 5] = 1
        motions[:, 3, 3], motions[:, 3, 4], motions[:, 0, 5], motions[:, 1, 5] = y, x, -y, x
        forces = np.array(list(self._reactions.values())).reshape(-1, self._system.count)
        work = forces @ self._system.coordinates @ motions.reshape(-1, 6)
        return _table(work, ("radial", "axial", "tangential", "M1", "M2", "MT"), list(self._reactions))
