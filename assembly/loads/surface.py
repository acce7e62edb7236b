"""Pressures and tractions on walls. A value may be a `Profile`: it then varies along each part, from 0 to 1."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from assembly.loads.base import Names, PartLoad, Target, Walled
from components.actions import Action, LineAction, PressureAction, ProductAction
from components.around import Around, Sectors
from components.errors import ModelError, numbers, settle
from components.kinematics import FORCES, Array
from components.profiles import Piecewise, Profile, curve, through
from components.stations import Stations

_TRACTIONS = ("radial", "axial", "tangential", "normal", "meridional")


@dataclass(frozen=True)
class Pressure(PartLoad):
    """Pushes on the wetted face; a negative value is an outside pressure. It acts on the mid-surface's area.

    `capped` names the edges of openings whose caps are not in the model. Each gets the thrust of its cap.
    """

    part: Target
    value: Profile
    around: Any = None
    _: KW_ONLY
    capped: Sequence[str] = ()
    medium = "gas"

    def __post_init__(self) -> None:
        self._settle_parts()
        self._settle_caps()
        self._settle(profiles=["value"])

    @property
    def sided(self) -> bool:
        return True

    @property
    def size(self) -> float:
        return float(curve(self.value)(np.linspace(0, 1, 9)).mean() * self.around.series(np.arange(1))[0, 0])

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

    part: Target
    radial: Profile = 0.0
    axial: Profile = 0.0
    tangential: Profile = 0.0
    normal: Profile = 0.0
    meridional: Profile = 0.0
    around: Any = None

    def __post_init__(self) -> None:
        self._settle_parts()
        self._settle(profiles=_TRACTIONS)

    @property
    def sided(self) -> bool:
        return bool(curve(self.normal).size or curve(self.meridional).size)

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
        self._settle_parts(by_name=True)
        self._settle(numbers=_TRACTIONS)
        sectors = Sectors(self.angles, self.width)
        settle(self, at=numbers(self.at, f"{self.label}: at", 2), angles=sectors.angles, width=sectors.width)
        if not 0 <= self.at[0] < self.at[1] <= 1:
            raise ModelError(f"{self.label}: at is {self.at}; give two rising positions within 0..1.")

    @property
    def sided(self) -> bool:
        return bool(self.normal or self.meridional)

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
        self._settle_parts(by_name=True)
        self._settle(numbers=("at", *FORCES))
        if not 0 <= self.at <= 1:
            raise ModelError(f"{self.label}: at is {self.at:g}; give a position within 0..1.")

    def action(self, part: Walled) -> Action:
        return LineAction(self.at, (self.radial, self.axial, self.moment, self.tangential), self.around)
