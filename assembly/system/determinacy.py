"""Equilibrium for m = 0 and 1: which cut forces it fixes, and which rigid motions nothing holds."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from math import hypot, sqrt

import numpy as np
from networkx.utils import UnionFind

from assembly.system.structure import Structure
from components.kinematics import Array, rigid_motions

_GROUND = -1
_RANK = {3: 0, 1: 1, 0: 2, 2: 3}  # a shell carries a resultant by tangential and axial forces, so those come first


@dataclass(frozen=True)
class Statics:
    motions: Array
    """The two rigid motions at every edge, (size, 2), scaled to similar lengths."""
    determinate: Array
    """Per cut: equilibrium fixes it, once the redundants are known."""
    datum: list[int]
    """Edge directions held by imaginary supports, one for each free motion."""
    free: Array
    """The free motions, (parts, 2, datum). Each moves its own datum by one and leaves the others at rest."""
    unheld: dict[int, Array]
    """For each part on a bed, the combinations (2, n) of the two motions that its springs leave free."""

    @cached_property
    def whole(self) -> bool:
        """Whether the free motions move all parts as one."""
        return bool((self.free == self.free[0]).all())

    def of_part(self, structure: Structure, part: int) -> Array:
        """The motions of a part's edges that take no force, (rows, n). Each gives a condition of equilibrium."""
        motions = self.motions[structure.rows[part]]
        return motions @ self.unheld[part] if part in self.unheld else motions

    def imbalance(self, structure: Structure, forces: Array) -> Array:
        """What edge forces (size, K) leave of every part's conditions of equilibrium, (conditions, K)."""
        return np.concatenate([self.of_part(structure, i).T @ forces[rows] for i, rows in enumerate(structure.rows)])

    def free_at_edges(self, structure: Structure) -> Array:
        return np.einsum("ia,iaf->if", self.motions, self.free[structure.owner.repeat(4)])


def analyse(structure: Structure, m: int) -> Statics:
    """Parts are merged along a spanning tree of the connections that hold both rigid motions. What is left between
    those groups, by releases, partial supports and beds, is a small problem of rank."""
    motions = rigid_motions(structure.points, m, structure.pivot) / [1, structure.length]
    norms = np.hypot(*motions.T)[:, None]
    work = np.divide(motions, norms, out=np.zeros(motions.shape), where=norms > 0)
    cuts, owner = structure.cuts, structure.owner.tolist()
    cut_work = work[structure.cut_rows].tolist()
    sides = [(owner[cut.edge], _GROUND if cut.other is None else owner[cut.other]) for cut in cuts]
    determinate, groups, rest = np.zeros(len(cuts), bool), UnionFind(), []
    unheld = {
        part: np.linalg.qr(bedded.unheld(m, structure.pivot) * [[1], [structure.length]])[0]
        for part, bedded in structure.beds.items()
    }
    groups.union(_GROUND, *(part for part, free in unheld.items() if not free.size))
    half_held = [part for part, free in unheld.items() if free.shape[1] == 1]
    for _, run in groupby(range(len(cuts)), lambda j: (cuts[j].edge, cuts[j].other)):
        members = sorted((j for j in run if any(cut_work[j])), key=lambda j: _RANK[cuts[j].direction])
        if not members or groups[sides[members[0]][0]] == groups[sides[members[0]][1]]:
            continue
        x, y = cut_work[members[0]]
        second = next((j for j in members if abs(x * cut_work[j][1] - y * cut_work[j][0]) > 1e-9), None)
        if second is None:
            rest.append(members[0])
        elif half_held and {groups[side] for side in sides[second]} <= {groups[i] for i in (_GROUND, *half_held)}:
            rest += [members[0], second]  # both sides are held in some way, so one of these may be redundant
        else:
            determinate[[members[0], second]] = True
            groups.union(*sides[second])

    leaders: dict[object, int] = {}
    for part in range(len(structure.parts)):
        if groups[part] != groups[_GROUND]:
            leaders.setdefault(groups[part], part)
    slot = {group: i for i, group in enumerate(leaders)}
    span: Array = np.zeros((2 * len(slot), 2 * len(slot)))
    columns: list[Array] = []
    datum: list[int] = []

    def adds_rank(motion: Array, plus: int, minus: int) -> bool:
        pair = np.zeros((len(slot) + 1, 2))  # the last row takes what acts on the ground
        pair[slot.get(groups[plus], -1)] += motion
        pair[slot.get(groups[minus], -1)] -= motion
        new = column = pair[:-1].ravel()
        for _ in range(2):
            new = new - span[: len(columns)].T @ (span[: len(columns)] @ new)
        if (size := sqrt(new @ new)) <= 1e-9 * hypot(*motion):
            return False
        span[len(columns)] = new / size
        columns.append(column)
        return True

    for part in half_held:
        adds_rank(unheld[part][::-1, 0] * [1, -1], part, _GROUND)
    for j in rest:
        determinate[j] = adds_rank(motions[structure.cut_rows[j]], *sides[j])
    for part in leaders.values():
        first = structure.rows[part].start
        datum += [row for row in (first + 3, first + 1) if adds_rank(motions[row], part, _GROUND)]
    free = np.zeros((len(slot) + 1, 2, len(datum)))
    if datum:
        free[:-1] = np.linalg.inv(columns)[:, len(columns) - len(datum) :].reshape(len(slot), 2, -1)
    return Statics(
        motions, determinate, datum, free[[slot.get(groups[part], -1) for part in range(len(structure.parts))]], unheld
    )
