"""The ring whose walls are Sanders shells. It has no mechanics of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from math import dist, pi
from typing import Any

import numpy as np

from components.compound import Chain, Compound
from components.contract import Component, coded
from components.errors import ModelError, one_of, point, settle
from components.kinematics import Point
from components.materials import Material
from components.rings.cells import MAX_WALLS, Wall, box_walls, checked_wall
from components.rings.contour import Contour, Named, named
from components.rings.plated import shapes
from components.rings.plated.diaphragms import Diaphragms, SmearedPlates
from components.rings.plated.fittings import Fitting, RigidArm
from components.rings.plated.layout import DIRECTIONS, Layout, Span
from components.shells.cone import ConicalShell

Edges = Mapping[str, Point] | None
Arms = Mapping[str, Sequence[str]] | None


@dataclass(frozen=True)
class PlatedRing(Compound):
    """A ring of any open or closed section. Its walls bend, twist and stretch as shells do.

    `corners` names the edges (r, z), and `walls` gives each wall its (start corner, end corner, thickness) on its
    centre line. A corner may lie part-way along a wall. One that lies off the walls stands on a rigid arm: from the
    nearest point of a wall, or from the corners that `arms` names for it.
    """

    corners: Mapping[str, Point]
    walls: Mapping[str, Wall]
    material: Material
    diaphragms: Diaphragms | None = None
    _: KW_ONLY
    arms: Mapping[str, Sequence[str]] | None = None

    def __post_init__(self) -> None:
        settle(self, corners=named(self.corners, "PlatedRing: corners", '{"A": (r, z)}', point))
        settle(self, walls=named(self.walls, "PlatedRing: walls", '{"web": ("A", "B", thickness)}', self._wall))
        settle(self, arms=named(self.arms, "PlatedRing: arms", '{"Z": ["A", "B"]}', self._feet) if self.arms else None)
        if len(self.walls) > MAX_WALLS:
            raise ModelError(f"PlatedRing: it has {len(self.walls)} walls; give at most {MAX_WALLS}.")
        if not isinstance(self.material, Material):
            raise ModelError(f"PlatedRing: material is {self.material!r}; give a Material.")
        if not isinstance(self.diaphragms, Diaphragms | None):
            raise ModelError(f"PlatedRing: diaphragms is {self.diaphragms!r}; give Diaphragms(count, thickness).")
        _ = self.parts  # a bad layout is refused now, not at the solve

    def _wall(self, value: Any, what: str) -> Wall:
        return checked_wall(self.corners, value, what)

    def _feet(self, value: Any, what: str) -> tuple[str, ...]:
        names = [value] if isinstance(value, str) else value
        if not isinstance(names, Sequence) or not names:
            raise ModelError(f"{what} is {value!r}; give the corners that carry the arm.")
        return tuple(dict.fromkeys(one_of(name, self.corners, f"corner in {what}:") for name in names))

    @classmethod
    def _of(
        cls, shape: shapes.Shape, material: Material, edges: Edges, arms: Arms, diaphragms: Diaphragms | None = None
    ) -> "PlatedRing":
        added = named(edges, "PlatedRing: edges", '{"A": (r, z)}', point) if edges else Named[Point]()
        for name in added.keys() & shape[0].keys():
            raise ModelError(f"PlatedRing: the section has an edge {name!r} already; give yours another name.")
        return cls({**shape[0], **added}, shape[1], material, diaphragms, arms=arms)

    @classmethod
    def box(
        cls,
        centre: Point,
        width: float,
        height: float,
        wall: float,
        material: Material,
        diaphragms: Diaphragms | None = None,
        *,
        edges: Edges = None,
        arms: Arms = None,
    ) -> "PlatedRing":
        """With the sizes, edges and walls of `ThinWalledRing.box`. Here and below, `edges` adds corners."""
        return cls._of(box_walls(centre, width, height, wall, "PlatedRing.box"), material, edges, arms, diaphragms)

    @classmethod
    def flat_bar(
        cls,
        foot: Point,
        depth: float,
        web: float,
        material: Material,
        *,
        toward: str = "outward",
        edges: Edges = None,
        arms: Arms = None,
    ) -> "PlatedRing":
        """A plate `web` thick that runs from `foot` "outward", "inward", "up" or "down"."""
        return cls._of(shapes.flat_bar(foot, depth, web, toward), material, edges, arms)

    @classmethod
    def tee(
        cls,
        foot: Point,
        depth: float,
        width: float,
        web: float,
        flange: float,
        material: Material,
        *,
        toward: str = "outward",
        edges: Edges = None,
        arms: Arms = None,
    ) -> "PlatedRing":
        """A flat bar with a flange across its far end. Here and below, `depth` and `width` are overall sizes."""
        return cls._of(shapes.tee(foot, depth, width, web, flange, toward), material, edges, arms)

    @classmethod
    def angle(
        cls,
        foot: Point,
        depth: float,
        width: float,
        web: float,
        flange: float,
        material: Material,
        *,
        toward: str = "outward",
        flange_toward: str = "up",
        edges: Edges = None,
        arms: Arms = None,
    ) -> "PlatedRing":
        """A flat bar whose far end turns in the direction `flange_toward`."""
        return cls._of(shapes.angle(foot, depth, width, web, flange, toward, flange_toward), material, edges, arms)

    @classmethod
    def i_section(
        cls,
        centre: Point,
        depth: float,
        width: float,
        web: float,
        flange: float,
        material: Material,
        *,
        toward: str = "up",
        edges: Edges = None,
        arms: Arms = None,
    ) -> "PlatedRing":
        """The web stands upright, or with toward="outward" lies flat."""
        return cls._of(shapes.i_section(centre, depth, width, web, flange, toward), material, edges, arms)

    @classmethod
    def channel(
        cls,
        back: Point,
        depth: float,
        width: float,
        web: float,
        flange: float,
        material: Material,
        *,
        toward: str = "outward",
        edges: Edges = None,
        arms: Arms = None,
    ) -> "PlatedRing":
        """`back` is the middle of the web's centre line, and the flanges point `toward`."""
        return cls._of(shapes.channel(back, depth, width, web, flange, toward), material, edges, arms)

    @cached_property
    def _layout(self) -> Layout:
        layout = Layout(self.corners, self.walls, self.arms or {})
        if (plates := self.diaphragms) is not None:
            if not layout.cells():
                raise ModelError("PlatedRing: it has diaphragms but no closed cell; close it, or leave them out.")
            if plates.count * plates.thickness >= 2 * pi * min(layout.nodes)[0]:
                raise ModelError(f"PlatedRing: {plates.count} plates of {plates.thickness:g} fill the ring; use fewer.")
            # The plates hold the walls at nodes only, and a wall feels a plate over about half a bay.
            layout.divide(
                lambda span: max(pi * layout.line(span)[:, 0].mean() / plates.count, 4 * self.walls[span.wall][2])
            )
        return layout

    @cached_property
    def _shells(self) -> dict[Span, tuple[str, ConicalShell]]:
        """Each piece's name and shell. The inner face of a cell's outside wall looks into the cell."""
        found, layout = {}, self._layout
        for span, (left, right) in layout.regions().items():
            own = [other for other in layout.spans if other.wall == span.wall]
            shell = ConicalShell(
                layout.nodes[span.start], layout.nodes[span.end], self.walls[span.wall][2], self.material
            )
            if bool(left) != bool(right) and (shell.sense == 1) != bool(left):
                shell = replace(shell, flip_faces=True)
            found[span] = (f"{span.wall}.{own.index(span) + 1}" if len(own) > 1 else span.wall, shell)
        return found

    @cached_property
    def _fittings(self) -> dict[str, Fitting]:
        layout, E, found = self._layout, self.material.E, dict[str, Fitting]()
        lengths, walls = self.contour.lengths, self.contour.thickness
        slack = 1e-6 * E * float(lengths @ walls**3) / max(layout.nodes)[0] ** 3
        if (plates := self.diaphragms) is not None:
            cells, shells = layout.cells(), tuple(shell for _, shell in self._shells.values())
            for i, cell in enumerate(cells, 1):
                feet, material = tuple(layout.nodes[node] for node in cell), plates.material or self.material
                name = "diaphragms" if len(cells) == 1 else f"diaphragms {i}"
                found[name] = SmearedPlates(feet, material, slack, plates.count, plates.thickness, shells)
        for name, on in self._arm_feet().items():
            feet = tuple(dict.fromkeys(layout.nodes[node] for node in on))
            found[f"arm {name}"] = RigidArm(feet, self.material, slack, self.corners[name], 1e4 * E * walls.max())
        for name in found.keys() & self.walls.keys():
            raise ModelError(f"PlatedRing: the name {name!r} is taken; give that wall another.")
        return found

    def _arm_feet(self) -> dict[str, list[int]]:
        layout = self._layout
        found = {name: [node] for name, node in layout.feet.items() if layout.stands_off(self.corners[name], node)}
        for name, on in (self.arms or {}).items():
            if one_of(name, self.corners, "corner in PlatedRing: arms:") in layout.feet:
                raise ModelError(f"PlatedRing: a wall ends at {name!r}, so it needs no arm; leave it out of arms.")
            for foot in (foot for foot in on if foot not in layout.feet or foot in found):
                raise ModelError(f"PlatedRing: the arm of {name!r} stands on {foot!r}, which is on no wall; move it.")
            found[name] = [layout.feet[foot] for foot in on]
        return found

    @cached_property
    def parts(self) -> Mapping[str, Component | Compound]:
        pieces = {
            wall: [shell for span, (_, shell) in self._shells.items() if span.wall == wall] for wall in self.walls
        }
        return {
            **{wall: Chain(tuple(own)) if len(own) > 1 else own[0] for wall, own in pieces.items()},
            **self._fittings,
        }

    @cached_property
    def _meeting(self) -> dict[Point, list[str]]:
        """The edges at each node. A wall's pieces are joined already, so one of them stands for both."""
        found: dict[Point, dict[str, str]] = {node: {} for node in self._layout.nodes}
        for span, (name, shell) in self._shells.items():
            for edge, circle in shell.edges.items():
                found[circle].setdefault(span.wall, f"{name}.{edge}")
        for name, fitting in self._fittings.items():
            for i, foot in enumerate(fitting.feet, 1):
                found[foot][name] = f"{name}.{i}"
        return {node: list(edges.values()) for node, edges in found.items()}

    @property
    def joints(self) -> Sequence[Sequence[str]]:
        return [edges for edges in self._meeting.values() if len(edges) > 1]

    @cached_property
    def offers(self) -> Mapping[str, str]:
        nodes, feet, armed = self._layout.nodes, self._layout.feet, self._arm_feet()
        return {
            name: f"arm {name}.tip" if name in armed else self._meeting[nodes[feet[name]]][0] for name in self.corners
        }

    @cached_property
    def sides(self) -> Mapping[str, Sequence[tuple[str, int]]]:
        """The exposed face of each wall. Where no wall has their name, `inner`, `outer`, `bottom` and `top` are all
        that is seen from there."""
        found: dict[str, list[tuple[str, int]]] = {wall: [] for wall in self.walls}
        for span, (left, right) in self._layout.regions().items():
            found[span.wall].append((self._shells[span][0], -1 if bool(left) != bool(right) else 1))
        for side, way in DIRECTIONS.items():
            seen = [self._shells[span] for span in self._layout.seen_from(way)]
            if seen and side not in found:
                normals = [(name, shell.stations(np.zeros(1))) for name, shell in seen]
                found[side] = [
                    (name, -int(np.sign(way[0] * s.normal_r[0] + way[1] * s.normal_z[0]))) for name, s in normals
                ]
        return found

    @property
    def one_cell(self) -> bool:
        """Whether every wall lies between the cell and the open air, so that the ring has an inside."""
        return all(sorted(cells) == [0, 1] for cells in self._layout.regions().values())

    @cached_property
    def contour(self) -> Contour:
        """The pieces' centre lines, in the order of the positions."""
        lines = np.array([self._layout.line(span) for span in self._shells])
        names, senses = [span.wall for span in self._shells], np.array([s.sense for _, s in self._shells.values()])
        return Contour(lines[:, 0], lines[:, 1], np.array([self.walls[name][2] for name in names]), names, senses)

    def span(self, wall: str) -> tuple[float, float]:
        """The positions where a wall starts and ends."""
        own = np.flatnonzero(np.array(self.contour.names) == one_of(wall, self.walls, "wall"))
        return float(self.contour.nodes[own[0]]), float(self.contour.nodes[own[-1] + 1])

    def profile(self, values: Mapping[str, float | tuple[float, float]]) -> tuple[tuple[float, float], ...]:
        """Rows (position, value) for a load: a value or its two end values on the named walls, and zero elsewhere."""
        starts, ends, thickness = zip(
            *((self.corners[a], self.corners[b], t) for a, b, t in self.walls.values()), strict=True
        )
        return Contour(
            np.array(starts), np.array(ends), np.array(thickness), list(self.walls), np.ones(len(ends))
        ).profile(values)

    def cautions(self) -> Sequence[str]:
        size = max(dist(a, b) for a in self._layout.nodes for b in self._layout.nodes)
        name, (_, _, thickness) = max(self.walls.items(), key=lambda item: item[1][2])
        if 4 * thickness <= size * (1 + 1e-9):
            return ()
        text = (
            f"the wall {name!r} ({thickness:g}) is too thick for a section of plates: the limit is 1/4 of the "
            f"section's size ({size:.4g}). Use a RingGirder."
        )
        return [coded("thick-wall", text)]
