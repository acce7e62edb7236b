"""Pressures and tractions on walls. A value may be a `Profile`: it then varies along each part, from 0 to 1."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from assembly.loads.base import PartLoad, Walled
from components.actions import Action, LineAction, Locate, PressureAction, ProductAction, crossings
from components.around import Around, Fourier, Sectors
from components.errors import ModelError, numbers, positive, settle
from components.kinematics import FORCES, Array
from components.profiles import Piecewise, Profile, curve, table_rows, through
from components.stations import Stations

_TRACTIONS = ("radial", "axial", "tangential", "normal", "meridional")
Names = str | Sequence[str]


@dataclass(frozen=True)
class Pressure(PartLoad):
    """Pushes on the inner face; a negative value is an outside pressure. It acts on the mid-surface's area."""

    part: Names
    value: Profile
    around: Any = None

    def __post_init__(self) -> None:
        self._settle_parts()
        self._settle(profiles=["value"])

    def action(self, part: Walled) -> Action:
        return PressureAction(curve(self.value), self.around)


@dataclass(frozen=True)
class _TractionAction(ProductAction):
    radial: Piecewise
    axial: Piecewise
    tangential: Piecewise
    normal: Piecewise
    meridional: Piecewise
    around: Around

    def components(self, s: Stations) -> Array:
        normal, along = self.normal(s.at), self.meridional(s.at)
        radial = self.radial(s.at) + normal * s.normal_r + along * s.tangent_r
        axial = self.axial(s.at) + normal * s.normal_z + along * s.tangent_z
        return np.stack([radial, axial, self.tangential(s.at)], axis=1)


@dataclass(frozen=True)
class Traction(PartLoad):
    """Force per area. The five add up; `normal` points to the outer face, `meridional` as `Stations` has it."""

    part: Names
    radial: Profile = 0.0
    axial: Profile = 0.0
    tangential: Profile = 0.0
    normal: Profile = 0.0
    meridional: Profile = 0.0
    around: Any = None

    def __post_init__(self) -> None:
        self._settle_parts()
        self._settle(profiles=_TRACTIONS)

    def action(self, part: Walled) -> Action:
        return _TractionAction(**{name: curve(getattr(self, name)) for name in _TRACTIONS}, around=self.around)


@dataclass(frozen=True)
class PatchLoad(PartLoad):
    """A uniform `Traction` between the two positions `at`, over `width` degrees centred on each of `angles`."""

    part: Names
    at: tuple[float, float]
    angles: Sequence[float]
    width: float
    radial: float = 0.0
    axial: float = 0.0
    tangential: float = 0.0
    normal: float = 0.0
    meridional: float = 0.0

    def __post_init__(self) -> None:
        self._settle_parts()
        self._settle(numbers=_TRACTIONS)
        sectors = Sectors(self.angles, self.width)
        settle(self, at=numbers(self.at, f"{self.label}: at", 2), angles=sectors.angles, width=sectors.width)
        if not 0 <= self.at[0] < self.at[1] <= 1:
            raise ModelError(f"{self.label}: at is {self.at}; give two rising positions within 0..1.")

    def action(self, part: Walled) -> Action:
        a, b = self.at
        values = {name: getattr(self, name) for name in _TRACTIONS}
        curves = {name: through([(0, 0), (a, 0), (a, v), (b, v), (b, 0), (1, 0)]) for name, v in values.items()}
        return _TractionAction(**curves, around=Sectors(self.angles, self.width))


@dataclass(frozen=True)
class CircleLoad(PartLoad):
    """A `LineLoad` on the circle at the position `at`, part-way along a shell."""

    part: Names
    at: float
    radial: float = 0.0
    axial: float = 0.0
    moment: float = 0.0
    tangential: float = 0.0
    around: Any = None

    def __post_init__(self) -> None:
        self._settle_parts()
        self._settle(numbers=("at", *FORCES))
        if not 0 <= self.at <= 1:
            raise ModelError(f"{self.label}: at is {self.at:g}; give a position within 0..1.")

    def action(self, part: Walled) -> Action:
        return LineAction(self.at, (self.radial, self.axial, self.moment, self.tangential), self.around)


@dataclass(frozen=True)
class _WindAction(ProductAction):
    pressure: float
    heights: Piecewise | None
    around: Around

    def components(self, s: Stations) -> Array:
        push = np.full(len(s.z), -self.pressure)
        if self.heights is not None:
            push *= self.heights(s.z.clip(self.heights.nodes[0], self.heights.nodes[-1]))
        return np.stack([push * s.normal_r, push * s.normal_z, 0 * push], axis=1)

    def breaks(self, locate: Locate) -> Sequence[float]:
        levels = self.heights.nodes if self.heights else ()
        return crossings(locate, lambda s: s.z[:, None] - np.array(levels)) if levels else ()

    def knots(self, locate: Locate) -> Sequence[float]:
        return ()


@dataclass(frozen=True)
class Wind(PartLoad):
    """`pressure`·Σ coefficients[m]·cos m(β - windward) on the outer face.

    `heights` are rows (z, factor) that scale it; beyond the first and the last row their factors hold.
    """

    part: Names
    pressure: float
    coefficients: Sequence[float]
    windward: float = 0.0
    heights: Sequence[Sequence[float]] | None = None
    one_sided = True

    def __post_init__(self) -> None:
        self._settle_parts()
        self._settle(numbers=("pressure", "windward"))
        settle(self, coefficients=numbers(self.coefficients, f"{self.label}: coefficients"))
        if self.heights is not None:
            settle(self, heights=table_rows(self.heights, f"{self.label}: heights"))

    @staticmethod
    def silo_coefficients(diameter: float, height: float) -> tuple[float, ...]:
        """For an isolated silo, as public code quotes EN 1993-4-1 Annex C. No compliance with it is claimed."""
        d = positive(diameter, "The silo's diameter") / positive(height, "The silo's height")
        return -0.54 + 0.16 * d, 0.28 + 0.04 * d, 1.04 - 0.20 * d, 0.36 - 0.05 * d, -0.14 + 0.05 * d

    def action(self, part: Walled) -> Action:
        heights = None
        if self.heights is not None:
            # Level ends keep a jump in the first or the last row.
            (low, first), (high, last) = self.heights[0], self.heights[-1]
            heights = through([(2 * low - high, first), *self.heights, (2 * high - low, last)])
        return _WindAction(self.pressure, heights, Fourier(self.coefficients, phase=self.windward))
