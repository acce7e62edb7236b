"""The lines and arcs of a stack's mid-surface. Each runs one way in r and one way in z."""

from dataclasses import dataclass, replace
from math import copysign, sqrt

from components.kinematics import Point
from components.materials import Material
from components.shells.cone import ConicalShell
from components.shells.curved import ArcShell, EllipticShell
from components.shells.shell import Shell

R, Z = 0, 1


@dataclass(frozen=True)
class Piece:
    """Straight, or with a `centre` a part of the ellipse with the half `axes`."""

    name: str
    start: Point
    end: Point
    thickness: float
    centre: Point | None = None
    axes: Point = (0.0, 0.0)
    member: str = ""

    def placed(self, z: float, way: int) -> "Piece":
        """Moved up by `z`, and with `way` -1 mirrored first."""
        start, end, centre = (p and (p[R], z + way * p[Z]) for p in (self.start, self.end, self.centre))
        return replace(self, start=start, end=end, centre=centre)  # type: ignore[arg-type]

    def reversed(self) -> "Piece":
        return replace(self, start=self.end, end=self.start)

    def where(self, axis: int, value: float) -> Point | None:
        """Its point with this r or z, if it has just one."""
        a, b, other = self.start, self.end, 1 - axis
        slack = 1e-6 * self.thickness
        if a[axis] == b[axis] or not min(a[axis], b[axis]) - slack <= value <= max(a[axis], b[axis]) + slack:
            return None
        if (centre := self.centre) is None:
            found = a[other] + (b[other] - a[other]) * (value - a[axis]) / (b[axis] - a[axis])
        else:
            reach = self.axes[other] * sqrt(max(0.0, 1 - ((value - centre[axis]) / self.axes[axis]) ** 2))
            found = centre[other] + copysign(reach, a[other] + b[other] - 2 * centre[other])
        return (value, found) if axis == R else (found, value)

    def split(self, at: Point) -> list["Piece"]:
        return [replace(self, end=at), replace(self, start=at)]

    def shell(self, material: Material) -> Shell:
        """Its inner face is on the left of the way from start to end."""
        shell: ConicalShell | ArcShell | EllipticShell
        if self.centre is None:
            shell = ConicalShell(self.start, self.end, self.thickness, material)
        elif self.axes[R] == self.axes[Z]:
            shell = ArcShell(self.start, self.end, self.centre, self.thickness, material)
        else:
            shell = EllipticShell(self.start, self.end, self.centre, self.axes, self.thickness, material)
        return shell if shell.sense == 1 else replace(shell, flip_faces=True)
