"""The default theory: Sanders-Koiter, solved by a graded Ritz method."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from components.actions import Action, HeatAction
from components.cache import remembered
from components.contract import Fields, LoadTerms
from components.kinematics import Array, family_columns
from components.shells.bedding import Bedding
from components.shells.body import ShellBody
from components.shells.element_loads import element_loads, face_temperatures
from components.shells.elements import Elements
from components.shells.grading import graded_nodes
from components.shells.recovery import evaluate
from components.shells.ritz import Ritz, Unheld
from components.shells.theory import Theory

Places = tuple[float, ...]


class Sanders(Theory):
    """Any meridian, wall and load. `degree` and `fineness` exist so that tests can compare with a finer solution."""

    name = "sanders"

    def __init__(
        self,
        shell: ShellBody,
        degree: int = 13,
        fineness: float = 1.0,
        *,
        bedding: Bedding | None = None,
        unheld: Unheld | None = None,
    ) -> None:
        super().__init__(shell)
        self.degree, self.fineness, self.bedding, self.unheld = degree, fineness, bedding, unheld

    def _bands(self, harmonics: Array, breaks: Places = (), knots: Places = ()) -> list[tuple[Array, Ritz]]:
        """The rows that share a mesh, with their solution. A harmonic's mesh does not depend on its company."""
        tops = 2 ** np.ceil(np.log2(np.maximum(harmonics, 32))).astype(int)
        bands = [(np.flatnonzero(tops == top), top) for top in sorted(set(tops.tolist()))]
        return [(rows, self._ritz(harmonics[rows], top, breaks, knots)) for rows, top in bands]

    def _ritz(self, harmonics: Array, top: int, breaks: Places, knots: Places) -> Ritz:
        shell, bedding = self.shell, self.bedding

        def compute() -> Ritz:
            lowest = top // 2 if top > 32 and self.fineness == 1 else 0  # a finer solution takes no short cut
            modulus, rims = (bedding.modulus, bedding.breaks) if bedding else (0.0, ())
            nodes = graded_nodes(shell, top, (*breaks, *rims), knots, self.fineness, lowest, modulus)
            elements = Elements(shell.stations, nodes, shell.sense, self.degree)
            return Ritz(
                elements,
                shell.wall.stiffness(elements.gauss),
                harmonics,
                shell.closed,
                [*shell.edges.values()],
                bedding,
            )

        return remembered(
            (shell, bedding, self.degree, self.fineness, tuple(harmonics.tolist()), breaks, knots), compute
        )

    def flexibility_factor(self, harmonics: Array) -> Array:
        return _merged([(rows, ritz.factor(self.unheld)) for rows, ritz in self._bands(harmonics)])

    def flexibility(self, harmonics: Array) -> Array:
        factor = self.flexibility_factor(harmonics)
        return factor @ factor.swapaxes(1, 2)

    def fields(self, harmonics: Array, forces: Array, displacements: Array, at: Array) -> Fields:
        stations, bands = self.shell.stations(at), self._bands(harmonics)
        return _merged_fields(
            [(rows, evaluate(self.shell, ritz, ritz.expand(displacements[rows]), stations)) for rows, ritz in bands]
        )

    def load_terms(self, harmonics: Array, actions: Sequence[Action]) -> LoadTerms:
        # Each set of breaks gets a mesh of its own, graded toward them; the flexibility keeps the plain mesh.
        groups: dict[tuple[Places, Places], list[int]] = defaultdict(list)
        for index, action in enumerate(actions):
            breaks, knots = action.breaks(self.shell.stations), action.knots(self.shell.stations)
            groups[tuple(sorted({x for x in breaks if 0 < x < 1})), tuple(sorted(set(knots)))].append(index)
        forces = np.zeros((len(harmonics), 4 * len(self.shell.edges), 2 * len(actions)))
        states = []
        for (breaks, knots), members in groups.items():
            own = [actions[index] for index in members]
            columns = family_columns(members)
            freedoms = []
            for rows, ritz in self._bands(harmonics, breaks, knots):
                condensed, held = ritz.condense(element_loads(self.shell.wall, ritz, own, (*breaks, *knots)))
                forces[np.ix_(rows, np.arange(forces.shape[1]), columns)] = condensed
                freedoms.append(held)
            states.append(_HeldState(own, columns, breaks, knots, freedoms))

        def fields(at: Array, mix: Array) -> Fields:
            wanted = [state for state in states if mix[state.columns].any()] or states[:1]
            if len(wanted) == 1:
                return self._held_fields(harmonics, wanted[0], at, mix[wanted[0].columns])
            total = None
            for state in wanted:  # each mesh serves few of the columns
                used = np.flatnonzero(mix[state.columns].any(axis=0))
                some = self._held_fields(harmonics, state, at, mix[np.ix_(state.columns, used)])
                total = total or some.map(lambda values: np.zeros((*values.shape[:-1], mix.shape[1])))
                total.map(partial(_add_columns, used), some)
            assert total is not None
            return total

        return LoadTerms(forces, None, fields, sorted({x for breaks, _ in groups for x in breaks}))

    def _held_fields(self, harmonics: Array, state: "_HeldState", at: Array, mix: Array) -> Fields:
        stations, found = self.shell.stations(at), []
        heated = any(isinstance(action, HeatAction) for action in state.actions)
        for (rows, ritz), held in zip(self._bands(harmonics, state.breaks, state.knots), state.freedoms, strict=True):
            heat = None
            if heated:
                places = (at, ritz.elements.gauss.at)
                heat = [face_temperatures(state.actions, ritz.harmonics, x) @ mix for x in places]
            found.append((rows, evaluate(self.shell, ritz, held @ mix, stations, heat)))
        return _merged_fields(found)


@dataclass(frozen=True)
class _HeldState:
    """Actions that share a mesh, and the element freedoms of each band when the edges are held."""

    actions: list[Action]
    columns: Array
    breaks: Places
    knots: Places
    freedoms: list[Array]


def _add_columns(columns: Array, total: Array, some: Array) -> Array:
    total[..., columns] += some
    return total


def _merged(bands: list[tuple[Array, Array]]) -> Array:
    if len(bands) == 1:
        return bands[0][1]
    return np.concatenate([values for _, values in bands])[np.argsort(np.concatenate([rows for rows, _ in bands]))]


def _merged_fields(bands: list[tuple[Array, Fields]]) -> Fields:
    rows, fields = zip(*bands, strict=True)
    return fields[0].map(lambda *arrays: _merged(list(zip(rows, arrays, strict=True))), *fields[1:])
