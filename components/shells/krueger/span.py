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
_FEW = 64  # up to so many pieces, halving them all is cheaper than choosing
_CHUNK = 2**14  # matrices held at once while states are evaluated


class Span:
    """`system` (H, 8, 8) over 0 ≤ η ≤ `length`. No root is larger than `rate`."""

    def __init__(self, system: Array, length: float, rate: float) -> None:
        doublings = max(0, ceil(log2(rate * length / _REACH)))
        self.cell = length / 2**doublings
        self.step = system * self.cell
        across = _exponential(self.step)
        back = np.linalg.inv(across[:, 4:, 4:])
        carry, stiffness, flexibility = back.swapaxes(1, 2), back @ across[:, 4:, :4], across[:, :4, 4:] @ back
        self.first = (back, stiffness)
        self.joints: list[tuple[Array, Array, Array]] = []
        identity = np.eye(4)
        for _ in range(doublings):
            back = carry.swapaxes(1, 2)
            # q at the joint of two equal pieces, from q_a and p_b.
            joint = np.linalg.solve(identity + flexibility @ stiffness, np.concatenate([carry, flexibility @ back], 2))
            held, passed = stiffness @ joint, carry @ joint
            self.joints.append((joint, held, back))
            carry, flexibility = passed[:, :, :4], flexibility + passed[:, :, 4:]
            stiffness = stiffness + back @ held[:, :, :4]
        self.carry, self.stiffness, self.flexibility = carry, stiffness, flexibility

    def states(self, start: Array, end: Array, eta: Array) -> Array:
        """z at the places `eta`, (H, P, 8, K), from q at the start and p at the end, each (H, 4, K)."""
        cells = np.minimum(eta / self.cell, 2.0 ** len(self.joints) - 1).astype(np.int64)
        found, origins = self._origins(np.concatenate([start, end], axis=1), cells)
        which = np.searchsorted(found, cells)
        weights = np.vander(eta / self.cell - cells, len(_SERIES), increasing=True) * _SERIES
        states = np.empty((len(start), len(eta), 8, start.shape[2]))
        size = max(1, _CHUNK // (len(eta) + len(_SERIES)))
        for first in range(0, len(start), size):
            rows = slice(first, first + size)
            powers = _powers(self.step[rows], len(_SERIES))
            onward = (weights @ powers.reshape(len(powers), -1, 64)).reshape(len(powers), len(eta), 8, 8)
            np.matmul(onward, origins[rows, which], out=states[rows])
        return states

    def _origins(self, ends: Array, cells: Array) -> tuple[Array, Array]:
        """Sorted cells that include `cells`, and z at the start of each, (H, cells, 8, K), by halving the pieces."""
        count, _, columns = ends.shape
        pieces = np.zeros(1, np.int64)
        for level in reversed(range(len(self.joints))):
            joint, held, back = self.joints[level]
            # All the first halves, then all the second.
            halves, size = np.concatenate([ends, ends], axis=2), ends.shape[2]
            halves[:, 4:, :size], halves[:, :4, size:] = back @ ends[:, 4:] - held @ ends, joint @ ends
            ends, pieces = halves, np.concatenate([2 * pieces, 2 * pieces + 1])
            if len(pieces) > max(len(cells), _FEW):
                needed = np.isin(pieces, cells >> level, kind="sort")
                ends, pieces = ends[:, :, np.repeat(needed, columns)], pieces[needed]
        back, stiffness = self.first
        ends[:, 4:] = back @ ends[:, 4:] - stiffness @ ends[:, :4]
        order = np.argsort(pieces)
        return pieces[order], ends.reshape(count, 8, len(pieces), columns).swapaxes(1, 2)[:, order]


def _powers(matrices: Array, count: int) -> Array:
    """The powers 0 to count - 1, (H, count, 8, 8)."""
    powers = np.empty((len(matrices), count * 8, 8))
    powers[:, :8], powers[:, 8:16] = np.eye(8), matrices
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
