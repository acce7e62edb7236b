"""A shell's answer to unit loads between its edges, which is what a support on its wall needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.polynomial.legendre import legval

from components.actions import quadrature
from components.contract import Fields
from components.kinematics import Array
from components.shells.body import ShellBody
from components.shells.grading import graded_nodes
from components.shells.recovery import evaluate, mixed
from components.shells.ritz import Ritz
from components.shells.sanders import Sanders

NORMAL, MERIDIONAL, ROTATION, TANGENTIAL = range(4)
Held = list[tuple[Ritz, Array]]
"""For each mesh, the element freedoms of the shell while its edges are held."""


@dataclass(frozen=True)
class Profile:
    """A weighted mean of one motion from `start` to `end`, and the load per radian that does work on it.

    The weight is a Legendre series. Equal ends stand for one circle. A rotation counts times the wall's thickness.
    """

    start: float
    end: float
    direction: int
    series: tuple[float, ...] = (1.0,)


class InnerLoads(Sanders):
    """K profiles on one mesh, which is graded toward their ends. Harmonics must rise."""

    def __init__(self, shell: ShellBody, profiles: Sequence[Profile]) -> None:
        super().__init__(shell)
        self.profiles = list(profiles)
        self.breaks = tuple(sorted({x for item in profiles for x in (item.start, item.end) if 0 < x < 1}))
        self._responses: dict[bytes, tuple[Array, Array]] = {}

    @cached_property
    def sampling(self) -> tuple[Array, Array]:
        """Positions (P,), and each profile's weights (K, P, 4) on the four motions there."""
        middles = [(item.start + item.end) / 2 for item in self.profiles]
        return self._sampled(np.append(graded_nodes(self.shell, 32, self.breaks), middles))

    def _sampled(self, nodes: Array) -> tuple[Array, Array]:
        at, shares = quadrature(np.append(nodes, self.breaks))
        used = np.any([(item.start < at) & (at < item.end) for item in self.profiles], axis=0)
        circles = sorted({item.start for item in self.profiles if item.start == item.end})
        at, shares = np.append(at[used], circles), np.append(shares[used], np.zeros(len(circles)))
        s = self.shell.stations(at)
        vectors = np.zeros((4, len(at), 4))
        vectors[NORMAL, :, :2] = np.stack([s.normal_r, s.normal_z], axis=1)
        vectors[MERIDIONAL, :, :2] = np.stack([s.tangent_r, s.tangent_z], axis=1)
        vectors[ROTATION, :, 2], vectors[TANGENTIAL, :, 3] = s.thickness, 1
        weights = []
        for item in self.profiles:
            if span := item.end - item.start:
                x = 2 * (at - item.start) / span - 1
                weight = legval(x.clip(-1, 1), item.series) * (np.abs(x) < 1) * shares / span
            else:
                weight = (at == item.start) & (shares == 0)
            weights.append(weight[:, None] * vectors[item.direction])
        return at, np.array(weights)

    def _loads(self, ritz: Ritz) -> Array:
        """(elements, size, K)."""
        at, weights = self._sampled(ritz.elements.nodes)
        element, functions = ritz.elements.motions(self.shell.stations(at))
        loads = np.zeros((ritz.elements.count, ritz.elements.size, len(weights)))
        np.add.at(loads, element, functions.swapaxes(1, 2) @ weights.transpose(1, 2, 0))
        return loads

    def response(self, harmonics: Array) -> tuple[Array, Array]:
        """The edge forces (H, 4n, K) that stand for the profiles, and their flexibility (H, K, K) with edges held.

        By Betti's law the first, transposed, also gives the profiles' motions from those of the edges.
        """
        if (key := harmonics.tobytes()) not in self._responses:
            forces, flexibilities = [], []
            for rows, ritz in self._bands(harmonics, self.breaks):
                loads = self._loads(ritz)
                condensed, held = ritz.condense(np.broadcast_to(loads, (len(rows), *loads.shape)))
                forces.append(condensed)
                flexibilities.append(_work(loads, held))
            self._responses[key] = np.concatenate(forces), np.concatenate(flexibilities)
        return self._responses[key]

    def held(self, harmonics: Array, amplitudes: Array) -> Held:
        """The state under the profiles times `amplitudes` (H, K, columns)."""
        return [
            (ritz, ritz.condense(self._loads(ritz) @ amplitudes[rows, None])[1])
            for rows, ritz in self._bands(harmonics, self.breaks)
        ]

    def held_motions(self, held: Held) -> Array:
        """The profiles' motions in that state, (H, K, columns)."""
        return np.concatenate([_work(self._loads(ritz), freedoms) for ritz, freedoms in held])

    def held_fields(self, held: Held, at: Array, columns: Array) -> Fields:
        s = self.shell.stations(at)
        mix = np.eye(held[0][1].shape[-1])[:, columns]
        first, *others = (evaluate(self.shell, ritz, partial(mixed, freedoms, mix), s) for ritz, freedoms in held)
        return first.map(lambda *arrays: np.concatenate(arrays), *others)


def _work(loads: Array, freedoms: Array) -> Array:
    return loads.reshape(-1, loads.shape[-1]).T @ freedoms.reshape(len(freedoms), -1, freedoms.shape[-1])
