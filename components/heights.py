"""A load's value as a table over the height, whatever parts it acts on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from components.actions import crossings
from components.errors import ModelError, settle
from components.kinematics import Array
from components.profiles import Piecewise, table_rows, through
from components.stations import Stations

_ORDER = 12


@dataclass(frozen=True, init=False)
class ByHeight(Piecewise):
    """Rows (z, value) with straight lines between, in the place of a load's profile. Beyond the first and the last
    row their values hold, and a repeated z marks a jump."""

    rows: tuple[tuple[float, float], ...]

    def __init__(self, rows: Sequence[Sequence[float]]) -> None:
        rows = table_rows(rows, "ByHeight")
        low, high = rows[0][0], rows[-1][0]
        # As a curve it runs over its own heights, and a third of that span beyond them, which gives its size and sign.
        inner = [((1 + (z - low) / (high - low)) / 3, value) for z, value in rows]
        curve = through([(0.0, rows[0][1]), *inner, (1.0, rows[-1][1])])
        settle(self, rows=rows, nodes=curve.nodes, coefficients=curve.coefficients)

    def along(self, locate: Callable[[Array], Stations | None]) -> Piecewise:
        """Over the positions 0..1 of a wall."""
        if (coarse := locate(np.linspace(0, 1, 5))) is None:
            raise ModelError("it has no wall, and so no heights; give it a load of its own, with a plain number.")
        heights = np.unique([z for z, _ in self.rows])
        steps = [0.0, 1.0] if np.abs(np.diff(coarse.z, 2)).max() < 1e-12 * coarse.length else np.linspace(0, 1, 9)
        found = crossings(locate, lambda s: s.z[:, None] - heights) if np.ptp(coarse.z) else ()  # type: ignore[arg-type]
        nodes = np.unique([*steps, *(x for x in found if np.abs(np.subtract(steps, x)).min() > 1e-9)])
        local = legendre.leggauss(2 if len(steps) == 2 else _ORDER)[0]
        at = nodes[:-1] + np.outer((local + 1) / 2, np.diff(nodes))
        z = locate(at.ravel()).z.reshape(at.shape)  # type: ignore[union-attr]
        values = self(((1 + (z - heights[0]) / np.ptp(heights)) / 3).clip(0, 1))
        fit = legendre.legfit(local, values, len(local) - 1).T
        return Piecewise(tuple(nodes.tolist()), tuple(map(tuple, fit.tolist())))
