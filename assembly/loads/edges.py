"""Loads and prescribed motions on edges."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from assembly.loads.base import AtEdge, EdgeAction, EdgeSeries
from components.around import Around, Fourier, Sectors, arc_width, spread_sum
from components.errors import numbers, settle
from components.kinematics import FORCES, MOTIONS, Array


@dataclass(frozen=True)
class Scaled(EdgeAction):
    """Four numbers times a function of β."""

    edge: str
    components: tuple[float, ...]
    around: Around
    ground: bool = False

    @property
    def pattern(self) -> Around:
        return self.around

    def amplitudes(self, harmonics: Array) -> Array:
        return self.around.amplitudes(harmonics, np.array(self.components))


class _FourNumbers(EdgeSeries, ABC):
    @property
    @abstractmethod
    def pattern(self) -> Around: ...

    @abstractmethod
    def components(self, radius: float) -> Array:
        """The four numbers; forces are per radian."""

    def actions(self, radius: float) -> Sequence[EdgeAction]:
        sizes = tuple(self.components(radius).tolist())
        return [Scaled(self.edge, sizes, self.pattern, isinstance(self, SupportMotion))] if any(sizes) else []


@dataclass(frozen=True)
class LineLoad(_FourNumbers):
    """Forces and a moment per unit length of the edge, each times the function `around`."""

    edge: str
    radial: float = 0.0
    axial: float = 0.0
    moment: float = 0.0
    tangential: float = 0.0
    around: Any = None

    def __post_init__(self) -> None:
        self._settle(numbers=FORCES)

    @property
    def pattern(self) -> Around:
        return self.around

    def components(self, radius: float) -> Array:
        return radius * np.array([self.radial, self.axial, self.moment, self.tangential])


@dataclass(frozen=True)
class Spikes(Around):
    """A unit total at each angle, on no width."""

    angles: Sequence[float]

    def series(self, harmonics: Array) -> Array:
        return spread_sum(harmonics, self.angles, 0.0)

    @property
    def jumps(self) -> tuple[float, ...]:
        return tuple(self.angles)


@dataclass(frozen=True)
class PointLoad(_FourNumbers):
    """The same forces at each of `angles`. Each is a total, spread evenly over `width` degrees, along which the
    radial and tangential directions turn with the circle."""

    edge: str
    angles: Sequence[float]
    radial: float = 0.0
    axial: float = 0.0
    moment: float = 0.0
    tangential: float = 0.0
    width: float = 0.0

    def __post_init__(self) -> None:
        self._settle(numbers=(*FORCES, "width"))
        settle(self, angles=numbers(self.angles, f"{self.label}: angles"))
        if self.width:
            arc_width(self.width, f"{self.label}: width")

    @property
    def pattern(self) -> Around:
        return Sectors(self.angles, self.width) if self.width else Spikes(self.angles)

    def components(self, radius: float) -> Array:
        return np.array([self.radial, self.axial, self.moment, self.tangential]) / (np.radians(self.width) or 1)


@dataclass(frozen=True)
class EdgeLoad(EdgeSeries):
    """A total `force` and `moment` (x, y, z) about the edge's centre, spread as in a beam of that section: the axial
    force and the bending moment as axial forces, the shear and the torque as a shear flow."""

    edge: str
    force: Sequence[float] = (0.0, 0.0, 0.0)
    moment: Sequence[float] = (0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        for name in ("force", "moment"):
            settle(self, **{name: numbers(getattr(self, name), f"{self.label}: {name} (x, y, z)", 3)})

    def actions(self, radius: float) -> Sequence[EdgeAction]:
        (fx, fy, fz), (mx, my, mz) = self.force, (moment / radius for moment in self.moment)
        spread = {(0, 1, 0, 0): ((fz / 2, -my), (0, mx)), (0, 0, 0, 1): ((mz / 2, fy), (0, -fx))}
        return [
            Scaled(self.edge, tuple(unit / np.pi for unit in direction), Fourier(cos, sin))
            for direction, (cos, sin) in spread.items()
            if any(cos) or any(sin)
        ]


@dataclass(frozen=True)
class SupportMotion(_FourNumbers):
    """Moves the ground under an edge's continuous support, times the function `around`. Rotations are in radians."""

    edge: str
    radial: float = 0.0
    axial: float = 0.0
    rotation: float = 0.0
    tangential: float = 0.0
    around: Any = None

    def __post_init__(self) -> None:
        self._settle(numbers=MOTIONS)

    @property
    def pattern(self) -> Around:
        return self.around

    def components(self, radius: float) -> Array:
        return np.array([self.radial, self.axial, self.rotation, self.tangential])


@dataclass(frozen=True)
class Settlement(AtEdge):
    """Moves the ground under the pads of an edge at `angles`, in directions that they hold. Down is negative."""

    edge: str
    angles: Sequence[float]
    radial: float = 0.0
    axial: float = 0.0
    rotation: float = 0.0
    tangential: float = 0.0
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0

    def __post_init__(self) -> None:
        self._settle(numbers=(*MOTIONS, "x", "y", "z"))
        settle(self, angles=numbers(self.angles, f"{self.label}: angles"))
