"""What a vessel holds: a liquid, upright or tilted, or a bulk solid."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from math import atan2, hypot
from typing import Any

import numpy as np

from assembly.loads.base import PartLoad, Walled
from assembly.loads.body import settle_gravity
from assembly.loads.surface import Names
from components.actions import Action, Locate, ProductAction, SurfaceAction, crossings
from components.around import UNIFORM, Around
from components.errors import ModelError, not_negative, one_of, positive, settle
from components.kinematics import Array
from components.stations import Stations


@dataclass(frozen=True)
class _Waterline(Around):
    """Stands for a pressure with a kink round the circumference: every harmonic, falling as 1/m²."""

    def series(self, harmonics: Array) -> Array:
        return np.outer(1 / (1.0 + harmonics**2), [1, 1])


@dataclass(frozen=True)
class _LiquidAction(SurfaceAction):
    """The pressure is max(0, head + axial·z + sideways·r·cos(β - low)), with `low` in radians."""

    head: float
    axial: float
    sideways: float
    low: float
    sign: float
    around: Around

    def _extremes(self, s: Stations) -> Array:
        """The uncut pressure at the highest and the lowest point of each circle."""
        return (self.head + self.axial * s.z)[:, None] + np.outer(self.sideways * s.r, [-1, 1])

    def traction(self, harmonics: Array, stations: Stations) -> Array:
        s, m = stations, harmonics[:, None]
        mean, swing = self.head + self.axial * s.z, self.sideways * s.r
        wet = np.arccos(np.clip(-np.divide(mean, swing, out=np.sign(mean), where=swing > 0), -1, 1))

        def wave(n: Array) -> Array:  # ∫ cos nβ over the wet half arc, exactly zero for a whole circle
            return np.where((wet == np.pi) & (n != 0), 0.0, wet * np.sinc(n * wet / np.pi))

        pressure = (2 * mean * wave(m) + swing * (wave(m - 1) + wave(m + 1))) / np.where(m == 0, 2 * np.pi, np.pi)
        turn = np.stack([np.cos(m * self.low), np.sin(m * self.low)], axis=-1)
        normal = self.sign * np.stack([s.normal_r, s.normal_z, 0 * s.r], axis=1)
        return (pressure[..., None] * turn)[:, :, None] * normal[..., None]

    def breaks(self, locate: Locate) -> Sequence[float]:
        return crossings(locate, self._extremes)

    def knots(self, locate: Locate) -> Sequence[float]:
        """Equal steps of the wet angle, along which the higher harmonics wave."""
        if not self.sideways:
            return ()
        shares = (1 - np.cos(np.pi * np.array([1 / 4, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 47 / 4]) / 12)) / 2
        return crossings(locate, lambda s: self._extremes(s) @ np.stack([1 - shares, shares]))


@dataclass(frozen=True)
class Liquid(PartLoad):
    """Hydrostatic pressure on the inner face, or the outer one, of the named parts.

    `gravity` (x, y, z) may point anywhere. The surface is the plane across it that lies `level` above the origin,
    measured against gravity; for an upright vessel that is z = level.
    """

    part: Names
    density: float
    level: float
    gravity: Sequence[float]
    _: KW_ONLY
    face: str = "inner"
    one_sided = True

    def __post_init__(self) -> None:
        self._settle_parts()
        self._settle(numbers=["level"])
        settle_gravity(self)
        settle(self, density=not_negative(self.density, f"{self.label}: density"))
        one_of(self.face, ("inner", "outer"), f"face in {self.label}:")
        if not any(self.gravity):
            raise ModelError(f"{self.label}: gravity is zero, so the liquid has no surface; give (gx, gy, gz).")

    def action(self, part: Walled) -> Action:
        gx, gy, gz = (self.density * g for g in self.gravity)
        size, sideways = hypot(gx, gy, gz), hypot(gx, gy)
        sideways = sideways if sideways > 1e-14 * size else 0.0  # sin 180° is not quite zero
        sign = 1.0 if self.face == "inner" else -1.0
        return _LiquidAction(
            size * self.level, gz, sideways, atan2(gy, gx), sign, _Waterline() if sideways else UNIFORM
        )


def _wall(part: Walled) -> Stations:
    stations = part.stations(np.linspace(0, 1, 9))
    if stations is None:
        raise ModelError("it has no wall for a bulk solid to press on; leave it out of the load.")
    return stations


def _bulk_traction(s: Stations, pressure: Array, friction: float) -> Array:
    """A pressure on the inner face, and the friction that drags the wall downhill."""
    drag = -friction * pressure * np.sign(s.tangent_z)
    radial, axial = pressure * s.normal_r + drag * s.tangent_r, pressure * s.normal_z + drag * s.tangent_z
    return np.stack([radial, axial, 0 * radial], axis=1)


@dataclass(frozen=True)
class _JanssenAction(ProductAction):
    load: "Janssen"
    radius: float
    floor: bool
    around: Around

    def components(self, s: Stations) -> Array:
        vertical = self.load.vertical_pressure(s.z, self.radius)
        ratio, friction = (1.0, 0.0) if self.floor else (self.load.K, self.load.mu)
        return _bulk_traction(s, ratio * vertical, friction)

    def breaks(self, locate: Locate) -> Sequence[float]:
        return crossings(locate, lambda s: (s.z - self.load.level)[:, None])

    def knots(self, locate: Locate) -> Sequence[float]:
        depths = self.radius / (2 * self.load.K * self.load.mu) * np.array([4, 12])
        return crossings(locate, lambda s: s.z[:, None] + depths - self.load.level)


@dataclass(frozen=True)
class Janssen(PartLoad):
    """A bulk solid up to z = `level`: wall pressure and friction on cylinders, vertical pressure on a flat floor.

    At the depth d the wall pressure is γ·K·z₀·(1 - exp(-d/z₀)), with z₀ = R/(2·K·μ) and γ the `unit_weight`. R is
    each part's own largest radius unless `radius` is given.
    """

    part: Names
    unit_weight: float
    K: float
    mu: float
    level: float
    radius: float | None = None
    around: Any = None
    one_sided = True

    def __post_init__(self) -> None:
        self._settle_parts()
        self._settle(numbers=["level"])
        sizes = ("unit_weight", "K", "mu", *(() if self.radius is None else ("radius",)))
        settle(self, **{name: positive(getattr(self, name), f"{self.label}: {name}") for name in sizes})

    def vertical_pressure(self, z: Any, radius: float) -> Any:
        """The mean vertical stress in the solid at the height z; at the transition it is a hopper's `surcharge`."""
        reach = radius / (2 * self.K * self.mu)
        return -self.unit_weight * reach * np.expm1(-np.maximum(self.level - z, 0) / reach)

    def action(self, part: Walled) -> Action:
        s = _wall(part)
        floor = bool(np.abs(s.normal_r).max() < 1e-6)
        if not floor and np.abs(s.normal_z).max() > 1e-2:
            raise ModelError("Janssen's pressure holds for upright cylinders and flat floors; use Hopper on a cone.")
        return _JanssenAction(self, self.radius or float(s.r.max()), floor, self.around)


