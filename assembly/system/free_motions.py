"""The rigid motions that continuous supports leave free, and words for them."""

from collections.abc import Mapping

import numpy as np

from assembly.model.graph import listed
from assembly.system.determinacy import Statics
from assembly.system.structure import Structure
from components.kinematics import MOTIONS, Array, rigid_motions

RESULTANTS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
_WORDS = ("move along x", "move along y", "move along z", "tilt about x", "tilt about y", "turn about z")
_PLACES = {(0, 0): ([2, 5], [1, 1]), (1, 0): ([0, 4], [1, 1]), (1, 1): ([1, 3], [1, -1])}
"""For (m, family): where its two rigid motions stand among the six, and with which signs."""


def resultant(points: Array, harmonics: Array, forces: Array) -> Array:
    """(Fx, Fy, Fz, Mx, My, Mz) about the origin, from amplitudes per radian (H, 4·points, 2)."""
    total = np.zeros(6)
    for (m, family), (places, signs) in _PLACES.items():
        for row in np.flatnonzero(harmonics == m):
            total[places] = np.pi * (2 - m) * (forces[row, :, family] @ rigid_motions(points, m)) * signs
    return total


class FreeMotions:
    def __init__(self, structure: Structure, statics: Mapping[int, Statics]) -> None:
        self.structure, self.statics = structure, statics
        self.modes = [(m, f, k) for m, item in statics.items() for f in range(m + 1) for k in range(len(item.datum))]
        shapes = {m: item.free_at_edges(structure) for m, item in statics.items()}
        self.shapes = np.reshape([shapes[m][:, k] for m, _, k in self.modes], (len(self.modes), structure.size))
        self.sizes = np.abs(self.shapes * structure.lever).max(axis=1)
        self.shapes = self.shapes / self.sizes[:, None]
        """Each motion's edge displacements, (modes, size), the largest being one."""

    def work(self, harmonics: Array, forces: Array, rows: Array | slice = slice(None)) -> Array:
        """The work (modes, columns) of amplitudes (H, rows, 2, columns) on each motion."""
        result = np.zeros((len(self.modes), forces.shape[-1]))
        for i, (m, family, _) in enumerate(self.modes):
            result[i] = np.pi * (2 - m) * self.shapes[i, rows] @ forces[np.searchsorted(harmonics, m), :, family]
        return result

    def of_parts(self, motion: Array) -> Array:
        """A combination of the modes as each part's three shifts and three turns, (parts, 6), in like units."""
        result = np.zeros((len(self.structure.parts), 6))
        for (m, family, k), amount in zip(self.modes, motion / self.sizes, strict=True):
            places, signs = _PLACES[m, family]
            result[:, places] += amount * self.statics[m].free[:, :, k] * signs
        return result / np.abs(result).max()

    def is_mechanism(self, motion: Array) -> bool:
        """Whether connected parts move against each other."""
        if all(item.whole for item in self.statics.values()):
            return False
        moves, index = self.of_parts(motion), self.structure.part_index
        return any(np.ptp(moves[[index[name] for name in body]], axis=0).max() > 1e-6 for body in self.structure.bodies)

    def describe(self, motion: Array) -> tuple[Array, str]:
        """The parts that move, and a phrase such as "'lid' can move along z"."""
        moves = self.of_parts(motion)
        moving = np.flatnonzero(np.abs(moves).max(axis=1) > 1e-6)
        words = " and ".join(word for word, size in zip(_WORDS, np.abs(moves).max(axis=0), strict=True) if size > 1e-3)
        return moving, f"{listed([self.structure.names[i] for i in moving])} can {words}"

    def datum(self, loose: Array) -> list[str]:
        """What displacements refer to, given the combinations (modes, n) that not even the points hold."""
        sentences: dict[str, None] = {}
        for (m, _, k), share in zip(self.modes, np.linalg.norm(loose, axis=1), strict=True):
            if share > 1e-6:
                edge, direction = divmod(self.statics[m].datum[k], 4)
                sentences[f"the m = {m} {MOTIONS[direction]} displacement of {self.structure.edge_names[edge]!r}"] = (
                    None
                )
        return list(sentences)
