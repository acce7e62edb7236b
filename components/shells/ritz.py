"""Condensation of a row of elements onto the shell's edges, for many harmonics at once.

The stiffness of the edges is never formed. Its triangular root comes from QR factorisations of strain matrices,
which keeps the soft modes of short, thin parts.
"""

from collections.abc import Callable
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from components.kinematics import Array, Point, rigid_motions
from components.shells.bedding import Bedding
from components.shells.elements import Elements
from components.shells.smooth import sampling, settled

Unheld = Callable[[int], Array]
"""For m = 0 or 1, the combinations (2, n) of the rigid motions about the first edge that no bed holds."""


def _transposed(matrices: Array) -> Array:
    return matrices.swapaxes(-1, -2)


_lower = cache(np.tri)


def _triangle(rows: Array) -> Array:
    """R of the QR factorisation, for matrices with at least as many rows as columns."""
    size = rows.shape[-1]
    return _transposed(np.linalg.qr(rows, mode="raw")[0][..., :size] * _lower(size))


def _at(polynomial: Array, harmonics: Array) -> Array:
    powers = harmonics[:, None].astype(float) ** np.arange(len(polynomial))
    return (powers @ polynomial.reshape(len(polynomial), -1)).reshape(-1, *polynomial.shape[1:])


def _eliminate(rows: Array) -> tuple[Array, Array, Array]:
    """Minimise |rows·x| over the first four of x.

    Returns the root for the rest, how the four follow the rest, and their own flexibility.
    """
    root = _triangle(rows)
    inverse = np.linalg.inv(root[:, :4, :4])
    return root[:, 4:, 4:], -inverse @ root[:, :4, 4:], inverse @ _transposed(inverse)


def _signed(roots: Array) -> Array:
    return roots * np.sign(np.einsum("...ii->...i", roots))[..., None]


def _settled(roots: Array) -> bool:
    """Each row of a root is judged by its own size, as the last ones hold the soft modes."""
    sizes = np.abs(roots).max(axis=0)
    columns = sizes.max(axis=-2, keepdims=True)
    return settled(roots, (sizes / columns).max(axis=-1, keepdims=True) * columns)


class _Chain(NamedTuple):
    """The root of the edges' stiffness. For each inner node and a pole: how it follows, and its own flexibility."""

    root: Array
    steps: list[tuple[Array, Array]]
    pole: tuple[Array, ...] = ()


class Mesh:
    """All that it takes to turn element freedoms into fields. It is light, so a solved load can keep it."""

    def __init__(self, elements: Elements, law: Array, harmonics: Array) -> None:
        self.elements, self.harmonics, self.law = elements, harmonics, law.reshape(elements.count, -1, 6, 6)

    def strains_in(self, which: Array) -> Array:
        return self.elements.strains(which)


