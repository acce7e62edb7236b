"""Places on a part's wall."""

from dataclasses import dataclass

from components.kinematics import Array


@dataclass(frozen=True)
class Stations:
    """Places on a part's wall, each array (P,). `at` runs from 0 to 1 in proportion to the length."""

    at: Array
    r: Array
    z: Array
    normal_r: Array
    """The unit normal, from the inner face to the outer."""
    normal_z: Array
    thickness: Array
    curvature: Array
    """Of the meridian; positive where the outer face is convex."""
    length: float
    """Of the whole meridian or contour."""

    @property
    def tangent_r(self) -> Array:
        """The meridional direction: the normal turned from r toward z, whichever way the part was drawn."""
        return -self.normal_z

    @property
    def tangent_z(self) -> Array:
        return self.normal_r
