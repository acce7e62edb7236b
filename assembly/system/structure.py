"""The cut structure: every freed force, and the matrix B that puts them on the parts' edges.

Inside the assembler all forces are per radian, and direction d of edge e has the index 4·e + d.
"""

from collections import defaultdict
from copy import copy
from dataclasses import dataclass

import numpy as np

from assembly.model.graph import bodies
from assembly.model.vessel import Model
from components.bedded import Bedded
from components.errors import ModelError
from components.kinematics import FORCES, MOTIONS, Array, rigid_offset


@dataclass(frozen=True)
class Cut:
    """One freed force. It acts on `edge`, and opposite on `other`, which is None for the ground."""

    connection: str
    edge: int
    other: int | None
    direction: int
    compliance: float = 0.0


@dataclass(frozen=True)
class Coupling:
    """The columns of B that touch one part: B = constant + m·slope."""

    cuts: Array
    constant: Array
    slope: Array | None

    def at(self, harmonics: Array) -> Array:
        return self.constant if self.slope is None else self.constant + harmonics[:, None, None] * self.slope

    def with_hold(self, cut: int, row: int) -> "Coupling":
        column = np.zeros((len(self.constant), 1))
        slope = None if self.slope is None else np.hstack([self.slope, column])
        column[row] = 1
        return Coupling(np.append(self.cuts, cut), np.hstack([self.constant, column]), slope)


class Structure:
    def __init__(self, model: Model) -> None:
        if not model.parts:
            raise ModelError("The model has no parts; add one before solving.")
        self.model = model
        self.bodies = bodies(model.graph)
        self.names, self.parts = list(model.parts), list(model.parts.values())
        self.part_index = {name: i for i, name in enumerate(self.names)}
        self.beds = {self.part_index[bed.part]: bed.under(model.parts) for bed in model.beds}
        self.parts = [self.beds.get(i, part) for i, part in enumerate(self.parts)]
        """As they are solved: a part on a bed comes with its springs."""
        self.edge_names = list(model.edges)
        self.edge_index = {name: i for i, name in enumerate(self.edge_names)}
        self.points = np.array(list(model.edges.values()))
        counts = [len(part.edges) for part in self.parts]
        self.owner = np.repeat(np.arange(len(counts)), counts)
        ends = (4 * np.cumsum([0, *counts])).tolist()
        self.rows = [slice(ends[i], ends[i + 1]) for i in range(len(counts))]
        self.size = ends[-1]
        r, z = self.points.T
        self.pivot = float(z.min() + z.max()) / 2
        self.length = float(max(r.max(), z.max() - z.min()))
        self.lever = np.tile([1.0, 1.0, r.max(), 1.0], len(r))
        """Turns rotations into lengths; its inverse turns moments into forces."""
        self.cuts = self._cut()
        self.cut_rows = np.array([4 * cut.edge + cut.direction for cut in self.cuts], int)
        self.compliance = np.array([cut.compliance for cut in self.cuts])
        self.couplings = self._couple()

    def with_beds(self, beds: dict[int, Bedded]) -> "Structure":
        """The same, but for the contact or the modulus of some beds."""
        twin = copy(self)
        twin.beds, twin.parts = self.beds | beds, [beds.get(i, part) for i, part in enumerate(self.parts)]
        return twin

    def _cut(self) -> list[Cut]:
        cuts = []
        for joint in self.model.joints:
            first, *others = (self.edge_index[edge] for edge in joint.edges)
            tied = [d for d, motion in enumerate(MOTIONS) if motion not in joint.release]
            cuts += [Cut(joint.name, edge, first, d) for edge in others for d in tied]
        for support in self.model.supports:
            edge, springs = self.edge_index[support.edge], dict(support.springs or ())
            for motion in support.hold:
                compliance = 1 / (springs[motion] * self.points[edge, 0]) if motion in springs else 0.0
                cuts.append(Cut(support.name, edge, None, MOTIONS.index(motion), compliance))
        return cuts

    def _couple(self) -> list[Coupling]:
        touching: list[dict[int, list[tuple[int, Array]]]] = [defaultdict(list) for _ in self.parts]
        same = np.stack([np.eye(4), np.zeros((4, 4))])
        points, owner = self.points.tolist(), self.owner.tolist()
        for j, cut in enumerate(self.cuts):
            touching[owner[cut.edge]][j].append((cut.edge, same[:, cut.direction]))
            if cut.other is not None:
                arm = same
                if points[cut.edge] != points[cut.other]:
                    arm = rigid_offset(np.arange(2), points[cut.other], points[cut.edge])[:, 0]
                    arm[1] -= arm[0]
                touching[owner[cut.other]][j].append((cut.other, -arm[:, cut.direction]))
        couplings = []
        for rows, columns in zip(self.rows, touching, strict=True):
            block = np.zeros((2, rows.stop - rows.start, len(columns)))
            for k, entries in enumerate(columns.values()):
                for edge, values in entries:
                    block[:, 4 * edge - rows.start : 4 * edge - rows.start + 4, k] += values
            couplings.append(Coupling(np.array(list(columns), int), block[0], block[1] if block[1].any() else None))
        return couplings

    def spread(self, harmonics: Array, cut_forces: Array) -> Array:
        """B·X: the edge forces (H, size, K) from the cut forces (H, cuts, K)."""
        return np.concatenate([c.at(harmonics) @ cut_forces[:, c.cuts] for c in self.couplings], axis=1)

    def gaps(self, harmonics: Array, displacements: Array) -> Array:
        """Bᵀ·u: the gaps (H, cuts, K) at the cuts from the edge displacements (H, size, K)."""
        result = np.zeros((len(harmonics), len(self.cuts), displacements.shape[-1]))
        for rows, c in zip(self.rows, self.couplings, strict=True):
            result[:, c.cuts] += c.at(harmonics).swapaxes(-1, -2) @ displacements[:, rows]
        return result

    def describe(self, cut: int) -> str:
        item = self.cuts[cut]
        return f"X{cut + 1} ({FORCES[item.direction]} on {self.edge_names[item.edge]!r}, {item.connection})"
