"""The ring of closed thin-walled section (Altenbach, Kissing and Schulz), solved harmonic by harmonic."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from components.actions import Action, HeatAction
from components.contract import Fields, LoadTerms, coded
from components.errors import ModelError, flag, one_of, point, settle
from components.interior import Interior, Resolution
from components.kinematics import Array, Point
from components.materials import Material
from components.rings.cells import Wall, box_walls, checked_wall, lay_out
from components.rings.contour import Contour, Ring, named
from components.rings.frame import HIRASHIMA_YAJIMA, THEORIES, VLASOV, Frame
from components.rings.frame_loads import Heating, WallForces
from components.rings.frame_state import State
from components.rings.interior import frame_interior

LONGEST_WALL = 5.0
"""A wall's length over that of its edge zone, √(rt/cos α), beyond which one cubic cannot follow its bending."""


@dataclass(frozen=True)
class ThinWalledRing(Ring):
    """A ring of closed polygonal section, with one or more cells, that shears, warps and distorts.

    `corners` names the points (r, z) where the walls' centre lines meet; they are the edges. `walls` gives each
    wall's name its (start corner, end corner, thickness), and positions run through the walls in that order.
    `rigid_section` stands for close diaphragms. The theories "rangelow" and "hirashima-yajima" are for comparison.
    """

    corners: Mapping[str, Point]
    walls: Mapping[str, Wall]
    material: Material
    rigid_section: bool = False
    theory: str = VLASOV

    def __post_init__(self) -> None:
        settle(self, corners=named(self.corners, "ThinWalledRing: corners", '{"A": (r, z)}', point))
        settle(self, walls=named(self.walls, "ThinWalledRing: walls", '{"web": ("A", "B", thickness)}', self._wall))
        settle(self, rigid_section=flag(self.rigid_section, "ThinWalledRing: rigid_section"))
        one_of(self.theory, THEORIES, "theory of a ThinWalledRing")
        if not isinstance(self.material, Material):
            raise ModelError(f"ThinWalledRing: material is {self.material!r}; give a Material.")
        _ = self.frame  # a bad layout is refused now, not at the solve

    def _wall(self, value: Any, what: str) -> Wall:
        return checked_wall(self.corners, value, what)

    @classmethod
    def box(
        cls,
        centre: Point,
        width: float,
        height: float,
        wall: float,
        material: Material,
        rigid_section: bool = False,
        theory: str = VLASOV,
    ) -> "ThinWalledRing":
        """A rectangular tube; sizes are between wall centres. Its walls are `bottom`, `outer`, `top` and `inner`."""
        return cls(*box_walls(centre, width, height, wall, "ThinWalledRing.box"), material, rigid_section, theory)

    @property
    def edges(self) -> Mapping[str, Point]:
        return self.corners

    @cached_property
    def _layout(self) -> tuple[Contour, Array, Array]:
        return lay_out(self.corners, self.walls)

    @property
    def contour(self) -> Contour:
        return self._layout[0]

    @cached_property
    def frame(self) -> Frame:
        corners = np.array(list(self.corners.values()))
        return Frame(corners, self._layout[1], self.contour, self.material, self.rigid_section)

    def flexibility(self, harmonics: Array) -> Array:
        return self.frame.flexibility(np.asarray(harmonics, int), self.theory)

    def _state(self, harmonics: Array, at: Array, motion: Array) -> State:
        m = harmonics[:, None, None]
        rates = np.array([motion, m * self.frame.parity * motion, -(m**2) * motion])
        return State(self.frame, at, rates, self.theory, harmonics > 1)

    def fields(self, harmonics: Array, forces: Array, displacements: Array, at: Array) -> Fields:
        # Strains come from the forces, so that a large rigid motion costs them no digits.
        state = self._state(np.asarray(harmonics, int), at, self.flexibility(harmonics) @ forces)
        state.displacements = self.frame.motions(at) @ displacements[:, None]
        return state.fields(list(self.corners))

    def wall_load(self, action: Action, harmonics: Array) -> WallForces | Heating:
        """An action in the form that the harmonic solution and the arc share."""
        if isinstance(action, HeatAction):
            if self.theory != VLASOV:
                raise ModelError(f'the theory "{self.theory}" takes no temperature; use theory="vlasov".')
            return Heating(self.frame, action)
        if self._layout[2].any():
            self.contour.refuse_even_pressure(action, "push from one side on the walls between its cells")
        return WallForces.of(self.frame, action, harmonics)

    def load_terms(self, harmonics: Array, actions: Sequence[Action]) -> LoadTerms:
        harmonics, frame = np.asarray(harmonics, int), self.frame
        m, loads = harmonics[:, None, None], [self.wall_load(action, harmonics) for action in actions]
        forces, moved = np.zeros((2, len(harmonics), 4 * len(self.corners), 2 * len(actions)))
        for i, load in enumerate(loads):
            if isinstance(load, Heating):
                size = load.action.around.series(harmonics)[:, None]
                constant, rate = frame.harmonic_strains(VLASOV)
                strains, (work, work_on_rate) = constant + m * rate, load.holding_forces()[..., None]
                holding = strains.swapaxes(1, 2) @ (strains @ load.motion[:, None]) + work
                forces[..., 2 * i : 2 * i + 2] = -(holding + m * frame.parity * work_on_rate) * size
                moved[..., 2 * i : 2 * i + 2] = load.motion[:, None] * size
            else:
                forces[..., 2 * i : 2 * i + 2] = load.on_corners(frame)

        def fields(at: Array, mix: Array) -> Fields:
            state = self._state(harmonics, at, moved @ mix)
            for load, share in zip(loads, mix.reshape(len(loads), 2, -1), strict=True):
                if not share.any():
                    continue
                if isinstance(load, Heating):
                    size = load.action.around.series(harmonics)[:, None] @ share
                    state.add_heat(load, size, -m * size)
                else:
                    state.add_forces(load, share)
            return state.fields(list(self.corners))

        return LoadTerms(forces, moved, fields, sorted({x for a in actions for x in a.breaks(self.contour.stations)}))

    def interior(self, resolution: Resolution) -> Interior:
        return frame_interior(self.frame, resolution)

    def outline(self) -> Sequence[Array]:
        return self.contour.strips()

    @cached_property
    def tolerance(self) -> float:
        """Hirashima and Yajima have no potential. Their ring misses Betti's law by up to this share of √(δ_ii δ_kk)."""
        if self.theory != HIRASHIMA_YAJIMA:
            return 1e-9
        flexibility = self.flexibility(np.unique(np.concatenate([np.arange(2, 32), np.geomspace(32, 4096, 29) // 1])))
        scale = np.sqrt(np.abs(np.einsum("hii->hi", flexibility)))
        miss = np.abs(flexibility - flexibility.swapaxes(1, 2)) / (scale[:, :, None] * scale[:, None])
        return 1.1 * float(miss.max())

    def notes(self, harmonics: Array) -> Sequence[str]:
        return [
            "the face stresses of a ThinWalledRing leave out its walls' own hoop bending and twist, and each wall "
            "warps in a straight line. Where the ring's stresses govern, use a PlatedRing."
        ]

    def cautions(self, harmonics: Array) -> Sequence[str]:
        contour, found = self.contour, []
        if self.theory != VLASOV:
            low = " For m = 0 and 1 it strains the ring in a rigid motion, so Vlasov's was used there."
            found.append(
                f'the theory "{self.theory}" is for comparison only: it can be wrong by a large factor unless the '
                f'girder is nearly straight. Use theory="vlasov".{low if np.any(np.asarray(harmonics) < 2) else ""}'
            )
        radii, t = np.minimum(contour.starts, contour.ends)[:, 0], contour.thickness
        thick = np.maximum(4 * t / self.frame.depths, 10 * t * np.abs(contour.normals[:, 0]) / radii)
        if thick.max() > 1 + 1e-6:
            found.append(
                coded(
                    "thick-wall",
                    f"the wall {contour.names[thick.argmax()]!r} ({t[thick.argmax()]:g}) is too thick for thin-walled "
                    "theory: the limits are 1/4 of the section's depth across it and 1/10 of its radius of curvature. "
                    "Use a RingGirder, or check it with a solid model.",
                )
            )
        zones = contour.lengths * np.sqrt(np.abs(contour.normals[:, 0]) / (radii * t))
        if not self.rigid_section and zones.max() > LONGEST_WALL:
            found.append(
                coded(
                    "beam-ring",
                    f"the wall {contour.names[zones.argmax()]!r} bends as a shell, not as a frame: it is "
                    f"{zones.max():.3g} times √(rt) long, and the limit is {LONGEST_WALL:g}. Divide it with more "
                    "corners, or use a PlatedRing.",
                )
            )
        return found
