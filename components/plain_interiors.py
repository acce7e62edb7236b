"""Parts that have no freedoms but those of their edges: a rigid disc, and any part that gives only its flexibility."""

from collections.abc import Callable

import numpy as np

from components.contract import Component
from components.errors import ModelError
from components.interior import Cells, Core, Interior, Resolution, point_masses, rigid_measures
from components.kinematics import Array, Point, rigid_motions

_RIGID = 1e-14  # of the largest flexibility


def disc_interior(rim: Point, mass: float | None, motions: Callable[[Array, Array, Array], Array]) -> Interior:
    x, weights = np.polynomial.legendre.leggauss(2)
    shares = (x + 1) / 2
    circles = np.stack([rim[0] * shares, np.full(2, rim[1])], axis=1)

    def inertia() -> Array:
        if mass is None:
            raise ModelError("it was given no mass; say RigidPlate(mass=...), or mass=0.")
        return point_masses((mass / np.pi * shares * weights / 2)[None])

    def ties(harmonics: Array) -> Array:
        kinds = np.array([np.diag([1.0, 0, 1, 0]), np.diag([1.0, 0, 1, 0]), np.eye(4)])
        kinds[1, 0, 3], kinds[1, 2, 1] = 1, -1 / rim[0]
        return kinds[np.minimum(harmonics, 2)]

    cells = Cells(np.arange(4)[None], circles[None], rigid_measures(rim, circles), inertia=inertia)
    return Interior(4, [cells], ties, motions, Core(np.arange(4), rim, (0.0, rim[1])))


def own_interior(part: Component, resolution: Resolution) -> Interior | None:
    """A subclass that overrides the flexibility alone must not get its parent's inner freedoms."""
    nearest = next(vars(kind) for kind in type(part).__mro__ if vars(kind).keys() & {"flexibility", "interior"})
    return part.interior(resolution) if "interior" in nearest else None


def bare_interior(part: Component) -> Interior:
    """The inverse of the flexibility, with a tie for each direction in which the part is rigid."""
    points = np.array(list(part.edges.values()), float)
    size, unit = 4 * len(points), np.tile([1, 1, points[:, 0].max(), 1], len(points))[:, None]

    def split(harmonics: Array) -> Array:
        if (last := part.highest_harmonic) is not None and harmonics.max() > last:
            raise ModelError(f"its theory is for m ≤ {last} only, and m = {harmonics.max()} must be searched.")
        result = np.zeros((2, len(harmonics), size, size))
        for row, (m, matrix) in enumerate(zip(harmonics, np.asarray(part.flexibility(harmonics)), strict=True)):
            rigid = unit * rigid_motions(points, m, points[0, 1])
            forces = unit * np.linalg.svd(rigid)[0][:, rigid.shape[1] :]
            values, states = np.linalg.eigh(forces.T @ (matrix + matrix.T) @ forces / 2)
            soft, states = values > _RIGID * np.abs(unit * matrix * unit.T).max(), forces @ states
            result[0, row] = states[:, soft] / values[soft] @ states[:, soft].T
            result[1, row, : (~soft).sum()] = states[:, ~soft].T
        return result

    def motions(harmonics: Array, freedoms: Array, at: Array) -> Array:
        fields = part.fields(harmonics, split(harmonics)[0] @ freedoms, freedoms, at)
        if fields is None:
            raise ModelError("it gives no inner displacements; read those of its edges.")
        return fields.displacements

    nothing = np.zeros((1, 1, 0, 9, size))
    cells = Cells(np.arange(size)[None], np.zeros((1, 0, 2)), nothing, lambda harmonics: split(harmonics)[0][:, None])
    return Interior(size, [cells], lambda harmonics: split(harmonics)[1], motions)
