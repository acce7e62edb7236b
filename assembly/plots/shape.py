"""The deformed shape."""

import numpy as np
from matplotlib.axes import Axes

from assembly.plots import style
from assembly.plots.diagrams import plane
from assembly.plots.sheet import Sheet
from assembly.plots.style import PALE, RED
from assembly.results.labels import unit
from assembly.results.tables import Tables
from assembly.results.views import Names, views
from components.errors import number, positive

_LARGEST = 34.0
"""The most that a chosen scale moves a point, in points."""


def deformed_shape(
    solution: Tables,
    ax: Axes | None = None,
    *,
    case: str | None = None,
    beta: float = 0.0,
    scale: float | None = None,
    parts: Names = None,
) -> Axes:
    """The section through β (right) and β + 180° (left), with displacements magnified `scale` times or to fit.

    Motions that no support holds refer to `Solution.datum`. Of a part without a wall, the edges are shown.
    """
    every, beta = views(solution, parts, case), number(beta, "beta")
    every = [view for view in every if view.has_wall or not view.in_ring] or every
    scale = None if scale is None else positive(scale, "scale")
    model, ax = every[0].model, style.axes(ax)
    sheet = Sheet(ax, model, [view.name for view in every], _LARGEST + 4, both=parts is None)
    sheet.walls(PALE, PALE)
    angles = np.array([beta, beta + 180])[: len(sheet.sides)]
    found = [view.motions(view.positions(even=33, tips=True), angles) for view in every]
    moves = np.concatenate([motion[..., :2].reshape(-1, 2) for _, motion in found])
    reach = np.abs(sheet.paper(moves)).max()
    # In a plane where the vessel only twists, what is left is round-off, and must not be magnified.
    twist = max(np.abs(motion[..., 2]).max() for _, motion in found) * sheet.scale[1]
    # No wall may seem to reach the axis, except one that is near it anyway.
    near = max(circles[:, 0].max() for circles, _ in found) / 4
    strain = max(np.abs(motion[..., 0] / np.maximum(circles[:, :1], near)).max() for circles, motion in found)
    scale = scale or (style.round_down(1 / max(reach / _LARGEST, strain / 0.75)) if reach > 1e-9 * twist else 1.0)
    for view, (circles, motion) in zip(every, found, strict=True):
        lines = [sheet.paper(circles + scale * motion[:, i, :2], side) for i, side in enumerate(sheet.sides)]
        sheet.lines(lines, RED, 1.3, linestyles="-" if view.has_wall else ":", zorder=4, gid="deformed")
        if not view.has_wall:
            sheet.marks(lines, "s", 4, RED)
    size = f"{style.figure_text(np.hypot(*moves.T).max())} {unit(model.units, 'length') or 'model units'}"
    place = plane(every[0], beta, " on the right" * (parts is None))
    style.title(ax, f"Deformed shape, × {scale:g}", place, f"largest in this plane: {size}")
    return ax
