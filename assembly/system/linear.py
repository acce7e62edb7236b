"""One linear system per harmonic, all with the same pattern: scaled, factorised once, refined, and rated."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from components.kinematics import Array

EPSILON = float(np.finfo(float).eps)
_DENSE = 128  # up to this size, one batched LAPACK call beats a sparse factorisation per harmonic


class BlockSystem:
    def __init__(self, count: int, size: int) -> None:
        self.count, self.size = count, size
        self._dense = np.zeros((count, size, size)) if size <= _DENSE else None
        self._blocks: list[tuple[Array, Array, Array]] = []

    def add(self, rows: Array, columns: Array, values: Array) -> None:
        """Add values at the index arrays, which broadcast against each other and name no place twice."""
        if self._dense is not None:
            self._dense[:, rows, columns] += values
        else:
            rows, columns = np.broadcast_arrays(rows, columns)
            flat = np.broadcast_to(values, (self.count, *rows.shape)).reshape(self.count, -1)
            self._blocks.append((rows.ravel(), columns.ravel(), flat))

    def border(self, rows: Array, columns: Array, values: Array) -> None:
        """Add a block and its transpose."""
        self.add(rows[:, None], columns, values)
        self.add(columns, rows[:, None], values)

    def solve(self, right: Array, scale: Array, forces: int, loads: Array) -> tuple[Array, Array]:
        """The unknowns (H, size, K) and, per harmonic, the estimated relative round-off in the first `forces` of them.

        Unknowns are measured in units of `scale`, and `loads` (H, K) is the size of the loads in those units.
        """
        right = right * scale[..., None]
        if self._dense is not None:
            matrix = self._dense * scale[:, :, None] * scale[:, None, :]
            result, error = _refined(matrix, np.linalg.inv(matrix).__matmul__, right, forces, loads)
            return result * scale[..., None], error
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        rows, columns, values = (np.concatenate(item, axis=-1) for item in zip(*self._blocks, strict=True))
        result, error = np.empty_like(right), np.empty(self.count)
        for h in range(self.count):
            scaled = values[h] * scale[h, rows] * scale[h, columns]
            sparse = csc_array((scaled, (rows, columns)), shape=(self.size, self.size))
            try:
                factors = splu(sparse)
            except RuntimeError as singular:
                raise np.linalg.LinAlgError from singular
            result[h], error[h] = _refined(sparse, factors.solve, right[h], forces, loads[h])
        return result * scale[..., None], error


@lru_cache(maxsize=16)
def _signs(size: int) -> Array:
    return np.random.default_rng(0).choice([-EPSILON, EPSILON], (size, 3))


def _refined(
    matrix: Array, inverse: Callable[[Array], Array], right: Array, forces: int, loads: Array
) -> tuple[Array, Array]:
    """Refine the solution, then see how far it moves when every term is disturbed in its last digit."""
    result = inverse(right)
    for _ in range(4):
        correction = inverse(right - matrix @ result)
        result += correction
        sizes = np.abs(result)
        reference = np.maximum(sizes[..., :forces, :].max(axis=-2, initial=0), loads)
        reference = np.maximum(reference, 1e-8 * sizes.max(axis=-2) + 1e-300)[..., None, :]
        unsettled = (np.abs(correction[..., :forces, :]) / reference).max(axis=(-1, -2), initial=0)
        if unsettled.max() < 1e-9:
            break
    terms = ((abs(matrix) @ sizes + np.abs(right)) / reference).max(axis=-1, keepdims=True, initial=0)
    moved = np.abs(inverse(terms * _signs(right.shape[-2]))[..., :forces, :]).max(axis=(-1, -2), initial=0)
    return result, np.maximum(moved, unsettled)
