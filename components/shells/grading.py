"""Where the Ritz solution needs its nodes: close together in edge zones, far apart between them."""

from collections.abc import Sequence

import numpy as np

from components.kinematics import Array
from components.materials import Material
from components.shells.body import ShellBody
from components.stations import Stations

_FIRST = 4.0  # the size at an edge, in decay lengths of the fastest mode
_GROWTH = 0.9  # by how much the size grows per unit distance
_DEAD = 17.0  # after this many decay lengths of the slowest mode, nothing is left of an edge effect
_SLENDER = 200.0  # the longest element, in radii
_LADDER = np.concatenate([[0.0], np.geomspace(1e-7, 0.04, 36), np.linspace(0.06, 0.5, 23)])
_LADDER = np.concatenate([_LADDER, 1 - _LADDER[-2::-1]])
_LADDER_ENDS = (_LADDER == 0) | (_LADDER == 1)


def graded_nodes(
    shell: ShellBody,
    highest: int,
    breaks: Sequence[float] = (),
    knots: Sequence[float] = (),
    fineness: float = 1.0,
    lowest: int = 0,
    modulus: float = 0.0,
) -> Array:
    """Nodes on 0..1 for the harmonics from `lowest` to `highest`. Edge zones start at the ends and at `breaks`.

    `modulus` is that of a bed, which shortens them.
    """
    curves = [shell.thickness_curve, *(item for ribs in shell.ribs for item in ribs.curves)]
    sharp = np.array([0.0, 1.0, *breaks, *shell.meridian.breaks, *(x for item in curves for x in item.breaks)])
    soft = np.array([*knots, *shell.meridian.knots, *(x for item in curves for x in item.nodes[1:-1])])
    sharp = _distinct(np.unique(sharp.clip(0, 1)), 1e-8)
    at = (sharp[:-1, None] + np.diff(sharp)[:, None] * _LADDER).ravel()
    at_break = np.tile(_LADDER_ENDS, len(sharp) - 1)
    s = shell.stations(at.clip(1e-9, 1 - 1e-9))
    inner, edge = _sizes(shell, s, highest, at_break, modulus)
    size, fixed = _graded(np.minimum(inner, edge) / s.length, at), sharp
    lengths = (size[:-1] + size[1:]) / 2
    if lowest and (quiet := _quiet(shell, s, lowest)).any():
        size, stretch = _graded(inner / s.length, at), quiet[:-1] & quiet[1:]
        lengths = np.where(stretch, (size[:-1] + size[1:]) / 2, lengths)
        fixed = np.union1d(sharp, at[1:-1][stretch[:-1] != stretch[1:]])
    count = np.append(0, np.cumsum(np.diff(at) * fineness / lengths))
    if len(soft):
        marks, taken = np.interp(soft, at, count), np.interp(fixed, at, count)
        after = np.searchsorted(taken, marks).clip(1, len(taken) - 1)
        clear = np.minimum(marks - taken[after - 1], taken[after] - marks) > 1e-4
        fixed = np.union1d(fixed, _distinct(np.unique(soft[clear]), 1e-6))
    marks = np.interp(fixed, at, count)
    pieces = np.maximum(np.ceil(np.diff(marks) - 1e-6), 1).astype(int)
    first = np.cumsum(pieces) - pieces
    span = np.repeat(np.arange(len(pieces)), pieces)
    nodes = np.interp(marks[span] + (np.arange(len(span)) - first[span]) * (np.diff(marks) / pieces)[span], count, at)
    nodes[first] = fixed[:-1]
    return np.append(nodes, 1.0)


def sampled(shell: ShellBody, highest: int, breaks: Sequence[float], modulus: float = 0.0) -> Array:
    """Positions that resolve the fields on that mesh."""
    nodes = graded_nodes(shell, highest, breaks, modulus=modulus)
    inside = nodes[:-1, None] + np.diff(nodes)[:, None] * (1 - np.cos(np.linspace(0, np.pi, 11)[:-1])) / 2
    # A stress may jump at a node, so look just before it too.
    return np.unique(np.concatenate([inside.ravel(), nodes[1:-1] - 1e-9 * np.diff(nodes)[:-1], [1.0]]))


def _graded(size: Array, at: Array) -> Array:
    """The largest sizes below the given ones that grow no faster than allowed."""
    return np.minimum(
        np.minimum.accumulate(size - _GROWTH * at) + _GROWTH * at,
        np.minimum.accumulate((size + _GROWTH * at)[::-1])[::-1] - _GROWTH * at,
    )


