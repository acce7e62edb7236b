"""The few patterns of edge forces that all cases share in the higher harmonics.

There a part feels only what a few pads or links pass to it, however many cases there are, and far from them nothing.
"""

from dataclasses import dataclass

import numpy as np

from components.kinematics import Array


@dataclass(frozen=True)
class EdgeModes:
    """The columns of a part's edge forces and displacements are `forces @ shares` and `displacements @ shares`."""

    forces: Array
    """(H, 4n, modes)."""
    displacements: Array
    shares: Array
    """(H, modes, K)."""

    @property
    def count(self) -> int:
        return self.shares.shape[1]


def edge_modes(forces: Array, displacements: Array, lever: Array, noise: Array) -> EdgeModes:
    """By Gram-Schmidt with pivoting, until no column keeps a force above its `noise` (K,).

    For m ≥ 2 only, where the forces settle the displacements.
    """
    size, every = len(lever), np.arange(len(forces))
    rest = np.concatenate([forces / lever[:, None], displacements], axis=1) / noise
    modes, shares = np.zeros((len(rest), 2 * size, size)), np.zeros((len(rest), size, len(noise)))
    count = 0
    while count < size and (squares := np.einsum("hik,hik->hk", rest[:, :size], rest[:, :size])).max() > 1:
        pivot, largest = squares.argmax(axis=1), squares.max(axis=1, keepdims=True)
        mode = modes[..., count] = rest[every, :, pivot] * ((largest > 1) / np.sqrt(largest.clip(1)))
        shares[:, count] = np.einsum("hi,hik->hk", mode[:, :size], rest[:, :size])
        rest -= mode[..., None] * shares[:, None, count]
        count += 1
    return EdgeModes(modes[:, :size, :count] * lever[:, None], modes[:, size:, :count], shares[:, :count] * noise)
