"""Ribs that are close enough to be smeared into the wall (Leyko, eq. 6)."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, replace
from typing import ClassVar

import numpy as np

from components.errors import ModelError, positive, settle, whole
from components.kinematics import Array
from components.materials import Material
from components.profiles import Piecewise, Profile, curve, profile
from components.stations import Stations

_POLE = 1e-8


class Ribs(ABC):
    """Bars in one direction, in uniaxial stress and without torsional stiffness.

    `area` and `inertia` are those of one rib without the wall, about its own centroid. That lies `eccentricity`
    from the mid-surface, toward the outer face. Rib stresses are given `depth`/2 to either side of the centroid;
    the default is the depth of a flat bar, √(12·inertia/area). All four may vary along the meridian, as a thickness
    does. The default material is the wall's.
    """

    direction: ClassVar[int]
    """0 along the meridian, 1 round the hoop."""
    area: Profile
    inertia: Profile
    eccentricity: Profile
    depth: Profile | None
    material: Material | None

    @abstractmethod
    def pitch(self, stations: Stations) -> Array:
        """The distance from one rib to the next."""

    def _check_section(self) -> None:
        kind = type(self).__name__
        for name in ("area", "inertia", "eccentricity", "depth"):
            if name == "depth" and self.depth is None:
                continue
            value = profile(getattr(self, name), f"{kind}: {name}")
            if name != "eccentricity" and curve(value).smallest() < -1e-9 * curve(value).size:
                raise ModelError(f"{kind}: {name} falls to {curve(value).smallest():g}; give zero or more.")
            settle(self, **{name: value})
        if not isinstance(self.material, Material | None):
            raise ModelError(f"{kind}: material is {self.material!r}; give a Material.")

    @property
    def curves(self) -> tuple[Piecewise, Piecewise, Piecewise]:
        """Area, inertia and eccentricity as functions of the position."""
        return curve(self.area), curve(self.inertia), curve(self.eccentricity)

    def smeared(self, stations: Stations) -> tuple[Array, Array, Array]:
        """Area and inertia per unit width, and the eccentricity."""
        stations = _off_pole(stations)
        area, inertia, eccentricity = (item(stations.at) for item in self.curves)
        return area / self.pitch(stations), inertia / self.pitch(stations), eccentricity

    def half_depth(self, stations: Stations) -> Array:
        at = _off_pole(stations).at
        if self.depth is not None:
            return curve(self.depth)(at) / 2
        area, inertia = curve(self.area)(at), curve(self.inertia)(at)
        return np.sqrt(np.abs(np.divide(3 * inertia, area, out=np.zeros(at.shape), where=area > 0)))


def _off_pole(stations: Stations) -> Stations:
    """Step just off a pole. Ribs that taper to nothing there have a limit, which 0/0 would lose."""
    near = stations.r < _POLE * stations.length
    if not near.any():
        return stations
    at = np.where(near, stations.at.clip(_POLE, 1 - _POLE), stations.at)
    return replace(stations, at=at, r=stations.r + np.abs((at - stations.at) * stations.tangent_r) * stations.length)


@dataclass(frozen=True)
class MeridionalRibs(Ribs):
    """`count` equal ribs along the meridian, so their spacing grows with r."""

    count: int
    area: Profile
    inertia: Profile
    _: KW_ONLY
    eccentricity: Profile = 0.0
    depth: Profile | None = None
    material: Material | None = None
    direction: ClassVar[int] = 0

    def __post_init__(self) -> None:
        settle(self, count=whole(self.count, "MeridionalRibs: count", 1))
        self._check_section()

    def pitch(self, stations: Stations) -> Array:
        return 2 * np.pi * np.maximum(stations.r, 1e-12 * stations.length) / self.count


@dataclass(frozen=True)
class HoopRibs(Ribs):
    """Rings, `spacing` apart along the meridian."""

    spacing: float
    area: Profile
    inertia: Profile
    _: KW_ONLY
    eccentricity: Profile = 0.0
    depth: Profile | None = None
    material: Material | None = None
    direction: ClassVar[int] = 1

    def __post_init__(self) -> None:
        settle(self, spacing=positive(self.spacing, "HoopRibs: spacing"))
        self._check_section()

    def pitch(self, stations: Stations) -> Array:
        return np.full(stations.r.shape, self.spacing)
