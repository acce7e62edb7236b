"""Springs normal to a wall, per area, and the stretches of it on which they act."""

from dataclasses import dataclass

import numpy as np

from components.kinematics import Array
from components.shells.elements import Elements

Zones = tuple[tuple[float, float], ...]
EVERYWHERE: Zones = ((0.0, 1.0),)


@dataclass(frozen=True)
class Bedding:
    modulus: float
    zones: Zones = EVERYWHERE
    """From and to which positions the wall touches the soil."""

    @property
    def breaks(self) -> tuple[float, ...]:
        return tuple(x for zone in self.zones for x in zone if 0 < x < 1)

    def __call__(self, at: Array) -> Array:
        """The modulus at each position: zero where the wall has lifted off."""
        touching = np.zeros(len(at), bool)
        for start, end in self.zones:
            touching |= (at >= start) & (at <= end)
        return self.modulus * touching

    def root(self, elements: Elements) -> Array:
        """R (elements, points, size), so that RᵀR is each element's stiffness per radian for every m.

        The elements must have nodes at the `breaks`.
        """
        g, shape = elements.gauss, (elements.count, -1, 1)
        normal = np.stack([g.normal_r, g.normal_z], axis=1).reshape(elements.count, -1, 2)
        across = normal @ elements.pointing.swapaxes(1, 2) * elements.ref.at_points[0]
        return np.sqrt(self(g.at) * elements.area).reshape(shape) * across
