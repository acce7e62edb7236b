"""The corners and walls of the open sections, from the sizes that a drawing or a table of profiles gives."""

from collections.abc import Mapping

import numpy as np

from components.errors import ModelError, one_of, point, positive
from components.kinematics import Array, Point
from components.rings.cells import Wall
from components.rings.open_sections import DIRECTIONS

_PLACES = {(1, 0): "outer", (-1, 0): "inner", (0, 1): "top", (0, -1): "bottom"}
Shape = tuple[dict[str, Point], dict[str, Wall]]


def _sizes(what: str, flanges: int, **given: float) -> list[float]:
    depth, width, web, flange = (positive(value, f"{what}: {name}") for name, value in given.items())
    if flanges * flange >= depth or web >= width:
        raise ModelError(
            f"{what}: a web of {web:g} and a flange of {flange:g} fill a section {depth:g} deep and {width:g} wide; "
            "thin them."
        )
    return [depth, width, web, flange]


def _way(name: str, what: str) -> Array:
    return np.array(DIRECTIONS[one_of(name, DIRECTIONS, f"direction in {what}:")])


def _place(*ways: Array) -> str:
    return "_".join(_PLACES[way[0], way[1]] for way in sorted(ways, key=lambda way: abs(way[1])))


def _points(origin: Point, offsets: Mapping[str, Array], what: str) -> dict[str, Point]:
    r, z = point(origin, what)
    return {name: (r + float(x), z + float(y)) for name, (x, y) in offsets.items()}


def flat_bar(foot: Point, depth: float, web: float, toward: str) -> Shape:
    what = "PlatedRing.flat_bar"
    reach = positive(depth, f"{what}: depth") * _way(toward, what)
    corners = _points(foot, {"foot": 0 * reach, "tip": reach}, f"{what}: foot")
    return corners, {"web": ("foot", "tip", positive(web, f"{what}: web"))}


def tee(foot: Point, depth: float, width: float, web: float, flange: float, toward: str) -> Shape:
    what = "PlatedRing.tee"
    depth, width, web, flange = _sizes(what, 1, depth=depth, width=width, web=web, flange=flange)
    head, across = (depth - flange / 2) * _way(toward, what), np.abs(_way(toward, what)[::-1])
    tips = {_place(way): head + way * width / 2 for way in (-across, across)}
    first, last = tips
    corners = _points(foot, {"foot": 0 * head, "head": head, **tips}, f"{what}: foot")
    return corners, {"web": ("foot", "head", web), "flange": (first, last, flange)}


def angle(foot: Point, depth: float, width: float, web: float, flange: float, toward: str, flange_toward: str) -> Shape:
    what = "PlatedRing.angle"
    depth, width, web, flange = _sizes(what, 1, depth=depth, width=width, web=web, flange=flange)
    head, across = (depth - flange / 2) * _way(toward, what), _way(flange_toward, what)
    if head @ across:
        raise ModelError(
            f"{what}: the web runs {toward!r} and the flange {flange_toward!r}; give a flange at right angles to it."
        )
    corners = _points(foot, {"foot": 0 * head, "head": head, "tip": head + across * (width - web / 2)}, f"{what}: foot")
    return corners, {"web": ("foot", "head", web), "flange": ("head", "tip", flange)}


def i_section(centre: Point, depth: float, width: float, web: float, flange: float, toward: str) -> Shape:
    what = "PlatedRing.i_section"
    depth, width, web, flange = _sizes(what, 2, depth=depth, width=width, web=web, flange=flange)
    along = np.abs(_way(toward, what))
    across, offsets, walls = along[::-1], {}, {"web": (_place(-along), _place(along), web)}
    for way in (-along, along):
        offsets[_place(way)] = end = way * (depth - flange) / 2
        offsets |= {_place(way, side): end + side * width / 2 for side in (-across, across)}
        walls[f"{_place(way)}_flange"] = (_place(way, -across), _place(way, across), flange)
    return _points(centre, offsets, f"{what}: centre"), walls


def channel(back: Point, depth: float, width: float, web: float, flange: float, toward: str) -> Shape:
    what = "PlatedRing.channel"
    depth, width, web, flange = _sizes(what, 2, depth=depth, width=width, web=web, flange=flange)
    across = _way(toward, what)
    along, offsets = np.abs(across[::-1]), {}
    walls = {"web": (_place(-along, -across), _place(along, -across), web)}
    for way in (-along, along):
        offsets[_place(way, -across)] = end = way * (depth - flange) / 2
        offsets[_place(way, across)] = end + across * (width - web / 2)
        walls[f"{_place(way)}_flange"] = (_place(way, -across), _place(way, across), flange)
    return _points(back, offsets, f"{what}: back"), walls
