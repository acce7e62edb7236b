"""Diagrams of resultants and stresses: on the section, along one part, and round a circle."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from assembly.plots import style
from assembly.plots.sheet import Sheet
from assembly.plots.style import BLUE, FACE_COLOURS, FONT, GREY, INK, RED, ROW
from assembly.results.labels import some
from assembly.results.tables import Tables
from assembly.results.views import Names, PartView, SolutionView, views
from components.errors import ModelError, number, one_of
from components.kinematics import Array
from components.rings.contour import Ring
from components.rings.plated.ring import PlatedRing

_ORDINATE = 48.0
"""The largest ordinate, in points."""
_BACKING = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}


def offering(every: Sequence[PartView], quantity: str) -> list[PartView]:
    """The parts that have a wall and the quantity."""
    known = dict.fromkeys(name for view in every if view.has_wall for name in view.quantities)
    if not known:
        names = some([repr(view.name) for view in every])
        raise ModelError(f"There are no results along the wall of {names}; read edge forces and displacements instead.")
    one_of(quantity, known, "quantity")
    return [view for view in every if view.has_wall and quantity in view.quantities]


def left_out(every: Sequence[PartView], drawn: Sequence[PartView]) -> str:
    """A note, so that an elastic part without a diagram is not taken for one without stress."""
    names = [style.short(view.name, 16) for view in every if view not in drawn and not view.rigid]
    names += [f"the tip of {style.short(view.name, 16)}" for view in drawn if view.singular(np.array([0.0, 1.0])).any()]
    return f"not drawn: {some(names, 3)}" if names else ""


def case_of(view: PartView) -> str:
    return style.short(view.case)


def plane(view: PartView, beta: float, side: str = "") -> str:
    """The case, and the angle if that matters."""
    return case_of(view) + f", β = {beta:.4g}°{side}" * (not view.axisymmetric)


def _curves(view: PartView, quantity: str, at: Array, beta: Array) -> dict[str, Array]:
    """A resultant, or a stress on the two faces."""
    values, factor = view.values(quantity, at, beta), style.quantity_factor(quantity, view.model.units)
    return {face: factor * values[face] for face in values if face != "middle" or len(values) == 1}


def along_meridian(
    solution: Tables,
    quantity: str = "von_mises",
    ax: Axes | None = None,
    *,
    case: str | None = None,
    beta: float = 0.0,
    parts: Names = None,
) -> Axes:
    """A resultant, or a stress on both faces, as ordinates normal to the wall on the section at β.

    Positive values stand on the outer face, so a moment lies on the side that it stretches. Beside shells, rings
    are drawn only if they are named in `parts`, which also shows those parts close up.
    """
    every, beta = views(solution, parts, case), number(beta, "beta")
    drawn = offering(every, quantity)
    if parts is None:
        drawn = [view for view in drawn if not view.in_ring] or drawn
    model, ax = every[0].model, style.axes(ax)
    grids = [view.positions(even=33, fine=len(drawn) < 20) for view in drawn]
    found = [_curves(view, quantity, at, np.array([beta])) for view, at in zip(drawn, grids, strict=True)]
    largest = max(np.abs(values).max() for curves in found for values in curves.values())
    walls = [view.stations(at) for view, at in zip(drawn, grids, strict=True)]
    reach = [
        np.array([(s.r, s.z), values.T * (s.normal_r, s.normal_z) * _ORDINATE / (largest or 1)]).swapaxes(1, 2)
        for s, curves in zip(walls, found, strict=True)
        for values in curves.values()
    ]
    sheet = Sheet(ax, model, [view.name for view in every], 30, 4, reach=np.concatenate(reach, axis=1))
    sheet.walls()
    spots, faces = [], defaultdict(list)
    for stations, curves in zip(walls, found, strict=True):
        wall = sheet.paper(np.stack([stations.r, stations.z], axis=1))
        normals = sheet.normals(stations.normal_r, stations.normal_z)
        for face, column in curves.items():
            values = column[:, 0]
            tips = wall + normals * (values * _ORDINATE / (largest or 1))[:, None]
            faces[face].append((wall, tips, values))
            for i in sorted({int(values.clip(max=0).argmin()), int(values.clip(min=0).argmax()), 0, len(values) - 1}):
                outward = normals[i] * (np.sign(values[i]) or 1)
                spots.append((values[i], tips[i], outward, FACE_COLOURS.get(face, INK)))
    for face, pieces in faces.items():
        _ordinates(sheet, pieces, face)
    _write_values(sheet, spots, largest)
    style.legend(ax, [(Line2D([], [], color=FACE_COLOURS[f]), f"{f} face") for f in faces if f])
    place = plane(every[0], beta)
    style.title(ax, style.quantity_label(quantity, model.units), place, left_out(every, drawn))
    return ax


def _ordinates(sheet: Sheet, pieces: list[tuple[Array, Array, Array]], face: str) -> None:
    """From each part's wall, tips and values. A face's stress is tinted; a resultant is hatched by its sign."""
    colour = FACE_COLOURS.get(face, INK)
    sheet.lines([tips for _, tips, _ in pieces], colour, 1.0, zorder=4, gid=f"diagram {face}".strip())
    if len(pieces) < 30:
        sheet.lines([(wall[i], tips[i]) for wall, tips, _ in pieces for i in (0, -1)], colour, 0.4, zorder=3)
    for shade, sign in [(colour, 0)] if face else [(RED, 1), (BLUE, -1)]:
        areas, hatching = [], list[Array]()
        for wall, tips, values in pieces:
            ends = np.where(sign * values[:, None] >= 0, tips, wall)
            areas.append(np.concatenate([wall, ends[::-1]]))
            run = np.append(0, np.cumsum(np.hypot(*np.diff(wall, axis=0).T)))
            marks = np.arange(2.0, run[-1] * abs(sign), 4.0)
            hatch = np.array([[np.interp(marks, run, line[:, c]) for c in (0, 1)] for line in (wall, ends)])
            hatching += [line for line in hatch.transpose(2, 0, 1) if np.ptp(line, axis=0).max() > 0.5]
        sheet.polygons(areas, facecolors=shade, alpha=0.13, linewidths=0)
        sheet.lines(hatching, shade, 0.35, alpha=0.8)


def _write_values(sheet: Sheet, spots: list[tuple[float, Array, Array, str]], largest: float) -> None:
    """The extremes first, then such other values as have room."""
    spots.sort(key=lambda spot: -abs(spot[0]))
    spots.insert(1, (min if spots[0][0] > 0 else max)(spots, key=lambda spot: spot[0]))
    taken: list[tuple[Array, Array]] = []
    for value, tip, outward, colour in spots:
        text = style.figure_text(value)
        half = np.array([style.width_of(text), ROW]) / 2
        centre = tip + outward * (half + 2)
        clear = all((np.abs(centre - other) > half + size + (4, 7)).any() for other, size in taken)
        if clear and len(taken) < 14 and (abs(value) > 0.04 * largest or not taken):
            taken.append((centre, half))
            sheet.text(centre, text, colour, ha="center", bbox=_BACKING)


def along_part(
    solution: Tables,
    part: str,
    quantity: str = "von_mises",
    ax: Axes | None = None,
    *,
    case: str | None = None,
    beta: float = 0.0,
) -> Axes:
    """A resultant, or a stress on each face, against the distance along one part, for reading values off."""
    (view,), beta = offering(views(solution, [part], case, whole=True), quantity), number(beta, "beta")
    ax, at, units = style.axes(ax, (6.4, 3.4)), view.positions(even=101, fine=True), view.model.units
    stations, entries = view.stations(at), []
    for face, values in view.values(quantity, at, np.array([beta])).items():
        look = {"color": FACE_COLOURS.get(face, INK), "linestyle": "--" if face == "middle" else "-", "linewidth": 1.2}
        entries += [
            (ax.plot(at * stations.length, values[:, 0] * style.quantity_factor(quantity, units), **look)[0], face)
        ]
    ax.axhline(0, color=GREY, linewidth=0.6)
    ax.grid(color=style.PALE, linewidth=0.4)
    start = f"distance from (r, z) = ({stations.r[0]:.5g}, {stations.z[0]:.5g})"
    style.name_axes(ax, style.length_label(start, units), style.quantity_label(quantity, units))
    style.legend(ax, [entry for entry in entries if entry[1]])
    style.title(ax, f"Along {style.short(part)}", plane(view, beta), left_out([view], [view]))
    return ax


def round_ring(
    solution: Tables,
    part: str,
    quantity: str = "M1",
    ax: Axes | None = None,
    *,
    case: str | None = None,
    at: float = 0.0,
) -> Axes:
    """A ring's section force, or any part's resultant or stress at the position `at`, on the circle seen from above.

    Positive values stand outside the circle.
    """
    (view,), at = views(solution, [part], case, whole=True), number(at, "at")
    one_of(quantity, view.quantities, f"quantity of {part!r}:")
    beta, ax = SolutionView(solution).circle(2880), style.axes(ax, (4.2, 4.4))
    beta = beta if len(beta) > 360 else np.arange(361.0)
    curves = {face: values[0] for face, values in _curves(view, quantity, np.array([at]), beta).items()}
    largest = max(np.abs(values).max() for values in curves.values())
    rim = np.stack([np.cos(np.radians(beta)), np.sin(np.radians(beta))], axis=1)
    ax.plot(*rim.T, color=INK, linewidth=1.4, zorder=3)
    for face, values in curves.items():
        colour, tips = FACE_COLOURS.get(face, INK), rim * (1 + 0.45 * values / (largest or 1))[:, None]
        ax.plot(*tips.T, color=colour, linewidth=1.0, zorder=4, gid=f"diagram {face}".strip())
        step = slice(0, -1, len(beta) // 120)
        shades = colour if face else [RED if value > 0 else BLUE for value in values[step]]
        ax.add_collection(LineCollection(list(np.stack([rim, tips], axis=1)[step]), colors=shades, linewidths=0.5))
    every = np.concatenate(list(curves.values()))
    extremes = []
    for word, i in (("max", every.argmax()), ("min", every.argmin())):
        j, text = i % len(beta), style.figure_text(every[i] if abs(every[i]) > 1e-10 * largest else 0)
        ax.plot(*rim[j] * (1 + 0.45 * every[i] / (largest or 1)), "o", color=INK, markersize=3, zorder=5)
        extremes.append(f"{word} {text} at {beta[j] % 360:.4g}°")
    for angle, (x, y) in zip((0, 90, 180, 270), [(1, 0), (0, 1), (-1, 0), (0, -1)], strict=True):
        ax.plot([x, 1.5 * x], [y, 1.5 * y], color=GREY, linewidth=0.5, linestyle=":")
        ax.text(1.7 * x, 1.6 * y, f"{angle}°", fontsize=FONT - 1, color=GREY, ha="center", va="center")
    ax.set(xlim=(-1.9, 1.9), ylim=(-1.7, 1.7), aspect=1)
    ax.set_axis_off()
    style.legend(ax, [(Line2D([], [], color=FACE_COLOURS[f]), f"{f} face") for f in curves if f], drop=0)
    whole = (
        isinstance(getattr(view.part, "compound", view.part), Ring | PlatedRing)
        and quantity in view.resultants
        and quantity[:2] not in ("N_", "M_")
    )
    place = f"{style.short(part, 20)}{'' if whole else f' at {at:.3g}'}, {case_of(view)}"
    style.title(ax, style.quantity_label(quantity, view.model.units), place, *extremes)
    return ax
