"""A shell's inner freedoms: Sanders' elements, on a mesh that follows waves all along the wall."""

from collections.abc import Callable

import numpy as np

from components.interior import Cells, Interior, Resolution, Solved, circle_measures, in_powers, products, wall_tensor
from components.kinematics import Array
from components.shells.body import ShellBody
from components.shells.elements import Elements
from components.shells.grading import graded_nodes

_PHASE = 7.0  # radians of the shortest possible wave in one element
_SHORTEST = 0.05  # of the thickness; a shorter element would drown its neighbours' stiffness in round-off


def _nodes(shell: ShellBody, resolution: Resolution) -> Array:
    nodes, length = graded_nodes(shell, resolution.highest, resolution.breaks), shell.meridian.length
    gap, kept = min(_SHORTEST * shell.thickness_curve.size / length, 1e-3), [0.0]
    for node in nodes[1:-1].tolist():
        if min(node - kept[-1], 1 - node) > gap:
            kept.append(node)
    nodes = np.array([*kept, 1.0])
    at = np.union1d(nodes, resolution.waves[0] if resolution.waves else ())
    density = np.maximum(np.interp(at, *resolution.waves) * length / _PHASE if resolution.waves else 0 * at, 1.5)
    count = np.append(0, np.cumsum(np.diff(at) * (density[:-1] + density[1:]) / 2))
    marks = np.interp(nodes, at, count)
    pieces = np.maximum(np.ceil(np.diff(marks) - 1e-6), 1).astype(int)
    steps = [np.linspace(a, b, n, endpoint=False) for a, b, n in zip(marks, marks[1:], pieces, strict=False)]
    return np.append(np.interp(np.concatenate(steps), count, at), 1.0)


class Strip:
    """The elements of one wall. `ends` number the freedoms of its two ends, and its own follow from `first` on."""

    def __init__(self, shell: ShellBody, resolution: Resolution, ends: tuple[int, int], first: int) -> None:
        self.shell = shell
        self.elements = elements = Elements(shell.stations, _nodes(shell, resolution), shell.sense, resolution.degree)
        starts = first + (elements.size - 4) * np.arange(elements.count)[:, None]
        nodes = np.concatenate([[ends[0]], starts[1:, 0] - 4, [ends[1]]])[:, None] + np.arange(4)
        self.freedoms = np.hstack([nodes[:-1], nodes[1:], starts + np.arange(elements.size - 8)])
        self.stop = int(self.freedoms[-1, -1]) + 1

    def cells(self, at: Array, forces: Callable[[Solved], tuple[Array, Array, Array]]) -> Cells:
        """`at` are the part's positions of the Gauss points, and `forces` the membrane forces there."""
        elements, wall = self.elements, self.shell.wall
        s, strains, shape = elements.gauss, elements.strains(), (elements.count, len(elements.ref.points))
        law, normal = wall.stiffness(s), np.stack([s.normal_r, s.normal_z], axis=1)
        weighted = (law * elements.area[:, None, None]).reshape(*shape, 6, 6) @ strains
        stiffness = products(*(item.reshape(3, elements.count, -1, elements.size) for item in (strains, weighted)))
        measures = circle_measures(elements.motions(s)[1][None], s.r).reshape(2, *shape, 9, -1)
        # Sanders' rotation about the normal is the mean of those of the meridian and the hoop.
        measures[..., 3:5, :] += normal.reshape(*shape, 2, 1) * strains[:2, :, :, 2:3] / 2
        measures[..., 7:, :] = strains[:2, :, :, [0, 2]]
        stretch = np.einsum("pii->pi", law)[:, :2]
        bend = np.einsum("pii->pi", law)[:, 3:5] - law[:, [0, 1], [3, 4]] ** 2 / stretch
        rigidity = np.stack([stretch.min(axis=1), bend.min(axis=1)], axis=1) * elements.area[:, None]

        def prestress(solved: Solved) -> Array:
            return wall_tensor(normal[:, ::-1] * [-1, 1], *forces(solved)) * elements.area[:, None, None]

        def inertia() -> Array:
            result = np.zeros((len(s.r), 9, 9))
            for mass, offset in wall.mass(s):
                shift = np.tile(np.eye(3, 9), (len(s.r), 1, 1))
                shift[:, :, 3:6] = np.cross(np.pad(offset[:, None] * normal, ((0, 0), (0, 1)))[:, None], np.eye(3))
                result += (mass * elements.area)[:, None, None] * shift.swapaxes(1, 2) @ shift
            return result.reshape(*shape, 9, 9)

        return Cells(
            self.freedoms,
            np.stack([s.r, s.z], axis=1).reshape(*shape, 2),
            measures,
            lambda harmonics: in_powers(stiffness, harmonics),
            inertia,
            prestress,
            rigidity.reshape(*shape, 2),
            at.reshape(shape),
            elements.area.reshape(shape),
            normal.reshape(*shape, 2),
        )

    def motions(self, harmonics: Array, freedoms: Array, at: Array) -> Array:
        element, functions = self.elements.motions(self.shell.stations(at))
        return functions @ freedoms[:, self.freedoms[element]]


def shell_interior(shell: ShellBody, resolution: Resolution) -> Interior:
    # A pole has four freedoms too, which come after those of the edge.
    strip = Strip(shell, resolution, (4, 0) if shell.closed[0] else (0, 4), 8)
    at = strip.elements.gauss.at

    def forces(solved: Solved) -> tuple[Array, Array, Array]:
        found = solved.fields(at).resultants
        return found["N_meridional"], found["N_hoop"], found["N_shear"]

    def ties(harmonics: Array) -> Array:
        """A pole moves along the axis at m = 0, shifts and tilts at m = 1, and rests at m ≥ 2."""
        kinds = np.array([np.diag([1.0, 0, 1, 1]), np.diag([0.0, 1, 0, 1]), np.eye(4)])
        kinds[1, 3, 0] = 1
        rows = np.zeros((len(harmonics), 4, strip.stop))
        rows[..., 4:8] = kinds[np.minimum(harmonics, 2)]
        return rows

    return Interior(strip.stop, [strip.cells(at, forces)], ties if any(shell.closed) else None, strip.motions)
