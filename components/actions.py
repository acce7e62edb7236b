"""Loads as a part sees them. Whatever a user applies inside a part arrives as one of the four kinds here."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from components.around import UNIFORM, Around, Fourier
from components.kinematics import Array
from components.profiles import Piecewise
from components.stations import Stations

Locate = Callable[[Array], Stations]


class Action:
    """A load inside one part. Subclasses are frozen dataclasses."""

    @property
    def pattern(self) -> Around:
        """Has the harmonics and the jumps that the action has round the circumference."""
        return getattr(self, "around", UNIFORM)

    def breaks(self, locate: Locate) -> Sequence[float]:
        """Positions where the action jumps or kinks."""
        return [x for value in vars(self).values() if isinstance(value, Piecewise) for x in value.breaks]

    def knots(self, locate: Locate) -> Sequence[float]:
        """Positions between which a polynomial of moderate degree follows the action."""
        return [x for value in vars(self).values() if isinstance(value, Piecewise) for x in value.nodes[1:-1]]


class SurfaceAction(Action, ABC):
    """Force per area of the wall's mid-surface."""

    @abstractmethod
    def traction(self, harmonics: Array, stations: Stations) -> Array:
        """Amplitudes (H, P, 3, 2): radial, axial and tangential, in the families cos and sin."""

    def lever(self, stations: Stations) -> Array | None:
        """How far along the outward normal the traction acts, (P,); None for the mid-surface."""
        return None


class ProductAction(SurfaceAction):
    """A traction that is a function of the position times one of β, so that one integral serves all harmonics."""

    around: Around

    @abstractmethod
    def components(self, s: Stations) -> Array:
        """Radial, axial and tangential, (P, 3)."""

    def traction(self, harmonics: Array, stations: Stations) -> Array:
        return self.around.amplitudes(harmonics, self.components(stations))


class KinkedAction(SurfaceAction):
    """A pressure that kinks round the circle but jumps nowhere, so that its harmonics fall as 1/m²."""

    @abstractmethod
    def sharpness(self, s: Stations) -> float:
        """The most that the slope per radian jumps, over the largest pressure."""

    def faint_above(self, s: Stations, share: float) -> float:
        """All harmonics above this one together stress the wall by less than that share of p·r/t.

        Each is at most 2·sharpness·p/πm², and bends a strip round the circle to 6·(r/mt)² times as much.
        """
        slender = np.divide(s.r, s.thickness, out=np.full(len(s.r), np.inf), where=s.thickness > 0).max()
        return float(4 / np.pi * max(self.sharpness(s), 1.0) * slender / share) ** (1 / 3)


@dataclass(frozen=True)
class PressureAction(ProductAction):
    """Pushes on the inner face."""

    value: Piecewise
    around: Around = UNIFORM

    def components(self, s: Stations) -> Array:
        return (self.value(s.at) * np.array([s.normal_r, s.normal_z, 0 * s.r])).T


@dataclass(frozen=True)
class BodyAction(Action):
    """Acts on the part's own mass: gravity (x, y, z), and spin about the axis in radians per unit time."""

    gravity: tuple[float, ...] = (0.0, 0.0, 0.0)
    spin: float = 0.0

    @property
    def pattern(self) -> Around:
        gx, gy, gz = self.gravity
        return Fourier((float(bool(gz or self.spin)), float(bool(gx or gy))))

    def acceleration(self, harmonics: Array, r: Array) -> Array:
        """Force per mass at the radii r, (H, P, 3, 2): radial, axial and tangential, in both families."""
        gx, gy, gz = self.gravity
        result = np.zeros((len(harmonics), len(r), 3, 2))
        result[harmonics == 0, :, 0, 0] = self.spin**2 * r
        result[harmonics == 0, :, 1, 0] = gz
        result[harmonics == 1] = np.array([[gx, gy], [0, 0], [-gx, -gy]])
        return result


@dataclass(frozen=True)
class HeatAction(Action):
    """The rise in temperature of the inner and the outer side, each a function of the position, times `around`."""

    inner: Piecewise
    outer: Piecewise
    around: Around = UNIFORM


@dataclass(frozen=True)
class LineAction(Action):
    """Radial, axial, moment and tangential force per unit length of the circle at position `at`, times `around`."""

    at: float
    components: tuple[float, ...]
    around: Around = UNIFORM

    def breaks(self, locate: Locate) -> Sequence[float]:
        return (self.at,)

    def amplitudes(self, harmonics: Array) -> Array:
        """(H, 4, 2), per unit length."""
        return self.around.amplitudes(harmonics, np.array(self.components))


def on_mid_surface(harmonics: Array, s: Stations, traction: Array, lever: Array | None) -> Array:
    """Radial, axial, moment and tangential load (H, P, 4, 2) from a traction that acts `lever` off the wall."""
    result = np.zeros((len(harmonics), len(s.at), 4, 2))
    result[:, :, [0, 1, 3]] = traction
    if lever is not None and lever.any():
        dr, dz, r = (lever * s.normal_r)[:, None], (lever * s.normal_z)[:, None], s.r[:, None]
        turning = harmonics[:, None, None] * traction[:, :, 2] / r
        result[:, :, 0] += dr * turning
        result[:, :, 1] += dz * turning
        result[:, :, 2] += dr * traction[:, :, 1] - dz * traction[:, :, 0]
        result[:, :, 3] += dr / r * traction[:, :, 2]
    return result


_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def quadrature(nodes: Sequence[float] | Array) -> tuple[Array, Array]:
    """Gauss points on 0..1 and their weights, piece by piece between `nodes`, which need no order."""
    ends = np.unique(np.clip(np.concatenate([[0.0, 1.0], nodes]), 0, 1))
    half = np.diff(ends)[:, None] / 2
    return (ends[:-1, None] + half * (_POINTS + 1)).ravel(), (half * _WEIGHTS).ravel()


def crossings(locate: Locate, measure: Callable[[Stations], Array]) -> list[float]:
    """The positions where any column of measure(stations), shape (P, columns), changes sign."""
    grid = np.linspace(0, 1, 257)
    above = measure(locate(grid)) > 0
    cell, column = np.nonzero(above[:-1] != above[1:])
    if not len(cell):
        return []
    low, width, rows = grid[cell], grid[1], np.arange(len(cell))
    for _ in range(9):  # each pass narrows every bracket 32 times
        width /= 32
        trial = low[:, None] + width * np.arange(1, 32)
        signs = measure(locate(trial.ravel())).reshape(len(cell), 31, -1)[rows, :, column] > 0
        low = low + width * np.cumprod(signs == above[cell, column][:, None], axis=1).sum(axis=1)
    return sorted({x for x in np.round(low, 13).tolist() if 0 < x < 1})
