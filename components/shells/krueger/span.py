"""The exact solution z = exp(system·η)·z₀ between two edges, without its growing exponentials.

A sum over the eight roots fails where they coincide, and on short shells. So the exponential is taken of the matrix
itself, over a cell so short that nothing grows much. All cells are alike in η, so joining two, then two of those, and
so on, gives the whole length. Each piece is kept as a cantilever, with unknowns q and forces p at its ends a and b:

    q_b = carry·q_a + flexibility·p_b        -p_a = stiffness·q_a - carryᵀ·p_b

Its soft modes are in `stiffness` and its stiff ones in `flexibility`, so neither swamps the other.
"""

from math import ceil, factorial, log2

import numpy as np

from components.kinematics import Array

_REACH = 2.0  # the most that root × cell length may be; the series below then ends under round-off
_SERIES = np.array([1 / factorial(n) for n in range(25)])
_FEW = 64  # up to so many pieces are all halved, and the powers of so many harmonics are kept
_CHUNK = 2**14  # matrices held at once while states are evaluated
_ONE = np.eye(8)


class Span:
    """`system` (H, 8, 8) over 0 ≤ η ≤ `length`. No root is larger than `rate`."""

    def __init__(self, system: Array, length: float, rate: float) -> None:
        doublings = max(0, ceil(log2(rate * length / _REACH)))
        self.cell = length / 2**doublings
        self.step = system * self.cell
        self.powers = _powers(self.step, len(_SERIES)) if len(system) <= _FEW else None
        if self.powers is None:
            across = _exponential(self.step)
        else:
            across = (_SERIES @ self.powers.reshape(-1, len(_SERIES), 64)).reshape(-1, 8, 8)
        back = np.linalg.inv(across[:, 4:, 4:])
        carry, stiffness, flexibility = back.swapaxes(1, 2), back @ across[:, 4:, :4], across[:, :4, 4:] @ back
        # From (q_a, p_b) of a cell to z at its start, then for each doubling to (q_a, p_b) of both halves.
        self.first, self.halves = np.zeros((len(system), 8, 8)), np.zeros((doublings, len(system), 16, 8))
        self.first[:, :4], self.first[:, 4:, :4], self.first[:, 4:, 4:] = _ONE[:4], -stiffness, back
        self.halves[:, :, :4], self.halves[:, :, 12:] = _ONE[:4], _ONE[4:]
        for halves in self.halves[::-1]:
            back = carry.swapaxes(1, 2)
            # q at the joint of two equal pieces, from q_a and p_b.
            joint = np.linalg.solve(
                _ONE[:4, :4] + flexibility @ stiffness, np.concatenate([carry, flexibility @ back], 2)
            )
            held, passed = stiffness @ joint, carry @ joint
            halves[:, 4:8, 4:], halves[:, 8:12] = back, joint
            halves[:, 4:8] -= held
            carry, flexibility = passed[:, :, :4], flexibility + passed[:, :, 4:]
            stiffness = stiffness + back @ held[:, :, :4]
        self.carry, self.stiffness, self.flexibility = carry, stiffness, flexibility

    def states(self, ends: Array, eta: Array) -> Array:
        """z at the places `eta`, (H, 8, P, K), from q at the start and p at the end, (H, 8, K)."""
        places = eta / self.cell
        cells = np.minimum(places, 2.0 ** len(self.halves) - 1).astype(np.int64)
        origins = self._origins(ends, cells).transpose(0, 2, 3, 1)
        weights = (places - cells)[:, None] ** np.arange(len(_SERIES)) * _SERIES
        states = np.empty((len(ends), 8, len(eta), ends.shape[2]))
        size = max(1, _CHUNK // (len(eta) + len(_SERIES)))
        for first in range(0, len(ends), size):
            rows = slice(first, first + size)
            powers = _powers(self.step[rows], len(_SERIES)) if self.powers is None else self.powers[rows]
            onward = (weights @ powers.reshape(len(powers), -1, 64)).reshape(len(powers), len(eta), 8, 8)
            np.matmul(onward, origins[rows], out=states[rows].swapaxes(1, 2))
        return states

    def _origins(self, ends: Array, cells: Array) -> Array:
        """z at the start of each of `cells`, (H, K, cells, 8), by halving the pieces: first all, then those needed."""
        count, _, columns = ends.shape
        whole, steps = max(len(cells), _FEW).bit_length() - 1, self.halves.swapaxes(2, 3)
        ends, levels = ends.swapaxes(1, 2), len(steps[whole:])
        for halves in steps[:whole]:
            ends = (ends @ halves).reshape(count, -1, 8)
        ends = ends.reshape(count, columns, -1, 8).take(cells >> levels, axis=2)
        for level, halves in zip(range(levels - 1, -1, -1), steps[whole:], strict=True):
            both = (ends.reshape(count, -1, 8) @ halves).reshape(count, columns, -1, 8)
            ends = both.take(2 * np.arange(len(cells)) + (cells >> level & 1), axis=2)
        return (ends.reshape(count, -1, 8) @ self.first.swapaxes(1, 2)).reshape(ends.shape)


def _powers(matrices: Array, count: int) -> Array:
    """The powers 0 to count - 1, (H, count, 8, 8)."""
    powers = np.empty((len(matrices), count * 8, 8))
    powers[:, :8], powers[:, 8:16] = _ONE, matrices
    last = 1
    while last < count - 1:
        more = min(last, count - 1 - last)
        highest = powers[:, 8 * last : 8 * last + 8]
        powers[:, 8 * last + 8 : 8 * (last + more) + 8] = powers[:, 8 : 8 * more + 8] @ highest
        last += more
    return powers.reshape(-1, count, 8, 8)


def _exponential(matrices: Array) -> Array:
    """Taylor's series, five terms at a time. It keeps tiny entries and exact zeros, as scipy's `expm` need not."""
    powers = _powers(matrices, 6)
    groups = (_SERIES.reshape(5, 5) @ powers[:, :5].reshape(-1, 5, 64)).reshape(-1, 5, 8, 8)
    result = groups[:, 4]
    for group in (3, 2, 1, 0):
        result = result @ powers[:, 5] + groups[:, group]
    return result