@dataclass(frozen=True)
class _HopperAction(ProductAction):
    load: "Hopper"
    top: float
    slope: float
    """The tangent of the half angle."""
    around: Around

    def components(self, s: Stations) -> Array:
        load, x = self.load, np.maximum(s.r / self.top, 1e-300)
        power = 2 * (load.F * load.mu / self.slope + load.F - 1)
        if power < 0:
            raise ModelError(f"F = {load.F:g} and mu = {load.mu:g} give an endless pressure at the apex; raise F.")
        excess = (power - 1) or 1e-12  # (x - xⁿ)/(n - 1) has a limit at n = 1
        own = -x * np.expm1(excess * np.log(x)) / excess
        vertical = load.unit_weight * self.top / self.slope * own + load.surcharge * x**power
        return _bulk_traction(s, load.F * vertical, load.mu)


@dataclass(frozen=True)
class Hopper(PartLoad):
    """A full conical hopper, by the equilibrium of horizontal slices.

    The wall pressure is `F` times the vertical stress, which is `surcharge` at the cone's top, and the friction is
    `mu` times the wall pressure. The top is the part's larger end unless `radius` is given, as for several strakes.
    An open outlet takes no load.
    """

    part: Names
    unit_weight: float
    mu: float
    surcharge: float = 0.0
    F: float = 1.0
    radius: float | None = None
    around: Any = None
    one_sided = True

    def __post_init__(self) -> None:
        self._settle_parts()
        self._settle()
        for name in ("unit_weight", "mu", "surcharge"):
            settle(self, **{name: not_negative(getattr(self, name), f"{self.label}: {name}")})
        for name in ("F",) if self.radius is None else ("F", "radius"):
            settle(self, **{name: positive(getattr(self, name), f"{self.label}: {name}")})
        if len(self.parts) > 1 and self.radius is None:
            raise ModelError(f"{self.label} spans several parts; give the radius of the hopper's top.")

    def action(self, part: Walled) -> Action:
        s = _wall(part)
        if np.ptp(s.normal_r) > 1e-9 or s.normal_z[0] > -1e-6 or s.normal_r[0] < 1e-6:
            raise ModelError("Hopper needs a cone that opens upward; use Janssen on a cylinder or a flat floor.")
        if self.radius and s.r.max() > self.radius * (1 + 1e-6):
            raise ModelError(f"it reaches r = {s.r.max():g}, past the hopper's radius of {self.radius:g}; raise that.")
        return _HopperAction(self, self.radius or float(s.r.max()), float(-s.normal_z[0] / s.normal_r[0]), self.around)