def _quiet(shell: ShellBody, s: Stations, lowest: int) -> Array:
    """The stations that no edge effect reaches. They need no grading, so a high harmonic costs what a low one does."""
    if shell.ribs or not shell.meridian.straight or not isinstance(shell.material, Material):
        return np.zeros(len(s.at), bool)
    # The slow root of the tangent cylinder, by Donnell's equation.
    bending = (1 + 1j) * (3 * (1 - shell.material.nu**2)) ** 0.25 * np.sqrt(np.abs(s.normal_r) / (s.r * s.thickness))
    rate = (np.sqrt(bending**2 + 4 * (lowest / s.r) ** 2) - bending).real / 2
    decay = np.append(0, np.cumsum(np.minimum(rate[:-1], rate[1:]) * np.diff(s.at) * s.length))
    spans = decay.reshape(-1, len(_LADDER))
    reach = np.minimum(spans - spans[:, :1], spans[:, -1:] - spans)
    # Only a long quiet stretch saves an element.
    return ((reach > _DEAD) & (reach.max(axis=1, keepdims=True) > 2 * _DEAD)).ravel()


def _distinct(places: Array, gap: float) -> Array:
    """Drop places that all but coincide with the one before, but keep the last."""
    if len(places) < 3:
        return places
    kept = places[np.append(True, np.diff(places) > gap)]
    kept[-1] = places[-1]
    return kept


def _sizes(shell: ShellBody, s: Stations, highest: int, at_break: Array, modulus: float) -> tuple[Array, Array]:
    """The largest element length that the shape allows at each station, and that which the edge zones allow."""
    law = shell.wall.stiffness(s)
    stretch, hoop, shear, bend, hoop_bend, twist = np.einsum("pii->ip", law)
    bend = bend - law[:, 0, 3] ** 2 / stretch
    hoop_curvature = s.normal_r / s.r
    curvature = np.maximum(np.abs(hoop_curvature), np.abs(s.curvature))
    bending_rate = ((hoop * curvature**2 + modulus) / bend) ** 0.25
    # Orthotropy stretches or squeezes the zone r/m. Each ratio is near 1 in an isotropic wall.
    ratios = [hoop / (3 * shear), shear / stretch, np.sqrt(hoop_bend / bend), 2 * twist / bend]
    wave_rate = (highest + 1) / s.r * np.sqrt(np.max(ratios, axis=0))
    edge = _FIRST / np.hypot(bending_rate, wave_rate)
    # A slender element loses its bending as a beam to round-off.
    size = np.full(len(s.r), np.clip(_SLENDER * s.r.max(), s.length / 1000, 2 * s.length))
    spread = 0.9 * s.r / np.maximum(np.abs(s.tangent_r), 1e-9)  # r may not change many times over in one element
    if any(shell.closed):
        pole = 0 if shell.closed[0] else -1
        at_break = at_break.copy()
        at_break[pole] = False
        smooth = abs(s.normal_r[pole]) < 1e-5 and s.thickness[pole] > 1e-3 * s.thickness.max()
        if smooth and all(ribs.direction for ribs in shell.ribs):
            floor = min(s.length / 8, _FIRST / 2 / max(bending_rate[pole], 1e-9 / s.length))
        else:
            floor = min(s.length / 1000, s.thickness.max() / 10)
        spread = np.maximum(spread, floor)
    size = np.minimum(size, spread)
    if shell.thickness_curve.arrays[1].size > 1:
        steps = np.abs(np.diff(np.log(np.maximum(s.thickness, 1e-3 * s.thickness.max()))))
        run = np.diff(s.at) * s.length
        inside = ~(at_break[:-1] | at_break[1:]) & (run > 1e-7 * s.length)
        size[1:] = np.minimum(size[1:], np.where(inside, 0.6 * run / np.maximum(steps, 1e-30), np.inf))
    if not shell.meridian.straight:
        size = np.minimum(size, 0.5 / np.maximum(np.abs(s.curvature), 1e-9 / s.length))
        # On a saddle, and near the crown of a torus, edge effects travel far instead of dying out.
        # A spline has a weak edge zone at each of its knots.
        saddle = (hoop_curvature * s.curvature < 0.1 * s.curvature**2) | bool(shell.meridian.knots)
        size = np.where(saddle, np.minimum(size, _FIRST / np.maximum(bending_rate, 1e-9 / s.length)), size)
    return size, np.where(at_break, edge, np.inf)
