"""The solved amplitudes of every case and combination. Column 2·o + f belongs to output o in family f."""

from collections.abc import Iterator, Sequence

import numpy as np

from assembly.static.footprints import WallState
from assembly.static.harmonics import Block, BlockSolver
from assembly.static.points import solve_points
from components.bedded import Bedded
from components.contract import Fields
from components.errors import ModelError, blamed, one_of
from components.kinematics import Array, family_columns, taper, waves
from components.plate import RigidPlate


class State:
    """`last` is where an endless series was ended; None means that the sum is taken as it stands."""

    def __init__(self, solver: BlockSolver, blocks: Sequence[Block], last: int | None) -> None:
        self.solver, self.structure, self.loading = solver, solver.structure, solver.loading
        self.blocks, self.last, self.outputs = list(blocks), last, solver.loading.outputs
        self.harmonics = np.concatenate([block.harmonics for block in blocks])
        self.weights = taper(self.harmonics, last)
        ends = np.cumsum([0, *(len(block.harmonics) for block in blocks)]).tolist()
        self.spans = [slice(ends[i], ends[i + 1]) for i in range(len(blocks))]
        self.points = solve_points(solver, blocks, [self.weights[span] for span in self.spans])
        self.mix = np.zeros((2 * len(self.loading.cases), 2 * len(self.outputs)))
        self.mix[::2, ::2] = self.mix[1::2, 1::2] = self.loading.mix
        self.cut_forces = self._superposed([block.cut_forces for block in blocks])
        self.displacements = self._superposed([block.displacements for block in blocks])
        for (m, family, _), shape, amounts in zip(
            self.points.free.modes, self.points.free.shapes, self.points.motions, strict=True
        ):
            self.displacements[np.searchsorted(self.harmonics, m), :, family::2] += np.outer(shape, amounts)
        self.applied, self.equivalent, self.own, self.prescribed = (
            self._mixed(np.concatenate([getattr(block.sides, name) for block in blocks]))
            for name in ("applied", "equivalent", "own", "prescribed")
        )
        self.gross = np.concatenate([block.sides.gross for block in blocks]) @ np.abs(self.mix)
        self.edge_forces = self.applied + self.structure.spread(self.harmonics, self.cut_forces)
        """All that acts on the parts at their edges, per radian."""
        if self.points.edge_loads:
            self.edge_forces[:, solver.points.rows] += np.concatenate(self.points.edge_loads)
        self.walls = {w.part: WallState(w, blocks, self.points.forces[w.forces]) for w in solver.points.walls}
        for item in self.walls.values():  # ties act inside a part, as its loads do
            self.edge_forces[:, item.wall.edge_rows] -= np.concatenate(item.equivalent)
            self.equivalent[:, item.wall.edge_rows] += np.concatenate(item.equivalent)

    def _mixed(self, by_case: Array) -> Array:
        return by_case if self.outputs == self.loading.cases else by_case @ self.mix

    def _superposed(self, results: list[Array]) -> Array:
        every = np.concatenate(results)
        if not self.points.edge_loads:
            return self._mixed(every)
        cases = len(self.mix)
        return self._mixed(every[..., :cases]) + every[..., cases:] @ np.concatenate(self.points.edge_loads)

    def output(self, case: str | None) -> int:
        """The index of one case or combination, which need not be named if it is the only one."""
        if case is None and len(self.outputs) != 1:
            raise ModelError(f"There are {len(self.outputs)} load cases; say which with case=, from {self.outputs}.")
        index = 0 if case is None else self.outputs.index(one_of(case, self.outputs, "load case"))
        if index in self.points.failures:
            raise ModelError(self.points.failures[index])
        return index

    def selection(self, cases: str | Sequence[str] | None) -> list[int]:
        """The indices of the named cases, or of all that have a solution."""
        if cases is None:
            return [index for index in range(len(self.outputs)) if index not in self.points.failures]
        return [self.output(case) for case in ([cases] if isinstance(cases, str) else cases)]

    def part(self, name: str) -> int:
        return self.structure.part_index[one_of(name, self.structure.part_index, "part")]

    def beds(self, output: int) -> dict[int, Bedded]:
        """The parts on beds, each with the contact that it has in this output."""
        return self.structure.beds

    def rigid(self, part: int) -> bool:
        """Whether the part itself cannot deform, whatever its bed does."""
        if part in self.structure.beds:
            return isinstance(self.structure.beds[part].bare, RigidPlate)
        return self.structure.parts[part].stressless or not self.blocks[0].matrices[part].flexibility.any()

    def breaks(self, part: int) -> list[float]:
        found = {x for block in self.blocks for own in block.sides.terms.get(part, ()) for x in own.terms.breaks}
        return sorted(found.union(self.walls[part].wall.loads.breaks if part in self.walls else ()))

    def fields(
        self, part: int, at: Array, outputs: Sequence[int], highest: float = np.inf, *, ties: bool = True
    ) -> Fields | None:
        """Amplitudes at the positions, with two columns for each of `outputs`; None if the part gives none.

        Blocks that lie wholly above the harmonic `highest` are left out. Without `ties`, so is the state
        that lugs and saddles cause while the part's edges are held.
        """
        columns = family_columns(outputs)
        component, rows, found = self.structure.parts[part], self.structure.rows[part], []
        forces = self.edge_forces[:, rows, columns] + self.equivalent[:, rows, columns]
        displacements = self.displacements[:, rows, columns] - self.own[:, rows, columns]
        with blamed(f"Part {self.structure.names[part]!r}"):
            for i, (block, span) in enumerate(zip(self.blocks, self.spans, strict=True)):
                if block.harmonics[0] > highest:
                    break
                fields = component.fields(block.harmonics, forces[span], displacements[span], at)
                if fields is None:
                    return None
                for own in block.sides.terms.get(part, ()):
                    mix = own.mix @ self.mix[:, columns]
                    if own.terms.fields is not None and mix.any():
                        fields = _added(fields, own.terms.fields(at, mix), own.rows)
                if ties and part in self.walls:
                    fields = self.walls[part].added_to(fields, i, at, columns)
                found.append(fields)
        return found[0] if len(found) == 1 else found[0].map(lambda *arrays: np.concatenate(arrays), *found[1:])

    def batches(self, at: Array) -> Iterator[Array]:
        """The positions in runs short enough to keep the fields' memory bounded."""
        step = max(1, 200_000 // len(self.harmonics))
        return (at[i : i + step] for i in range(0, len(at), step))

    def at_angles(self, amplitudes: Array, beta: Array, odd: bool | Sequence[bool]) -> Array:
        """Sum amplitudes (H, ..., 2) over the harmonics into values (..., angles).

        `odd` is one flag, or one for each entry of the axis before the last.
        """
        flags = np.broadcast_to(odd, amplitudes.shape[1:-1]).ravel()
        flat = np.moveaxis(amplitudes, 0, -2).reshape(len(flags), -1)
        result, step = np.empty((len(flags), len(beta))), max(1, 2_000_000 // len(self.harmonics))
        for start in range(0, len(beta), step):
            for kind in set(flags.tolist()):
                basis = waves(self.harmonics, beta[start : start + step], odd=kind) * self.weights[:, None, None]
                result[flags == kind, start : start + step] = flat[flags == kind] @ basis.reshape(flat.shape[1], -1)
        return result.reshape(*amplitudes.shape[1:-1], len(beta))

    def round_the_circle(
        self, amplitudes: Array, count: int, odd: Sequence[bool], weights: Array | None = None
    ) -> Array:
        """As `at_angles` for `count` equal steps from 0°, by FFT. `count` must exceed twice the last harmonic."""
        series = amplitudes[..., 0] - 1j * amplitudes[..., 1]
        series[self.harmonics > 0] *= np.where(odd, -0.5j, 0.5)
        spectrum = np.zeros((*series.shape[1:], count // 2 + 1), complex)
        spectrum[..., self.harmonics] = np.moveaxis(series, 0, -1) * (self.weights if weights is None else weights)
        return np.fft.irfft(spectrum, count, norm="forward")


def _added(whole: Fields, some: Fields, rows: Array) -> Fields:
    def add(a: Array, b: Array) -> Array:
        if len(rows) == len(a):
            return a + b
        total = np.array(a)
        total[rows] += b
        return total

    return whole.map(add, some)
