"""The default theory: Sanders-Koiter, solved by a graded Ritz method."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from cachetools import LRUCache

from components.actions import Action, HeatAction
from components.cache import Store, load_meshes, remembered
from components.contract import Fields, LoadTerms
from components.kinematics import Array, family_columns
from components.shells.bedding import Bedding
from components.shells.body import ShellBody
from components.shells.element_loads import element_loads, face_temperatures
from components.shells.elements import Elements
from components.shells.grading import graded_nodes
from components.shells.recovery import evaluate, mixed
from components.shells.ritz import Mesh, Ritz, Unheld
from components.shells.theory import Theory
from components.stations import Stations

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
        self._places: LRUCache[int, tuple[Action, Places, Places]] = LRUCache(64)

    def _bands(self, harmonics: Array, breaks: Places = (), knots: Places = ()) -> list[tuple[Array, Ritz]]:
        """The rows that share a mesh, with their solution. A harmonic's mesh does not depend on its company."""
        return [(rows, self._ritz(harmonics[rows], top, breaks, knots)) for rows, top in _tops(harmonics)]

    def _ritz(self, harmonics: Array, top: int, breaks: Places, knots: Places, store: Store = remembered) -> Ritz:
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

        return store((shell, bedding, self.degree, self.fineness, tuple(harmonics.tolist()), breaks, knots), compute)

    def flexibility_factor(self, harmonics: Array) -> Array:
        return _merged([(rows, ritz.factor(self.unheld)) for rows, ritz in self._bands(harmonics)])

    def flexibility(self, harmonics: Array) -> Array:
        factor = self.flexibility_factor(harmonics)
        return factor @ factor.swapaxes(1, 2)

    def fields(
        self, harmonics: Array, forces: Array, displacements: Array, at: Array, *, brief: bool = False
    ) -> Fields:
        stations, bands = self.shell.stations(at), self._bands(harmonics)
        return _merged_fields(
            [
                (rows, evaluate(self.shell, ritz, partial(ritz.expand, displacements[rows]), stations, brief=brief))
                for rows, ritz in bands
            ]
        )

    def load_terms(self, harmonics: Array, actions: Sequence[Action]) -> LoadTerms:
        # Each set of breaks gets a mesh of its own, graded toward them; the flexibility keeps the plain mesh.
        groups: dict[tuple[Places, Places], list[int]] = defaultdict(list)
        for index, action in enumerate(actions):
            groups[self._places_of(action)].append(index)
        forces = np.zeros((len(harmonics), 4 * len(self.shell.edges), 2 * len(actions)))
        states: list[_HeldState] = []
        for (breaks, knots), members in groups.items():
            own = [actions[index] for index in members]
            columns = family_columns(members)
            bands, loaded = [], False
            for rows, top in _tops(harmonics):
                ritz = self._ritz(harmonics[rows], top, breaks, knots, load_meshes if breaks or knots else remembered)
                loads = element_loads(self.shell.wall, ritz, own, (*breaks, *knots))
                if loads.any():
                    forces[np.ix_(rows, np.arange(forces.shape[1]), columns)], loads = ritz.condense(loads)
                    loaded = True
                bands.append((rows, Mesh(ritz.elements, ritz.law, ritz.harmonics), loads))
            if loaded or not states or any(isinstance(action, HeatAction) for action in own):
                states.append(_HeldState(own, columns, bands))
        return LoadTerms(
            forces, None, HeldFields(self.shell, states), sorted({x for breaks, _ in groups for x in breaks})
        )

    def _places_of(self, action: Action) -> tuple[Places, Places]:
        """Its breaks and knots, which every run of harmonics asks for."""
        known = self._places.get(id(action))
        if known is None or known[0] is not action:
            breaks, knots = action.breaks(self.shell.stations), action.knots(self.shell.stations)
            known = action, tuple(sorted({x for x in breaks if 0 < x < 1})), tuple(sorted(set(knots)))
            self._places[id(action)] = known
        return known[1:]


@dataclass(frozen=True)
class _HeldState:
    """Actions that share a mesh, and the element freedoms of each band when the edges are held."""

    actions: list[Action]
    columns: Array
    bands: list[tuple[Array, Mesh, Array]]


@dataclass(frozen=True, eq=False)
class HeldFields:
    """The `fields` of a shell's load terms."""

    shell: ShellBody
    states: list[_HeldState]

    def __call__(self, at: Array, mix: Array, *, brief: bool = False) -> Fields:
        wanted = [state for state in self.states if mix[state.columns].any()] or self.states[:1]
        stations = self.shell.stations(at)
        if len(wanted) == 1:
            return self._of(wanted[0], stations, mix[wanted[0].columns], brief)
        total = None
        for state in wanted:  # each mesh serves few of the columns
            used = np.flatnonzero(mix[state.columns].any(axis=0))
            some = self._of(state, stations, mix[np.ix_(state.columns, used)], brief)
            total = total or some.map(lambda values: np.zeros_like(values, shape=(*values.shape[:-1], mix.shape[1])))
            total.map(partial(_add_columns, used), some)
        assert total is not None
        return total

    def _of(self, state: _HeldState, s: Stations, mix: Array, brief: bool) -> Fields:
        heated, found = any(isinstance(action, HeatAction) for action in state.actions), []
        for rows, ritz, held in state.bands:
            heat = None
            if heated:
                places = (s.at, ritz.elements.gauss.at)
                heat = [face_temperatures(state.actions, ritz.harmonics, x) @ mix for x in places]
            found.append((rows, evaluate(self.shell, ritz, partial(mixed, held, mix), s, heat, brief=brief)))
        return _merged_fields(found)


def _tops(harmonics: Array) -> list[tuple[Array, int]]:
    """The rows of each band, and its highest harmonic."""
    tops = 2 ** np.ceil(np.log2(np.maximum(harmonics, 32))).astype(int)
    return [(np.flatnonzero(tops == top), top) for top in sorted(set(tops.tolist()))]


def _add_columns(columns: Array, total: Array, some: Array) -> Array:
    for i, column in enumerate(columns.tolist()):  # they are few, and an index array would be slower
        total[..., column] += some[..., i]
    return total


def _merged(bands: list[tuple[Array, Array]]) -> Array:
    if len(bands) == 1:
        return bands[0][1]
    values, rows = (np.concatenate(items) for items in ([band[1] for band in bands], [band[0] for band in bands]))
    return values if (rows[1:] > rows[:-1]).all() else values[np.argsort(rows)]


def _merged_fields(bands: list[tuple[Array, Fields]]) -> Fields:
    rows, fields = zip(*bands, strict=True)
    if len(bands) == 1:
        return fields[0]
    return fields[0].map(lambda *arrays: _merged(list(zip(rows, arrays, strict=True))), *fields[1:])
