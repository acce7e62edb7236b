"""Running integrals of smooth functions, from their values at Gauss points."""

import numpy as np
from numpy.polynomial import legendre

from components.kinematics import Array

_ORDER = 14
_POINTS, _WEIGHTS = legendre.leggauss(_ORDER)
_ANTIDERIVATIVE = legendre.legint(np.linalg.inv(legendre.legvander(_POINTS, _ORDER - 1)), lbnd=-1)


class Panels:
    """The stretches between sorted `nodes`. Functions are given at `points`, as (panels, points, columns)."""

    def __init__(self, nodes: Array) -> None:
        self.nodes, self.half = nodes, np.diff(nodes)[:, None] / 2
        self.points = nodes[:-1, None] + self.half * (_POINTS + 1)

    def totals(self, values: Array) -> Array:
        """The integral over each panel."""
        return self.half * (_WEIGHTS @ values)

    def within(self, values: Array, x: Array) -> tuple[Array, Array]:
        """The panel of each x, and the integral from that panel's start to x."""
        panel = np.searchsorted(self.nodes[1:-1], x, side="right")
        local = (x - self.nodes[panel]) / self.half[panel, 0] - 1
        weights = legendre.legvander(local, _ORDER) @ _ANTIDERIVATIVE
        return panel, self.half[panel] * np.einsum("pg,pgk->pk", weights, values[panel])

    def to_end(self, values: Array, x: Array) -> Array:
        """The integral from each x to the last node."""
        panel, part = self.within(values, x)
        return np.cumsum(self.totals(values)[::-1], axis=0)[::-1][panel] - part