class Ritz(Mesh):
    """One mesh at some harmonics. `closed` tells which ends are poles; `edges` are the others."""

    def __init__(
        self,
        elements: Elements,
        law: Array,
        harmonics: Array,
        closed: tuple[bool, bool],
        edges: list[Point],
        bedding: Bedding | None = None,
    ) -> None:
        super().__init__(elements, law, harmonics)
        self.closed, self.strains = closed, elements.strains()
        count, size = elements.count, elements.size
        weight = _transposed(np.linalg.cholesky(law)) * np.sqrt(elements.area)[:, None, None]
        rows = (weight.reshape(self.law.shape) @ self.strains).reshape(3, count, -1, size)
        if bedding:
            springs = bedding.root(elements)
            rows = np.concatenate([rows, [springs, 0 * springs, 0 * springs]], axis=2)
        # Scaled so that pivoting does not depend on the units.
        self.scale = 1 / np.sqrt(np.einsum("eri,eri->ei", rows[0, ..., 8:], rows[0, ..., 8:]))
        rows[..., 8:] *= self.scale[:, None]
        self.stiffness = np.zeros((5, count, size - 8, size))
        for i, j in product(range(3), repeat=2):
            self.stiffness[i + j] += _transposed(rows[i, ..., 8:]) @ rows[j]
        self._sampling = sampling(harmonics)
        self._follow, self._roots = self._sampled(rows) or self._condensed(rows, harmonics)
        self.edges = edges

    @property
    def nbytes(self) -> int:
        """Once all that is worked out on demand is there."""
        later = 8 * 96 * len(self.harmonics) * self.elements.count
        return (
            later
            + self._follow.nbytes
            + self._roots.nbytes
            + self.strains.nbytes
            + self.stiffness.nbytes
            + self.law.nbytes
        )

    def follow(self, which: int | slice = slice(None)) -> Array:
        """How the inner freedoms of elements follow their nodal ones. Too bulky to keep for every harmonic."""
        return self._sampling.spread(self._follow[:, which]) if self._sampling else self._follow[:, which]

    @cached_property
    def _chained(self) -> _Chain:
        return self._chain(self._sampling.spread(self._roots) if self._sampling else self._roots, self.harmonics)

    @cached_property
    def root(self) -> Array:
        """From the samples alone if they settle it, so a part that these harmonics never reach costs little."""
        if self._sampling and _settled(root := _signed(self._chain(self._roots, self._sampling.samples).root)):
            return self._sampling.spread(root)
        return self._chained.root

    def strains_in(self, which: Array) -> Array:
        return self.strains[:, which]

    def _chunks(self, count: int) -> list[slice]:
        """Runs of harmonics whose work arrays stay in the processor's cache."""
        step = max(1, 48 // self.elements.count)
        return [slice(i, i + step) for i in range(0, count, step)]

    def _condensed(self, rows: Array, harmonics: Array) -> tuple[Array, Array]:
        """How each element's inner freedoms follow its nodal ones, and the root of its stiffness in those."""
        follows = np.empty((len(harmonics), self.elements.count, self.elements.size - 8, 8))
        roots = np.empty((len(harmonics), self.elements.count, 8, 8))
        for chunk in self._chunks(len(harmonics)):
            stiffness = _at(self.stiffness, harmonics[chunk])
            follow = -np.linalg.solve(stiffness[..., 8:], stiffness[..., :8])
            # An error in `follow` enters the energy only squared, so the root keeps its digits.
            strain = _at(rows, harmonics[chunk])
            roots[chunk] = _triangle(strain[..., :8] + strain[..., 8:] @ follow)
            follows[chunk] = follow * self.scale[..., None]
        return follows, roots

    def _sampled(self, rows: Array) -> tuple[Array, Array] | None:
        """The same at a few samples, or None if they do not settle it."""
        if self._sampling is None:
            return None
        follow, roots = self._condensed(rows, self._sampling.samples)
        roots = _signed(roots)
        if _settled(roots) and settled(follow / self.scale[..., None], np.abs(roots).max(axis=(0, 2))[:, None]):
            return follow, roots
        self._sampling = None
        return None

    def _inner(self, loads: Array) -> Array:
        """The inner freedoms under their own loads, with the nodes held."""
        result, scale = np.empty(loads.shape), self.scale[..., None]
        loads = scale * loads
        if self._sampling:
            inverses = np.linalg.inv(_at(self.stiffness[..., 8:], self._sampling.samples))
            for e in range(self.elements.count):
                result[:, e] = self._sampling.spread(inverses[:, e]) @ loads[:, e]
        else:
            inner = np.ascontiguousarray(self.stiffness[..., 8:])
            for chunk in self._chunks(len(loads)):
                result[chunk] = np.linalg.solve(_at(inner, self.harmonics[chunk]), loads[chunk])
        return scale * result

    def _chain(self, roots: Array, harmonics: Array) -> _Chain:
        """Eliminate the inner nodes in turn. Each then follows the first node and its successor."""
        root, steps = roots[:, 0], []
        for element in range(1, self.elements.count):
            rows = np.zeros((len(root), 16, 12))
            rows[:, :8, :4], rows[:, :8, 4:8] = root[..., 4:], root[..., :4]
            rows[:, 8:, :4], rows[:, 8:, 8:] = roots[:, element, :, :4], roots[:, element, :, 4:]
            root, follow, own = _eliminate(rows)
            steps.append((follow, own))
        if not any(self.closed):
            return _Chain(root, steps)
        root, pole = self._close_pole(root, harmonics)
        return _Chain(root, steps, pole)

    def _close_pole(self, root: Array, harmonics: Array) -> tuple[Array, tuple[Array, Array]]:
        """A pole is one point: it moves along the axis at m = 0, shifts and tilts at m = 1, and rests at m ≥ 2."""
        free = np.zeros((len(root), 4, 4))
        free[harmonics == 0, 1, 1] = 1
        free[harmonics == 1] = [[1, 0, 0, 0], [0, 0, 0, 0], [0, 0, 1, 0], [-1, 0, 0, 0]]
        thickness = self.elements.locate(np.array([self.closed.index(True), 0.5])).thickness
        if thickness[0] < 1e-9 * thickness[1]:  # a wall that thins to nothing does not tie the pole together
            free[:] = np.eye(4)
        pole, edge = (root[..., :4], root[..., 4:]) if self.closed[0] else (root[..., 4:], root[..., :4])
        rows = np.zeros((len(root), 12, 8))
        rows[:, :4, :4] = np.eye(4) * (np.abs(free).sum(axis=1, keepdims=True) == 0)
        rows[:, 4:, :4], rows[:, 4:, 4:] = pole @ free, edge
        root, follow, own = _eliminate(rows)
        return root, (free @ follow, free @ own @ _transposed(free))

    def factor(self, unheld: Unheld | None = None) -> Array:
        """W with flexibility = W·Wᵀ. For m = 0 and 1, springs on the rigid motions make it finite."""
        return np.linalg.inv(ground(self.root, self.harmonics, self.edges, unheld))

    def condense(self, loads: Array) -> tuple[Array, Array]:
        """From element loads (H, elements, size, K): the edge forces that stand for them, and the element
        freedoms with the edges held."""
        inner = self.follow()
        outer = loads[:, :, :8] + _transposed(inner) @ loads[:, :, 8:]
        first, current, shifts = outer[:, 0, :4], outer[:, 0, 4:], []
        for element, (follow, own) in enumerate(self._chained.steps, start=1):
            current = current + outer[:, element, :4]
            shifts.append(own @ current)
            passed = _transposed(follow) @ current
            first, current = first + passed[:, :4], outer[:, element, 4:] + passed[:, 4:]
        ends = [np.zeros_like(first), np.zeros_like(first)]
        forces = np.concatenate([first, current], axis=1)
        if any(self.closed):
            on_pole, on_edge = (first, current) if self.closed[0] else (current, first)
            forces = on_edge + _transposed(self._chained.pole[0]) @ on_pole
            ends[self.closed.index(True)] = self._chained.pole[1] @ on_pole
        nodes = self._nodes(ends[0], ends[1], shifts)
        moved = np.concatenate([nodes[:, :-1], nodes[:, 1:]], axis=2)
        freedoms = np.concatenate([moved, inner @ moved], axis=2)
        freedoms[:, :, 8:] += self._inner(loads[:, :, 8:])
        return forces, freedoms

    def expand(self, displacements: Array, element: int) -> Array:
        """The freedoms (size, H, K) of an element of an unloaded shell, from its edge displacements."""
        result = np.empty((self.elements.size, len(displacements), displacements.shape[-1]))
        view, nodes = result.swapaxes(0, 1), self._unit_nodes[:, element : element + 2]
        np.matmul(nodes.reshape(len(nodes), 8, -1), displacements, out=view[:, :8])
        np.matmul(self.follow(element), view[:, :8], out=view[:, 8:])
        return result

    @cached_property
    def _unit_nodes(self) -> Array:
        unit = np.tile(np.eye(4 * len(self.edges)), (len(self.harmonics), 1, 1))
        if not any(self.closed):
            return self._nodes(unit[:, :4], unit[:, 4:], [])
        return (
            self._nodes(self._chained.pole[0], unit, [])
            if self.closed[0]
            else self._nodes(unit, self._chained.pole[0], [])
        )

    def _nodes(self, first: Array, last: Array, shifts: list[Array]) -> Array:
        nodes = np.empty((len(first), self.elements.count + 1, *first.shape[1:]))
        nodes[:, 0], nodes[:, -1] = first, last
        for i in reversed(range(len(self._chained.steps))):
            follow = self._chained.steps[i][0]
            nodes[:, i + 1] = follow[..., :4] @ first + follow[..., 4:] @ nodes[:, i + 2] + (shifts[i] if shifts else 0)
        return nodes


def ground(root: Array, harmonics: Array, edges: list[Point], unheld: Unheld | None = None) -> Array:
    """A root of the edge stiffness, with springs of the part's own stiffness added to its rigid motions."""
    root = root.copy()
    for row in np.flatnonzero(harmonics < 2):
        norms = np.linalg.norm(root[row], axis=0).reshape(-1, 4)
        shift, turn = norms[:, [0, 1, 3]].max(), norms[:, 2].max()
        scale = np.tile([shift, shift, turn, shift], len(edges))
        motions = rigid_motions(edges, harmonics[row], edges[0][1])
        motions = np.linalg.qr(scale[:, None] * (motions @ unheld(harmonics[row]) if unheld else motions))[0]
        root[row] = np.linalg.qr(np.concatenate([root[row], motions.T * scale]), mode="r")
    return root
