"""A stress over the whole vessel: unrolled, and in three dimensions."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from assembly.plots import style
from assembly.plots.diagrams import case_of, left_out, offering
from assembly.plots.style import FONT, INK, PALE, ROW
from assembly.results.tables import Tables
from assembly.results.views import STRESSES, Names, PartView, SolutionView, cartesian, views
from components.errors import number, one_of
from components.kinematics import Array

_ROWS = 400


def _field(view: PartView, quantity: str, face: str | None, at: Array, beta: Array) -> Array:
    """(P, angles): on one face, or on whichever has the larger size there."""
    by_face = view.values(quantity, at, beta if view.highest else beta[:1])
    if face is not None and quantity in STRESSES:
        by_face = {face: by_face[one_of(face, by_face, f"face of {view.name!r}:")]}
    values = np.stack(list(by_face.values())) * style.quantity_factor(quantity, view.model.units)
    return np.take_along_axis(values, np.abs(values).argmax(axis=0)[None], 0)[0] + 0 * beta


def _colours(ax: Axes, view: PartView, quantity: str, values: Sequence[Array]) -> ScalarMappable:
    """The colour scale, with its bar beside the Axes."""
    largest = max(np.abs(own).max() for own in values) or 1.0
    signed = quantity != "von_mises"
    scale = ScalarMappable(Normalize(-largest * signed, largest), colormaps["RdBu_r" if signed else "turbo"])
    box = (1.0, 0.2, 0.03, 0.6) if ax.name == "3d" else (1.02, 0.0, 0.025, 1.0)
    bar = ax.figure.colorbar(scale, cax=ax.inset_axes(box))
    bar.set_label(style.plain(style.quantity_label(quantity, view.model.units)), fontsize=FONT)
    bar.ax.tick_params(labelsize=FONT, length=2)
    bar.outline.set_linewidth(0.4)
    return scale


def _subject(view: PartView, quantity: str, face: str | None) -> str:
    return case_of(view) + (f", {face or 'the worse'} face" if quantity in STRESSES else "")


def stress_map(
    solution: Tables,
    quantity: str = "von_mises",
    ax: Axes | None = None,
    *,
    case: str | None = None,
    face: str | None = None,
    parts: Names = None,
) -> Axes:
    """The walls unrolled: a band per part, from the lowest up, against β. Without a `face`, the worse one is shown.

    A short part gets a taller band than its length would give it. A ring's band runs once round its section.
    """
    every = views(solution, parts, case)
    drawn, ax, bands = offering(every, quantity), style.axes(ax, (6.4, 4.8)), []
    beta = SolutionView(solution).circle(720 if len(drawn) < 20 else 144)
    for view in drawn:
        at = view.positions(most=120 if len(drawn) < 20 else 30)
        s = view.stations(at)
        rising = at if s.z[-1] >= s.z[0] - 1e-9 * s.length else 1 - at
        bands.append((s.z.min() + s.z.max(), s.length, view.name, rising, _field(view, quantity, face, at, beta)))
    bands.sort(key=lambda band: band[0])
    _, lengths, names, positions, values = zip(*bands, strict=True)
    heights = np.maximum(np.array(lengths) / sum(lengths), min(0.07, 0.7 / len(bands)))
    tops = np.append(0, np.cumsum(heights)) / heights.sum()
    levels = [low + (high - low) * at for low, high, at in zip(tops, tops[1:], positions, strict=False)]
    scale = _colours(ax, every[0], quantity, values)
    # An image with a row per pixel, each showing the largest value in it, so that no edge zone falls between two.
    pixels = np.linspace(0, 1, _ROWS + 1)
    image = np.full((_ROWS, len(beta)), np.nan)
    for level, own in zip(levels, values, strict=True):
        order = np.argsort(level)
        rows = np.flatnonzero((pixels[1:] > level.min()) & (pixels[:-1] < level.max()))
        share = np.interp(pixels[rows] + pixels[1] / 2, level[order], np.arange(len(order)))
        below = np.minimum(share.astype(int), len(order) - 2)
        image[rows] = own[order[below]] + (share - below)[:, None] * np.diff(own[order], axis=0)[below]
    for level, own in zip(levels, values, strict=True):
        for row, line in zip(np.minimum(level * _ROWS, _ROWS - 1).astype(int), own, strict=True):
            image[row] = np.where(np.abs(image[row]) > np.abs(line), image[row], line)
    extent = (-beta[1] / 2, 360 + beta[1] / 2, 0, 1)
    look = {"origin": "lower", "aspect": "auto", "interpolation": "none"}  # a vector file then scales it itself
    ax.imshow(image, cmap=scale.cmap, norm=scale.norm, extent=extent, **look)
    worst = int(np.argmax([np.abs(own).max() for own in values]))
    i, j = np.unravel_index(np.abs(values[worst]).argmax(), values[worst].shape)
    ax.plot(beta[j], levels[worst][i], "o", color=INK, markerfacecolor="white", markersize=5, clip_on=False)
    if len(bands) < 30:
        ax.hlines(tops[1:-1], 0, 360, color=INK, linewidth=0.5)
    step = 1 + int(len(bands) * 1.2 * ROW // style.size_of(ax)[1])
    ax.set_yticks(((tops[:-1] + tops[1:]) / 2)[::step], [style.plain(style.short(name, 20)) for name in names[::step]])
    ax.set(xlim=(0, 360), ylim=(0, 1), xticks=np.arange(0, 361, 45))
    style.name_axes(ax, "β [°]", "")
    peak = f"○ largest on this grid: {style.figure_text(values[worst][i, j])} in {style.short(names[worst], 20)}"
    style.title(ax, "The walls unrolled", f"{_subject(every[0], quantity, face)}; {peak}", left_out(every, drawn))
    return ax


def stress_3d(
    solution: Tables,
    quantity: str = "von_mises",
    ax: Axes | None = None,
    *,
    case: str | None = None,
    face: str | None = None,
    parts: Names = None,
    beta: float = 0.0,
) -> Axes:
    """The mid-surfaces in colour, with a quarter cut away beside the angle β. Parts without the quantity are grey.

    `ax` needs projection="3d". A vessel more than four diameters tall is drawn shortened.
    """
    every, beta = views(solution, parts, case), number(beta, "beta")
    drawn, solid = offering(every, quantity), style.axes(ax, projection="3d")
    walls = [view for view in every if view.has_wall]
    angles = beta + np.linspace(-225, 45, 181 if len(walls) < 20 else 37)
    even = max(3, 240 // (len(walls) + 2))
    grids = {view: view.positions(even=even, most=even) for view in walls}
    values = {view: _field(view, quantity, face, grids[view], angles) for view in drawn}
    scale = _colours(solid, every[0], quantity, list(values.values()))
    light = cartesian(np.array(0.8), np.array(0.6), 0.0, np.array(beta))
    quads, colours, rims = [], [], []
    for view, at in grids.items():
        s = view.stations(at)
        points = cartesian(s.r[:, None], s.z[:, None], 0.0, angles)
        quads.append(cell_corners(points))
        lit = np.abs(cell_corners(cartesian(s.normal_r[:, None], s.normal_z[:, None], 0.0, angles))[:, 0] @ light)
        tint = scale.to_rgba(cell_corners(values[view]).mean(axis=1)) if view in values else np.array([to_rgba(PALE)])
        colours.append(tint[:, :3] * (0.7 + 0.3 * lit[:, None]))
        rims += [points[:, 0], points[:, -1]]
    faces, shades = np.concatenate(quads), np.concatenate(colours)
    look: dict[str, Any] = {"facecolors": shades, "edgecolors": shades, "linewidths": 0.25, "rasterized": True}
    solid.add_collection3d(Poly3DCollection(faces, **look))
    for rim in rims:
        solid.plot(*rim.T, color=INK, linewidth=0.9, zorder=5)
    shortened = frame_3d(solid, faces, beta + 66)
    gap = f"cut open from β = {(beta + 45) % 360:.4g}° to {(beta + 135) % 360:.4g}°"
    style.title(solid, _subject(every[0], quantity, face), gap, shortened, left_out(every, drawn))
    return solid


def frame_3d(solid: Any, faces: Array, azimuth: float) -> str:
    """Fit the view to the cells. Gives a note if the vessel is drawn shortened."""
    radius, (low, high) = np.hypot(faces[..., 0], faces[..., 1]).max(), (faces[..., 2].min(), faces[..., 2].max())
    height = max(high - low, radius / 10)
    solid.set(xlim=(-radius, radius), ylim=(-radius, radius), zlim=(low, low + height))
    tall = min(height / radius, 8)
    solid.set_box_aspect((2, 2, tall), zoom=0.88 * np.hypot(8**0.5, tall) / max(2.1, 0.95 * tall + 0.5))
    solid.set_proj_type("ortho")
    solid.view_init(elev=18, azim=azimuth)
    solid.set_axis_off()
    solid.patch.set_alpha(0)
    return f"heights shortened {height / radius / 8:.2g} times" if height > 8 * radius else ""


def cell_corners(grid: Array) -> Array:
    """(cells, 4, ...) from values (P, angles, ...) on a grid."""
    cells = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2)
    return cells.reshape(-1, *cells.shape[2:])
