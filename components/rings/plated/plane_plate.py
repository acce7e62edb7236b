"""A polygon in plane stress, as one hybrid element with Kolosov's polynomial solutions inside."""

import numpy as np

from components.kinematics import Array
from components.materials import Material

_DEGREE = 14
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(_DEGREE + 2)


def plate_stiffness(corners: Array, material: Material) -> Array:
    """Per unit thickness, (3n, 3n), for each corner's two shifts and its turn. The corners run anticlockwise.

    Between two corners the rim moves linearly along itself, and as a cubic across.
    """
    points = corners @ np.array([1, 1j])
    points -= points.mean()
    size, count, s = np.abs(points).max(), len(points), (_POINTS + 1) / 2
    sides = np.roll(points, -1) - points
    z, along = (points[:, None] + sides[:, None] * s)[..., None] / size, (sides / np.abs(sides))[:, None, None]
    # The potentials φ and ψ are in turn each of zᵏ and i·zᵏ.
    k, c = np.repeat(np.arange(1, _DEGREE + 1), 2), np.tile([1, 1j], _DEGREE)
    f, slope, bend = c * z**k, c * k * z ** (k - 1), c * k * (k - 1) * z ** np.maximum(k - 2, 0)
    kappa, normal = (3 - material.nu) / (1 + material.nu), -1j * along
    moved = np.concatenate([kappa * f - z * slope.conj(), -f.conj()], axis=-1) * size / (2 * material.G)
    pulls = [2 * slope.real * normal - z * bend.conj() * normal.conj(), -slope.conj() * normal.conj()]
    pulled = np.concatenate(pulls, axis=-1).conj() * (np.abs(sides)[:, None] * _WEIGHTS / 2)[..., None]

    rim = np.zeros((count, len(s), count, 3), complex)
    for i, (side, t) in enumerate(zip(sides, along.ravel(), strict=True)):
        for corner, x, sense in ((i, 1 - s, 1), ((i + 1) % count, s, -1)):
            for d, shift in enumerate((1, 1j)):
                local = shift / t
                rim[i, :, corner, d] = t * (local.real * x + 1j * local.imag * x * x * (3 - 2 * x))
            rim[i, :, corner, 2] = 1j * side * sense * x * x * (1 - x)
    energy = np.einsum("spa,spb->ab", pulled, moved).real
    work = np.einsum("spa,spb->ab", pulled, rim.reshape(count, len(s), -1)).real
    strained = np.flatnonzero(np.arange(len(energy)) != 1)  # φ = i·z only turns the plate
    scale = np.diag(energy)[strained] ** -0.5
    values, vectors = np.linalg.eigh(energy[np.ix_(strained, strained)] * np.outer(scale, scale))
    kept = values > 1e-10 * values[-1]
    root = (vectors[:, kept] / np.sqrt(values[kept])).T @ (scale[:, None] * work[strained])
    return root.T @ root
