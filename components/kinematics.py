"""How circles move: the four directions, rigid motions, rigid offsets, and Fourier amplitudes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Point = tuple[float, float]

FORCES = ("radial", "axial", "moment", "tangential")
MOTIONS = ("radial", "axial", "rotation", "tangential")
FAMILIES = ("cos", "sin")
STRESS_ODD = (False, False, True)
EDGE_ODD = (False, False, False, True)
"""Which stresses and edge directions go as sin mβ in family cos."""


def rigid_motions(points: ArrayLike, m: int, pivot: float = 0.0) -> Array:
    """The rigid motions of harmonic m at circles (r, z), shape (4·points, 2), or no columns for m ≥ 2.

    m = 0: a shift along z and a turn about it. m = 1: a shift along x and a tilt about y at z = `pivot`.
    """
    r, z = np.asarray(points, float).reshape(-1, 2).T
    motions = np.zeros((len(r), 4, 2 if m < 2 else 0))
    if m == 0:
        motions[:, 1, 0], motions[:, 3, 1] = 1, r
    elif m == 1:
        motions[:, 0, 0], motions[:, 3, 0] = 1, -1
        motions[:, 0, 1], motions[:, 1, 1], motions[:, 2, 1], motions[:, 3, 1] = z - pivot, -r, -1, pivot - z
    return motions.reshape(4 * len(r), -1)


def rigid_offset(harmonics: Array, origin: Point, points: ArrayLike) -> Array:
    """Motions of `points` per motion of the circle `origin`, shape (harmonics, points, 4, 4).

    They share a cross-section that keeps its shape and stays normal to the circle. The transpose carries forces
    per radian from the points to the origin.
    """
    r, z = np.asarray(points, float).reshape(-1, 2).T
    dr, dz = r - origin[0], z - origin[1]
    m = np.asarray(harmonics)[:, None]
    offset = np.zeros((len(m), len(r), 4, 4))
    offset[..., 0, 0] = offset[..., 1, 1] = offset[..., 2, 2] = 1
    offset[..., 0, 2], offset[..., 1, 2] = -dz, dr
    offset[..., 3, 0], offset[..., 3, 1], offset[..., 3, 3] = m * dr / origin[0], m * dz / origin[0], r / origin[0]
    return offset


def tangential_amplitudes(harmonics: Array, series: Array) -> Array:
    """Family amplitudes of a tangential quantity, from its cos and sin coefficients (harmonics, ..., 2).

    Family cos goes as sin mβ there and family sin as -cos mβ; at m = 0 family cos is uniform.
    """
    uniform = (harmonics == 0).reshape(-1, *[1] * (series.ndim - 1))
    return np.where(uniform, series, series[..., ::-1] * (1, -1))


def family_columns(indices: ArrayLike) -> Array:
    """The columns 2·i + f of the cases or actions i, in both families f."""
    return (2 * np.asarray(indices)[:, None] + np.arange(2)).ravel()


def waves(harmonics: Array, beta: Array, *, odd: bool) -> Array:
    """What each family's amplitude is multiplied by at the angles `beta` (degrees): (harmonics, 2, angles).

    `odd` quantities are those that go as the tangential direction does.
    """
    angle = np.radians(np.multiply.outer(harmonics, beta) % 360)
    result = np.empty((len(angle), 2, angle.shape[1]))
    result[:, int(odd)], result[:, int(not odd)] = np.cos(angle), np.sin(angle)
    if odd:
        result[:, 1] *= -1
        result[harmonics == 0] = [[1.0], [0.0]]
    return result


def circle_weights(harmonics: Array) -> Array:
    """∫ cos² mβ dβ: turns a product of amplitudes per radian into work round the circle."""
    return np.where(harmonics == 0, 2 * np.pi, np.pi)


def taper(harmonics: Array, last: int | None) -> Array:
    """Weights that fade the upper half of a series out. Away from a jump in the load, the sum then converges far
    faster than one that is cut off."""
    if last is None:
        return np.ones(len(harmonics))
    return np.cos(np.pi / 2 * np.clip((harmonics - last / 2) / (last / 2 + 1), 0, 1)) ** 2
