"""A compound's results as those of one part, whose positions run through its walls."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace

import numpy as np

from assembly.model.compounds import spans
from assembly.static.state import State
from components.actions import quadrature
from components.contract import Fields
from components.errors import ModelError
from components.kinematics import Array, Point, family_columns
from components.rings.plated.fittings import RigidArm
from components.rings.plated.ring import PlatedRing
from components.stations import Stations

SECTION_FORCES = ("N", "M1", "M2", "MT", "Q1", "Q2")


class Whole:
    """It answers as a `Component` does, wherever results are read."""

    def __init__(self, state: State, name: str) -> None:
        model = state.structure.model
        self._state, self._parts, self.compound = state, model.parts, model.compounds[name]
        self._name, self._spans = name, spans(self._parts, model.members(name))
        if not self._spans:
            raise ModelError(f"Part {name!r} has no wall, and so no positions; name one of {model.members(name)}.")

    @property
    def edges(self) -> Mapping[str, Point]:
        return self.compound.edges

    def _split(self, at: Array) -> tuple[list[tuple[str, Array]], Array]:
        """Each wall's own positions, and the order that puts their results back into that of `at`."""
        owner = np.searchsorted([end for _, end in self._spans.values()][:-1], at, side="right")
        own = [
            (name, ((at[owner == i] - a) / (b - a)).clip(0, 1)) for i, (name, (a, b)) in enumerate(self._spans.items())
        ]
        return [item for item in own if len(item[1])], np.argsort(np.argsort(owner, kind="stable"))

    def _stations(self, name: str, at: Array) -> Stations:
        stations = self._parts[name].stations(at)
        assert stations is not None
        return stations

    def stations(self, at: Array) -> Stations:
        own, order = self._split(at)
        found, (a, b) = [self._stations(*item) for item in own], self._spans[own[0][0]]
        names = [item.name for item in fields(Stations) if item.name not in ("at", "length")]
        columns = {name: np.concatenate([getattr(s, name) for s in found])[order] for name in names}
        return Stations(at, **columns, length=found[0].length / (b - a))

    def samples(self, highest: int, breaks: Sequence[float] = ()) -> Array:
        own = [(a, b, self._state.samples(self._state.part(name))) for name, (a, b) in self._spans.items()]
        return np.unique(np.concatenate([a + (b - a) * np.minimum(at, 1 - 1e-9) for a, b, at in own]))

    def singular(self, harmonics: Array, at: Array) -> Array:
        own, order = self._split(at)
        return np.concatenate([self._parts[name].singular(harmonics, x) for name, x in own])[order]

    def fields(self, at: Array, outputs: Sequence[int], *, section: bool = False) -> Fields | None:
        """What all the walls at these positions give. With `section`, a ring adds the forces of its whole section."""
        own, order = self._split(at)
        found = [f for name, x in own if (f := self._state.fields(self._state.part(name), x, outputs)) is not None]
        if len(found) < len(own):
            return None
        resultants = {key: v for key, v in found[0].resultants.items() if all(key in f.resultants for f in found)}
        stresses = {key: v for key, v in found[0].stresses.items() if all(key in f.stresses for f in found)}
        shared = replace(found[0], resultants=resultants, stresses=stresses)
        whole = shared.map(lambda *arrays: np.concatenate(arrays, axis=1)[:, order], *found[1:])
        if not (section and isinstance(self.compound, PlatedRing)):
            return whole
        forces = zip(SECTION_FORCES, self._section_forces(outputs), strict=True)
        added = {name: np.repeat(values[:, None], len(at), axis=1) for name, values in forces}
        return replace(whole, resultants={**added, **whole.resultants}, odd=whole.odd | {"MT", "Q1", "Q2"})

    def _section_forces(self, outputs: Sequence[int]) -> Array:
        """`SECTION_FORCES` about the centroid, (6, H, K)."""
        state, walls = self._state, []
        for name in self._spans:
            nodes = self._parts[name].samples(int(state.harmonics[-1]), state.breaks(state.part(name)))
            # The samples crowd toward the ends of each element, where the first of a close pair lies.
            at, weights = quadrature(nodes[1:][np.diff(nodes) < 1e-8])
            s = self._stations(name, np.concatenate([at, [0, 1]]))
            walls.append((name, s, np.append(weights * s.length, [0, 0])))
        areas = np.concatenate([s.thickness * lengths for _, s, lengths in walls])
        centre = areas @ np.concatenate([np.stack([s.r, s.z], axis=1) for _, s, _ in walls]) / areas.sum()
        total = np.zeros((6, len(state.harmonics), 2 * len(outputs)))
        for name, s, ds in walls:
            x, y, n, t = s.r - centre[0], s.z - centre[1], (s.normal_r, s.normal_z), (s.tangent_r, s.tangent_z)
            zero, ends = np.zeros(len(x)), np.zeros(len(x))
            # Kirchhoff's twisting moment ends in a shear force at each end of a wall.
            ends[-2:] = np.array([1, -1]) * np.sign((s.r[1] - s.r[0]) * t[0][0] + (s.z[1] - s.z[0]) * t[1][0])
            along, across = (np.array([zero, zero, zero, x * v[1] - y * v[0], v[1], v[0]]) for v in (t, n))
            levers = {
                "N_hoop": np.array([zero + 1, y, x, zero, zero, zero]) * ds,
                "M_hoop": np.array([zero, n[1], n[0], zero, zero, zero]) * ds,
                "N_shear": along * ds,
                "Q_hoop": across * ds,
                "M_twist": np.outer(np.eye(6)[3], ds) + across * ends - along * ds * n[0] / (2 * s.r),
            }
            for rows in state.batches(np.arange(len(x))):
                found = state.fields(state.part(name), s.at[rows], outputs)
                if found is None or not levers.keys() <= found.resultants.keys():
                    raise ModelError(
                        f"Part {name!r} gives no hoop forces, so its ring has no section forces; use a shell."
                    )
                total += sum(
                    np.tensordot(lever[:, rows], found.resultants[key], (1, 1)) for key, lever in levers.items()
                )
        for name in self._state.structure.model.members(self._name):
            if isinstance(arm := self._parts[name], RigidArm):  # it carries the couple of a tangential force as shear
                (dx, dy), (x, y) = np.subtract(arm.tip, arm.root) / arm.root[0], arm.root - centre
                force = state.edge_forces[:, 4 * state.structure.edge_index[f"{name}.tip"] + 3, family_columns(outputs)]
                total[3:] += np.multiply.outer([x * dy - y * dx, dy, dx], force)
        return total


def outside_forces(state: State, edge: str) -> Array:
    """The edge forces, less those of the joints within the compound that offers this edge."""
    model = state.structure.model
    within = {joint.name for joint in model.unfolded.joints[edge.rpartition(".")[0]]}
    inner = np.array([cut.connection in within for cut in state.structure.cuts], bool)
    return state.edge_forces - state.structure.spread(state.harmonics, state.cut_forces * inner[:, None])
