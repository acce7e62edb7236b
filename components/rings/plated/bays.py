"""A ring's walls between N diaphragms.

Forces f(β) that are gathered at N plates are f(β)·(1 + 2·Σ cos kNβ). The smeared plates give the first term. The
others are short waves, which the ring's own walls carry.
"""

from collections.abc import Sequence
from functools import cached_property
from math import dist

import numpy as np

from components.actions import PressureAction
from components.around import UNIFORM, Around, Fourier
from components.contract import FACES, LoadTerms
from components.kinematics import Array, Point
from components.profiles import curve
from components.shells.brief import edge_stresses, held_stresses
from components.shells.cone import ConicalShell

_WAVES = 8
_YIELDING = 3
"""The nodes' forces stand for distributed ones, and in shorter waves than these would dent the wall."""


def _ramps(around: Around) -> list[PressureAction]:
    return [PressureAction(curve(ends), around) for ends in ((1.0, 0.0), (0.0, 1.0))]


class Bays:
    """`feet` run round one cell. `width` is a plate's share of the spacing."""

    def __init__(self, walls: Sequence[ConicalShell], feet: Sequence[Point], count: int, width: float) -> None:
        self.walls, self.feet, self.harmonics = walls, list(feet), count * np.arange(1, _WAVES + 1)
        self._sizes = np.sinc(width * np.arange(1, _WAVES + 1))
        self._nodes = list(dict.fromkeys([*feet, *(end for wall in walls for end in (wall.start, wall.end))]))
        stiffness = np.zeros((_WAVES, 4 * len(self._nodes), 4 * len(self._nodes)))
        for wall in walls:
            root, rows = np.linalg.inv(wall.kernel.flexibility_factor(self.harmonics)), self._rows(wall)  # type: ignore[arg-type]
            stiffness[:, rows[:, None], rows] += root.swapaxes(1, 2) @ root
        self._flexibility = np.linalg.inv(stiffness)

    def _rows(self, wall: ConicalShell) -> Array:
        return np.array([4 * self._nodes.index(end) + d for end in (wall.start, wall.end) for d in range(4)])

    @property
    def flexibility(self) -> Array:
        """By how much the feet give way at a plate, beyond their mean motion, (4n, 4n)."""
        return 2 * self._flexibility[:_YIELDING, : 4 * len(self.feet), : 4 * len(self.feet)].sum(axis=0)

    @cached_property
    def _unit_states(self) -> tuple[Array, dict[ConicalShell, tuple[LoadTerms, Array]]]:
        """Per unit force at each foot: the nodes' motions, and each wall's own load terms with their mix.

        At a foot within a straight wall, the force across the wall is spread as a pressure up to the next feet.
        """
        count = len(self.feet)
        forces = np.tile(np.eye(4 * len(self._nodes), 4 * count) * np.tile([1, 1, 1, 0], count), (_WAVES, 1, 1))
        mixes: dict[ConicalShell, Array] = {}
        for i, foot in enumerate(self.feet):
            both = [wall for wall in self.walls if foot in (wall.start, wall.end)]
            normals = [np.hstack([s.normal_r, s.normal_z]) for s in (wall.stations(np.zeros(1)) for wall in both)]
            if len(both) == 2 and abs(normals[0] @ normals[1]) > 1 - 1e-9:
                area = foot[0] * sum(dist(wall.start, wall.end) for wall in both) / 2
                forces[:, 4 * i : 4 * i + 2, 4 * i : 4 * i + 2] -= np.outer(normals[0], normals[0])
                forces[:, 4 * i + 2] = 0
                for wall, normal in zip(both, normals, strict=True):
                    mix = mixes.setdefault(wall, np.zeros((4, 4 * count)))
                    mix[2 * (foot == wall.end), 4 * i : 4 * i + 2] = normal / area
        ramps = _ramps(Fourier((1.0,) * (int(self.harmonics[-1]) + 1)))
        own = {wall: (wall.load_terms(self.harmonics, ramps), mix) for wall, mix in mixes.items()}
        for wall, (terms, mix) in own.items():
            forces[:, self._rows(wall)] += terms.forces @ mix
        return self._flexibility @ forces, own

    @cached_property
    def _even(self) -> dict[ConicalShell, LoadTerms]:
        return {wall: wall.load_terms(np.zeros(1, int), _ramps(UNIFORM)) for wall in self._unit_states[1]}

    def spreading(self, wall: ConicalShell, at: Array) -> dict[str, Array]:
        """By face, (P, 3, 4n): what the smeared state gains if the forces at the feet are spread along the wall."""
        if wall not in (own := self._unit_states[1]):
            return {}
        held = self._even[wall].fields
        assert held is not None
        return {face: values[0] for face, values in held_stresses(held, at, own[wall][1]).stresses.items()}

    def stresses(self, wall: ConicalShell, at: Array) -> dict[str, Array]:
        """By face, (waves, P, 3, 4n): those of one of the `harmonics`, per unit force on the wall at each foot."""
        moved, own = self._unit_states
        ends = moved[:, self._rows(wall)]
        fields = edge_stresses(wall, self.harmonics, 0 * ends, ends, at)  # Sanders' follow from the motions
        assert fields is not None
        if wall in own and (held := own[wall][0].fields) is not None:
            fields += held_stresses(held, at, own[wall][1])
        return {face: self._sizes[:, None, None, None] * fields.stresses[face] for face in FACES}
