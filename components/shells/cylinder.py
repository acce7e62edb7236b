"""The cylinder, by its radius and length."""

from dataclasses import dataclass, field

from components.errors import number, positive, settle
from components.kinematics import Point
from components.shells.cone import ConicalShell


@dataclass(frozen=True, kw_only=True)
class Cylinder(ConicalShell):
    """A `ConicalShell` whose mid-surface has one `radius`. It starts at the height `bottom`, and runs upward."""

    start: Point = field(init=False, repr=False)
    end: Point = field(init=False, repr=False)
    radius: float
    length: float
    bottom: float = 0.0

    def __post_init__(self) -> None:
        r, length = (positive(getattr(self, key), f"Cylinder: {key}") for key in ("radius", "length"))
        z = number(self.bottom, "Cylinder: bottom")
        settle(self, radius=r, length=length, bottom=z, start=(r, z), end=(r, z + length))
        super().__post_init__()

    def as_cone(self) -> ConicalShell:
        wall = (self.thickness, self.material, self.theory, self.ribs)
        return ConicalShell(self.start, self.end, *wall, flip_faces=self.flip_faces)
