"""What a part offers to buckling and vibration: its inner freedoms, and how its material moves with them.

Shapes: H harmonics, E cells, G points in a cell, n freedoms of a cell, K columns. All is per radian, in family cos.

A point's motion and its gradient have nine measures:

    0, 1, 2   the radial, axial and tangential shift
    3, 4, 5   the rotation Ω about those directions. It moves an arm d by Ω × d, with both written in that order,
              so the last is the `rotation` of an edge
    6, 7, 8   the strains round the hoop, along a wall, and in the wall's shear
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from components.kinematics import Array, Point, rigid_offset

MEASURE_ODD = np.array([False, False, True, True, True, False, False, False, True])
TENSOR = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))
"""The order of a stress tensor's entries, by the directions radial, axial and tangential. The last two are odd."""


@dataclass(frozen=True, eq=False)
class Resolution:
    """How finely a mode must be followed. A part with a fixed set of freedoms ignores it."""

    degree: int = 8
    """Of the polynomials. It rises from one solution to the next, until they agree."""
    highest: int = 16
    breaks: Sequence[float] = ()
    """Positions where the loads jump or kink."""
    waves: tuple[Array, Array] | None = None
    """Rising positions, and the largest wave number (radians per length) that a mode can have along the wall there."""


@dataclass(frozen=True, eq=False)
class Solved:
    """The state that stresses a part."""

    harmonics: Array
    displacements: Array
    """Of its edges, (H, 4·edges, K)."""
    fields: Callable[[Array], Any]
    """Its `Fields` at some positions, with its loads."""


@dataclass(frozen=True, eq=False)
class Cells:
    """Pieces of a part that have equally many freedoms and points."""

    freedoms: Array
    """(E, n): their numbers in the part."""
    circles: Array
    """(E, G, 2): r and z of the points."""
    measures: Array
    """(powers of m, E, G, 9, n): the points' measures per freedom."""
    stiffness: Callable[[Array], Array] | None = None
    """From harmonics to (H, E, n, n)."""
    inertia: Callable[[], Array] | None = None
    """(E, G, 9, 9): each point's mass, as a quadratic form of its measures. It may raise `ModelError`."""
    prestress: Callable[[Solved], Array] | None = None
    """(H, E·G, 6, K): the stress `TENSOR` times the volume that each point stands for."""
    rigidity: Array | None = None
    """(E, G, 2): the least stiffness in stretching and in bending, times the area or length of the point. It bounds
    the strain, and the waves that a prestress can raise."""
    at: Array | None = None
    """(E, G): the positions of points that lie on a wall. With `area`, it lets pressure follow the wall."""
    area: Array | None = None
    normals: Array | None = None
    """(E, G, 2): set for a wall that has the last two measures, as in `Stations`."""

    def matrices(self, weights: Array) -> Callable[[Array], Array]:
        """From a quadratic form (E, G, 9, 9) of the measures to a function like `stiffness`. A form that couples odd
        and even measures gives complex matrices, which act on (family cos) - i·(family sin)."""
        same = self._products(weights * (MEASURE_ODD[:, None] == MEASURE_ODD))
        coupling = weights * (MEASURE_ODD[:, None] < MEASURE_ODD)
        if not coupling.any():
            return lambda harmonics: in_powers(same, harmonics)
        mixed = self._products(coupling)

        def matrices(harmonics: Array) -> Array:
            half = in_powers(mixed, harmonics) * np.where(harmonics == 0, 1, -1j)[:, None, None, None]
            return in_powers(same, harmonics) + half + half.conj().swapaxes(2, 3)

        return matrices

    def _products(self, weights: Array) -> Array:
        shape = (*self.measures.shape[:2], -1, self.measures.shape[-1])
        return products(self.measures.reshape(shape), (weights @ self.measures).reshape(shape))


@dataclass(frozen=True, eq=False)
class Core:
    """A section that turns as a whole. The forces on the part then act on arms from the `pivot`."""

    freedoms: Array
    """The four that are the motions of `circle`."""
    circle: Point
    pivot: Point
    """On the axis for a solid body. A ring's own prestress holds the shear that tangential forces cause."""


@dataclass(frozen=True, eq=False)
class Interior:
    """The first 4·edges of the `size` freedoms are the motions of the edges."""

    size: int
    cells: Sequence[Cells]
    ties: Callable[[Array], Array] | None = None
    """From harmonics to rows (H, ties, size) whose product with the freedoms is zero. A row may be empty."""
    motions: Callable[[Array, Array, Array], Array] | None = None
    """motions(harmonics, freedoms (H, size, K), at) is (H, P, 4, K), as the displacements of `Fields`."""
    core: Core | None = None
    cautions: Sequence[str] = ()
    """What a buckling factor leaves out. Each sentence becomes a warning."""
    strain_limit: float = np.inf
    """The hoop compression at which the part buckles in a way that its freedoms cannot follow."""


def in_powers(coefficients: Array, harmonics: Array) -> Array:
    """A polynomial in m, with the powers along its first axis, at each harmonic."""
    powers = np.asarray(harmonics, float)[:, None] ** np.arange(len(coefficients))
    return (powers @ coefficients.reshape(len(coefficients), -1)).reshape(-1, *coefficients.shape[1:])


def products(left: Array, right: Array) -> Array:
    """leftᵀ·right of two polynomials (powers, E, rows, n)."""
    result = np.zeros((2 * len(left) - 1, left.shape[1], left.shape[-1], left.shape[-1]))
    for power, factor in enumerate(left):
        result[power : power + len(right)] += factor.swapaxes(1, 2) @ right
    return result


def circle_measures(motions: Array, r: Array) -> Array:
    """The measures (powers + 1, P, 9, n) of hoop fibres at the radii r, from their four motions (powers, P, 4, n)."""
    radial, axial, rotation, tangential = np.moveaxis(motions, 2, 0)
    result, r = np.zeros((len(motions) + 1, len(r), 9, motions.shape[-1])), r[:, None]
    result[:-1, :, 0], result[:-1, :, 1], result[:-1, :, 2], result[:-1, :, 5] = radial, axial, tangential, rotation
    result[:-1, :, 4], result[:-1, :, 6] = -tangential / r, radial / r
    result[1:, :, 3] = axial / r
    result[1:, :, 4] -= radial / r
    result[1:, :, 6] += tangential / r
    return result


def rigid_measures(origin: Point, circles: Array) -> Array:
    """The measures (3, 1, P, 9, 4) of circles (r, z) on a rigid section, per motion of its circle `origin`."""
    circles = np.reshape(circles, (-1, 2))
    offset = rigid_offset(np.arange(2), origin, circles)
    offset[1] -= offset[0]
    return circle_measures(offset, circles[:, 0])[:, None]


def point_masses(masses: Array) -> Array:
    """The `inertia` of masses (E, G) per radian."""
    return masses[..., None, None] * np.diag([1.0, 1, 1, 0, 0, 0, 0, 0, 0])


def wall_tensor(tangent: Array, meridional: Array, hoop: Array, shear: Array) -> Array:
    """The `TENSOR` (H, P, 6, K) of membrane forces (H, P, K) in walls along `tangent` (P, 2)."""
    r, z = tangent[:, :1], tangent[:, 1:]
    return np.stack([meridional * r * r, meridional * z * z, hoop, meridional * r * z, shear * r, shear * z], axis=2)
