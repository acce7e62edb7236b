"""A thin-walled girder that is an arc of a ring, with supports and loads."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np
from scipy.linalg import expm, null_space

from components.actions import Action, BodyAction, HeatAction, PressureAction
from components.errors import ModelError, ModelWarning, flag, not_negative, number, numbers, one_of, positive, settle
from components.kinematics import FORCES, MOTIONS, Array
from components.profiles import Profile, curve, profile
from components.rings.arc_solution import ArcSolution, on_arc
from components.rings.arc_system import ArcSystem, Section, shoot
from components.rings.frame import VLASOV
from components.rings.frame_loads import Heating, WallForces
from components.rings.thin_walled import ThinWalledRing

if TYPE_CHECKING:
    import pandas as pd

MAX_SLENDERNESS = 10_000
_RIGID = ("a shift along x", "a shift along y", "a shift along z", "a turn about x", "a turn about y", "a turn about z")


@dataclass(frozen=True)
class ArcLoad:
    """A load on one corner of a `CurvedGirder`.

    With `angle`, forces at that point. Otherwise forces per unit length of the corner's own arc, `between` two
    angles or all along. `moment` turns r toward z.
    """

    corner: str
    _: KW_ONLY
    radial: float = 0.0
    axial: float = 0.0
    moment: float = 0.0
    tangential: float = 0.0
    angle: float | None = None
    between: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        settle(self, **{name: number(getattr(self, name), f"ArcLoad: {name}") for name in FORCES})
        if self.angle is not None and self.between is not None:
            raise ModelError("ArcLoad: give angle for a point load or between for a line load, not both.")
        if self.angle is not None:
            settle(self, angle=number(self.angle, "ArcLoad: angle"))
        if self.between is not None:
            settle(self, between=numbers(self.between, "ArcLoad: between", 2))
            if self.between[0] >= self.between[1]:
                raise ModelError(f"ArcLoad: between is {self.between}; give the smaller angle first.")


@dataclass(frozen=True)
class CurvedGirder:
    """The arc of `ring` from β = 0 to `angle` degrees. It is solved alone, and is no part of an `Assembly`.

    `supports` maps an angle to what is held there: "clamped"; "diaphragm" (the section within its plane);
    "symmetry" (all motion along the girder); or one or more directions of corners, such as "inner_bottom.axial".
    An end without a support is free. `closed` joins the ends of a whole circle.
    """

    ring: ThinWalledRing
    angle: float
    supports: Any = ()
    _: KW_ONLY
    closed: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.ring, ThinWalledRing):
            raise ModelError(f"CurvedGirder: ring is {self.ring!r:.80}; give a ThinWalledRing.")
        settle(
            self, angle=positive(self.angle, "CurvedGirder: angle"), closed=flag(self.closed, "CurvedGirder: closed")
        )
        if self.angle > 360 or (self.closed and self.angle != 360):
            raise ModelError(f"CurvedGirder: angle is {self.angle:g}; give at most 360, and just 360 if it is closed.")
        slenderness = self.ring.frame.centroid[0] * np.radians(self.angle) / self.ring.frame.depths.min()
        if slenderness > MAX_SLENDERNESS:
            raise ModelError(
                f"CurvedGirder: it is {slenderness:.3g} times as long as its section is deep; keep that below "
                f"{MAX_SLENDERNESS}, or round-off eats the result. Angles are in degrees."
            )
        try:
            given = self.supports.items() if isinstance(self.supports, Mapping) else self.supports
            rows = [(angle, (held,) if isinstance(held, str) else tuple(held)) for angle, held in given]
        except (TypeError, ValueError):
            raise ModelError(f'CurvedGirder: supports is {self.supports!r}; give, say, {{0: "clamped"}}.') from None
        settle(self, supports=tuple((self._place(angle, "a support's angle"), held) for angle, held in rows))
        _ = self._holds

    def _place(self, angle: Any, what: str) -> float:
        (place,) = on_arc(numbers([angle], f"CurvedGirder: {what}"), self.angle, f"CurvedGirder: {what}")
        return float(place) % 360 if self.closed else float(place)

    @cached_property
    def _system(self) -> ArcSystem:
        return ArcSystem(self.ring.frame, self.ring.theory)

    @cached_property
    def _holds(self) -> dict[float, tuple[Array, Array]]:
        """By angle: the held forms in (U, V), and the same in the motion that heat imposes on the corners."""
        system, count = self._system, len(self.ring.corners)
        every, nothing = np.eye(system.count), np.zeros((system.count, 4 * count))
        kinds = {"clamped": slice(None), "diaphragm": slice(count, None), "symmetry": slice(count)}
        directions = [f"{corner}.{motion}" for corner in self.ring.corners for motion in MOTIONS]
        found: dict[float, list[tuple[Array, Array]]] = {}
        for angle, names in self.supports:
            for name in names:
                if one_of(name, [*kinds, *directions], "support of a CurvedGirder") in kinds:
                    forms = every[kinds[name]], nothing[kinds[name]]
                else:
                    unit = np.eye(4 * count)[directions.index(name)] * self.ring.frame.lengthwise[:, 0]
                    forms = system.concentrated(unit, f"CurvedGirder: the support {name!r}")[None], unit[None]
                found.setdefault(angle, []).append(forms)
        return {at: (np.vstack([f[0] for f in forms]), np.vstack([f[1] for f in forms])) for at, forms in found.items()}

    def _labelled(self, matrix: Array) -> "pd.DataFrame":
        import pandas as pd

        (walls, change), corners = self._system.paper_state(), list(self.ring.corners)
        names = [*corners, *(self.ring.contour.names[i] for i in walls)]
        labels = [f"{pair[i >= len(corners)]} {name}" for pair in ("UV", "PQ") for i, name in enumerate(names)]
        return pd.DataFrame(change @ matrix @ np.linalg.inv(change), index=labels, columns=labels)

    def system_matrix(self) -> "pd.DataFrame":
        """Ω in dy/dt = Ω y without loads, with t the length along the section's centroid."""
        return self._labelled(self._system.omega / self.ring.frame.centroid[0])

    def transfer_matrix(self, angle: float | None = None) -> "pd.DataFrame":
        """y after `angle` degrees, or the whole arc, per y before them."""
        angle = self.angle if angle is None else number(angle, "CurvedGirder: angle")
        growth = np.abs(np.linalg.eigvals(self._system.omega).real).max() * np.radians(abs(angle))
        if growth > 600:
            raise ModelError(f"CurvedGirder: the transfer matrix over {angle:g}° overflows; take a shorter arc.")
        if growth > 12:
            warn(
                f"CurvedGirder: the transfer matrix over {angle:g}° grows by 1e{growth / np.log(10):.0f}, which hides "
                "its decaying solutions. Use solve(), which takes short steps.",
                ModelWarning,
                stacklevel=2,
            )
        return self._labelled(expm(self._system.omega * np.radians(angle)))

    def solve(
        self,
        *loads: ArcLoad,
        gravity: float | None = None,
        pressure: Profile | None = None,
        temperature: tuple[Profile, Profile] | None = None,
    ) -> ArcSolution:
        """One load case. The keywords act all along the arc, as on the ring.

        `gravity` is the downward acceleration of the girder's own mass, and `temperature` is (inner, outer).
        """
        system, frame = self._system, self.ring.frame
        try:
            even = [
                self.ring.wall_load(action, np.zeros(1, int)) for action in _actions(gravity, pressure, temperature)
            ]
        except ModelError as error:
            raise ModelError(f"CurvedGirder: {error}") from error
        heating = next((load for load in even if isinstance(load, Heating)), None)
        wall_forces = [load for load in even if isinstance(load, WallForces)]
        points, lines = self._corner_loads(loads)
        angles = sorted({0.0, self.angle, *self._holds, *points, *(end for ends, _ in lines for end in ends)})

        base = system.load(sum((load.on_corners(frame)[0, :, 0] for load in wall_forces), np.zeros(len(frame.basis))))
        imposed = np.zeros(len(frame.basis)) if heating is None else heating.motion
        if heating is not None:
            base += system.heat_load(imposed, heating.holding_forces())
        spans = np.array([base + sum(load for (a, b), load in lines if a <= start < b) for start in angles[:-1]])
        sections = [self._section(angle, points.get(angle, np.zeros(system.count)), imposed) for angle in angles]
        free, motions = self._free_motions()
        # The first section is the datum of the rigid motions that no support holds.
        first, datum = sections[0], np.linalg.qr(motions)[0].T
        sections[0] = Section(0, first.force, np.vstack([first.holds, datum]), np.append(first.values, 0 * datum[:, 0]))
        starts, span, states, holding = shoot(system, sections, spans, closed=self.closed)

        holding[0], rest = np.split(holding[0], [len(first.holds)])
        size = np.diff(np.radians(angles)) @ np.abs(spans[:, : -system.count]).max(axis=1)
        size += sum(np.abs(force).max() for force in points.values()) + np.abs(spans[:, -system.count :]).max()
        work = motions.T @ datum.T @ rest
        if np.abs(work).max(initial=0) > 1e-6 * size:
            raise ModelError(
                f"CurvedGirder: nothing holds it against {_RIGID[np.abs(free @ work).argmax()]}, which its loads "
                "drive; add a support, or balance the loads."
            )
        sections[0] = first
        reactions = {
            angle: system.stiffness * section.holds.T @ forces
            for angle, section, forces in zip(angles, sections, holding, strict=True)
            if angle in self._holds
        }
        for caution in self.ring.cautions(np.array([2])):
            warn(f"CurvedGirder: {caution}", ModelWarning, stacklevel=2)
        return ArcSolution(self.ring, self.angle, system, starts, states, spans[span], wall_forces, heating, reactions)

    def _corner_loads(self, loads: Sequence[ArcLoad]) -> tuple[dict[float, Array], list[tuple[list[float], Array]]]:
        """The point loads by angle, and the line loads with their two ends."""
        system, names = self._system, list(self.ring.corners)
        points: dict[float, Array] = {}
        lines = []
        for load in loads:
            if not isinstance(load, ArcLoad):
                raise ModelError(f"CurvedGirder: a load is {load!r:.80}; give an ArcLoad.")
            corner = names.index(one_of(load.corner, names, "corner of the CurvedGirder"))
            forces = np.kron(np.eye(len(names))[corner], [getattr(load, name) for name in FORCES])
            if load.angle is None:
                ends = on_arc(load.between or (0, self.angle), self.angle, "ArcLoad: between").tolist()
                lines.append((ends, system.load(forces * self.ring.corners[load.corner][0])))
            else:
                angle = self._place(load.angle, "a load's angle")
                step = system.concentrated(forces, f"CurvedGirder: the load at {load.corner!r}") / system.stiffness
                points[angle] = points.get(angle, 0) + step
        return points, lines

    def _section(self, angle: float, force: Array, imposed: Array) -> Section:
        if angle not in self._holds:
            return Section(np.radians(angle), force, np.zeros((0, len(force))), np.zeros(0))
        forms, on_corners = self._holds[angle]
        left, values, rows = np.linalg.svd(forms, full_matrices=False)
        kept, wanted = values > 1e-9 * values[0], -on_corners @ imposed
        if np.linalg.norm(wanted - left[:, kept] @ (wanted @ left[:, kept])) > 1e-9 * np.linalg.norm(imposed):
            raise ModelError(
                f"CurvedGirder: the supports at {angle:g}° stop a wall from growing with heat, which this theory "
                "cannot describe; hold that direction at one corner only."
            )
        return Section(np.radians(angle), force, rows[kept], (wanted @ left[:, kept]) / values[kept])

    def _free_motions(self) -> tuple[Array, Array]:
        """The mixtures of rigid motions that the supports allow, and their U and V at β = 0."""
        system, frame = self._system, self.ring.frame
        length = frame.centroid[0] * np.radians(min(self.angle, 90)) + frame.size
        held = [forms @ system.rigid_motions(np.radians(at), length) for at, (forms, _) in self._holds.items()]
        free = null_space(np.vstack([np.zeros(6), *held]), rcond=1e-9)
        if free.size and self.ring.theory != VLASOV:
            raise ModelError(
                f'CurvedGirder: the theory "{self.ring.theory}" strains a girder in a rigid motion, so the supports '
                f"must hold them all; hold {_RIGID[np.abs(free[:, 0]).argmax()]} too."
            )
        return free, system.rigid_motions(0, length) @ free


def _actions(gravity: Any, pressure: Any, temperature: Any) -> list[Action]:
    actions: list[Action] = []
    if gravity is not None:
        actions.append(BodyAction((0, 0, -not_negative(gravity, "gravity, which acts downward,"))))
    if pressure is not None:
        actions.append(PressureAction(curve(profile(pressure, "pressure"))))
    if temperature is not None:
        if not isinstance(temperature, Sequence) or len(temperature) != 2:
            raise ModelError(f"temperature is {temperature!r}; give (inner, outer).")
        inner, outer = (curve(profile(side, "temperature")) for side in temperature)
        actions.append(HeatAction(inner, outer))
    return actions
