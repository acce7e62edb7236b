"""The ring as a curved beam (Krüger, section 8.3).

The centroid at radius a moves by u, w, φ, v: radial, axial, rotation, tangential. Its strains are

    ε = (m v + u)/a,   κ₂ = (m² - 1) u/a²,   κ₁ = (m² w/a - φ)/a,   τ = m (w/a - φ)/a,

and the fibre at (x, y) stretches by ε + (x κ₂ + y κ₁ + ω m τ/a) a/r, with ω the section's warping. For m ≥ 2
these invert in closed form: the ring is statically determinate.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from components.actions import Action, BodyAction, HeatAction
from components.contract import FACES, Fields, LoadTerms, coded
from components.errors import ModelError, not_negative, one_of, point, settle
from components.interior import Interior, Resolution
from components.kinematics import Array, Point, rigid_offset
from components.materials import Material, density_of, expansion_of
from components.rings.contour import Contour, Named, Ring, named
from components.rings.heat import HeatedSection
from components.rings.interior import girder_interior
from components.rings.open_sections import OpenSection
from components.rings.sections import BoxSection, GivenSection, Section

WIDEST = 0.3
"""The section's width over its radius, beyond which a solve warns."""
SOFTEST = 0.2
"""The `distortion` of an open section beyond which a solve warns."""

_SECTIONS = "a BoxSection, RectangleSection, ISection, TeeSection, AngleSection, ChannelSection or GivenSection"
_NO_EDGES: Named[Point] = Named()


@dataclass(frozen=True)
class RingGirder(Ring):
    """A ring whose section keeps its shape and has no shear strain. `centre` (r, z) is the section's centroid.

    `edges` names any circles (r, z) that are fixed to the section. Positions run anticlockwise round the section,
    from its inner bottom corner or its foot. `on_wall` places a section without its centroid.
    """

    centre: Point
    section: Section
    material: Material
    edges: Mapping[str, Point] = _NO_EDGES  # the default only hides the abstract property; it is refused

    def __post_init__(self) -> None:
        settle(self, centre=point(self.centre, "RingGirder: centre"))
        settle(self, edges=named(self.edges, "RingGirder: edges", '{"A": (r, z)}', point))
        if not isinstance(self.section, Section):
            raise ModelError(f"RingGirder: section is {self.section!r}; give {_SECTIONS}.")
        if not isinstance(self.material, Material):
            raise ModelError(f"RingGirder: material is {self.material!r}; give a Material.")
        if self._radii[0] <= 0:
            raise ModelError(
                f"RingGirder: the section reaches across the axis, to r = {self._radii[0]:g}; narrow it, or move "
                f"the centre {self.centre} outward."
            )

    @classmethod
    def on_wall(
        cls,
        at: Point,
        wall: float,
        section: Section,
        material: Material,
        sides: str | Sequence[str] = "foot",
        edges: Mapping[str, Point] | None = None,
    ) -> "RingGirder":
        """A ring welded to a wall of thickness `wall`, with the middle of the first of its `sides` over the point `at`
        of the wall's mid-surface.

        Each of `sides` becomes an edge of that name: in the wall's mid-surface if the side lies on the wall, and else
        in the side's middle. `edges` adds more.
        """
        what = "RingGirder.on_wall"
        place, gap = np.array(point(at, f"{what}: at")), not_negative(wall, f"{what}: wall") / 2
        if not isinstance(section, Section) or (contour := section.contour) is None:
            raise ModelError(f"{what}: section is {section!r}; give {_SECTIONS} with an outline.")
        names = [sides] if isinstance(sides, str) else sides
        if not isinstance(names, Sequence) or not names:
            raise ModelError(f"{what}: sides is {sides!r}; give one or more of {', '.join(contour.names)}.")
        chosen = [contour.names.index(one_of(name, contour.names, f"side in {what}:")) for name in names]
        middles = (contour.starts + contour.ends)[chosen] / 2
        away = contour.normals[chosen] * (-1 if contour.solid else 1)
        on_wall = (away @ away[0] > 0.999) & (np.abs((middles - middles[0]) @ away[0]) < 1e-9 * contour.lengths.max())
        # A box's contour is the centre line of its walls.
        arms = middles + on_wall[:, None] * away * (gap + (0 if contour.solid else contour.thickness[chosen[0]] / 2))
        own = {name: tuple(place + (arm - arms[0])) for name, arm in zip(names, arms, strict=True)}
        more = named(edges, f"{what}: edges", '{"A": (r, z)}', point) if edges else {}
        for name in own.keys() & more.keys():
            raise ModelError(f"{what}: {name!r} is both in sides and in edges; rename the edge.")
        return cls(tuple(place - arms[0]), section, material, {**own, **more})

    @cached_property
    def _radii(self) -> tuple[float, float]:
        """The smallest and largest radius of the section; without an outline, of a bar that is as stiff."""
        a, contour, known = self.centre[0], self.section.contour, self.section.properties
        if contour is None:
            half = (3 * known.inertia_2 / known.area) ** 0.5
            return a - half, a + half
        return a + contour.starts[:, 0].min(), a + contour.starts[:, 0].max()

    @cached_property
    def contour(self) -> Contour | None:
        own = self.section.contour
        return None if own is None else replace(own, starts=own.starts + self.centre, ends=own.ends + self.centre)

    @cached_property
    def _circles(self) -> Array:
        return np.array(list(self.edges.values()))

    @cached_property
    def _moments(self) -> Array:
        return self.section.moments(self.centre[0])

    def _law(self, harmonics: Array) -> Array:
        """Section forces per unit strain, (H, 4, 4)."""
        known, E = self.section.properties, self.material.E
        law = np.zeros((len(harmonics), 4, 4))
        law[:, 0, 0], law[:, 1:, 1:] = E * known.area, E * self._moments
        law[:, 3] *= harmonics[:, None] / self.centre[0]
        law[:, :, 3] *= harmonics[:, None] / self.centre[0]
        law[:, 3, 3] += self.material.G * known.torsion
        return law

    @cached_property
    def _constants(self) -> tuple[Array, Array]:
        """`_modes` at m = 0 and 1, where only two states of strain exist, and its second result at other m."""
        a, law = self.centre[0], self._law(np.arange(3))
        motions, compliance = np.zeros((2, 4, 4)), np.zeros((3, 4, 4))
        motions[0, 0, 0] = motions[1, 3, 0] = a
        motions[:, 2, 2] = -a
        for m, states in enumerate(np.array([[[1, -1 / a, 0, 0], [0, 0, 1, 0]], [[1, 0, 0, 0], [0, 0, 1, 1]]])):
            compliance[m] = states.T @ np.linalg.solve(a * states @ law[m] @ states.T, states)
        compliance[2] = np.linalg.inv(a * law[2])
        return motions, compliance

    def _modes(self, harmonics: Array) -> tuple[Array, Array]:
        """Motions of the centroid per unit strain, and strains per unit of the load that works on them."""
        a, (low_motions, compliances) = self.centre[0], self._constants
        m, low = np.maximum(harmonics, 2.0), harmonics < 2
        bend = a / (m * m - 1)
        motions = np.zeros((len(m), 4, 4))
        motions[:, 0, 1] = motions[:, 1, 2] = a * bend
        motions[:, 3, 1] = motions[:, 1, 3] = -a * bend / m
        motions[:, 3, 0], motions[:, 2, 2], motions[:, 2, 3] = a / m, bend, -m * bend
        motions[low] = low_motions[harmonics[low]]
        compliance = compliances[np.minimum(harmonics, 2)]
        if self.section.properties.warping:
            compliance[~low] = np.linalg.inv(a * self._law(m[~low]))
        return motions, compliance

    def _follow(self, harmonics: Array, circles: Array) -> Array:
        """Motions of circles (r, z) per motion of the centroid, (H, P, 4, 4)."""
        follow = rigid_offset(harmonics, self.centre, circles)
        if self.section.properties.warping:
            warp = np.outer(harmonics, self._levers(circles)[:, 2]) / self.centre[0]
            follow[..., 3, 1] += warp / self.centre[0]
            follow[..., 3, 2] -= warp
        return follow

    def _levers(self, circles: Array) -> Array:
        return self.section.levers(circles - self.centre)

    def flexibility(self, harmonics: Array) -> Array:
        harmonics = np.asarray(harmonics, int)
        motions, compliance = self._modes(harmonics)
        edges = self._follow(harmonics, self._circles).reshape(len(harmonics), -1, 4) @ motions
        return edges @ compliance @ edges.swapaxes(1, 2)

    def _gather(self, harmonics: Array, circles: Array, forces: Array) -> tuple[Array, Array]:
        """Of forces (H, P, 4, K): the load on the centroid (H, 4, K), and the moments of the tangential ones."""
        follow = self._follow(harmonics, circles).reshape(len(harmonics), -1, 4)
        load = follow.swapaxes(1, 2) @ forces.reshape(len(harmonics), follow.shape[1], -1)
        return load, self._levers(circles).T @ forces[:, :, 3]

    def fields(self, harmonics: Array, forces: Array, displacements: Array, at: Array) -> Fields:
        harmonics = np.asarray(harmonics, int)
        by_edge = forces.reshape(len(harmonics), len(self.edges), 4, -1)
        load, couples = self._gather(harmonics, self._circles, by_edge)
        motions, compliance = self._modes(harmonics)
        centroid = np.linalg.solve(self._follow(harmonics, self._circles[:1])[:, 0], displacements[:, :4])
        return self._state(harmonics, at, centroid, compliance @ (motions.swapaxes(1, 2) @ load), couples)

    def _state(self, harmonics: Array, at: Array, centroid: Array, strains: Array, couples: Array) -> Fields:
        """Fields from the centroid's motion and the elastic strains."""
        a, m, contour, material = self.centre[0], harmonics[:, None], self.contour, self.material
        stretch, M2, M1, torque = (self._law(harmonics) @ strains).swapaxes(0, 1)
        MT = torque - couples[:, 2] / a
        Q2, Q1 = (couples[:, 0] - m * M2) / a, (couples[:, 1] - m * M1 - MT) / a
        values = {"N": stretch - M2 / a, "M1": M1, "M2": M2, "MT": MT, "Q1": Q1, "Q2": Q2}
        resultants = {name: np.repeat(value[:, None], len(at), axis=1) for name, value in values.items()}
        circles = np.tile(self.centre, (len(at), 1)) if contour is None else contour.points(at)
        stresses = {}
        if contour is not None:
            side, known = contour.find(at)[0], self.section.properties
            free = material.G * known.torsion * strains[:, 3]
            unit = self.section.shear(circles - self.centre, contour.directions[side])
            half = contour.normals[side] * contour.thickness[side, None] * (0 if contour.solid else 0.5)
            law = np.zeros((len(FACES), len(at), 3, 8))
            law[:, :, 1, 0], law[:, :, 2, 4:] = material.E, contour.senses[side, None] * unit
            for own, depth in zip(law, (-1, 0, 1), strict=True):
                fibres = circles + depth * half
                own[:, 1, 1:4] = material.E * self._levers(fibres) * a / fibres[:, :1]
            causes = np.array([*strains.swapaxes(0, 1)[:3], strains[:, 3] * (m / a), Q2, Q1, free, MT - free])
            stresses = dict(zip(FACES, np.moveaxis(np.tensordot(law, causes, 1), 3, 1), strict=True))
        follow = self._follow(harmonics, circles).reshape(len(harmonics), -1, 4)
        moved = (follow @ centroid).reshape(len(harmonics), len(at), 4, -1)
        return Fields(moved, resultants, stresses, frozenset({"MT", "Q1", "Q2"}))

    def _circle_loads(self, harmonics: Array, action: Action) -> tuple[Array, Array]:
        """An action as forces per radian (H, Q, 4, 2) on Q circles."""
        if isinstance(action, BodyAction):
            points, areas = self.section.fibres
            circles, forces = points + self.centre, np.zeros((len(harmonics), len(areas), 4, 2))
            mass = density_of(self.material) * areas * circles[:, 0]
            forces[:, :, [0, 1, 3]] = mass[:, None, None] * action.acceleration(harmonics, circles[:, 0])
            return circles, forces
        contour = self._drawn()
        if contour.solid:
            contour.refuse_even_pressure(action, "act all round its solid section")
        at, forces = contour.circle_loads(action, harmonics)
        return contour.points(at), forces

    def load_terms(self, harmonics: Array, actions: Sequence[Action]) -> LoadTerms:
        harmonics = np.asarray(harmonics, int)
        count, columns, a = len(harmonics), 2 * len(actions), self.centre[0]
        load, free, couples = (np.zeros((count, rows, columns)) for rows in (4, 4, 3))
        heated: list[tuple[HeatedSection, Array]] = []
        for i, action in enumerate(actions):
            pair = slice(2 * i, 2 * i + 2)
            if isinstance(action, HeatAction):
                section, size = HeatedSection.of(self.section, a, action), np.zeros((count, 1, columns))
                size[:, 0, pair] = expansion_of(self.material)[0] * action.around.series(harmonics)
                free += section.strains[:, None] * size
                heated.append((section, size))
            else:
                load[..., pair], couples[..., pair] = self._gather(harmonics, *self._circle_loads(harmonics, action))
        # The first edge holds the whole load, which leaves only shear forces in the ring.
        follow, forces = self._follow(harmonics, self._circles), np.zeros((count, len(self.edges), 4, columns))
        forces[:, 0] = np.linalg.solve(follow[:, 0].swapaxes(1, 2), load)
        couples -= self._levers(self._circles).T @ forces[:, :, 3]
        motions, compliance = self._modes(harmonics)
        taken = np.where(harmonics[:, None, None] < 2, a * compliance @ self._law(harmonics) @ free, free)
        centroid = motions @ taken
        moved = follow @ centroid[:, None]
        for section, size in heated:
            moved += section.growth(self._circles - self.centre)[..., None] * size[:, None]

        def fields(at: Array, mix: Array) -> Fields:
            state = self._state(harmonics, at, centroid @ mix, (taken - free) @ mix, couples @ mix)
            for section, size in heated:
                if section.contour is None:
                    continue
                state.displacements[:] += section.growth(section.contour.points(at))[..., None] * (size @ mix)[:, None]
                for stress in state.stresses.values():
                    stress[:, :, 1] += self.material.E * section.locked(at)[:, None] * (size @ mix)
            return state

        breaks = {x for action in actions for x in action.breaks(self.contour.stations)} if self.contour else set()
        shape = (count, -1, columns)
        return LoadTerms(forces.reshape(shape), moved.reshape(shape), fields, sorted(breaks))

    def interior(self, resolution: Resolution) -> Interior:
        return girder_interior(
            self.centre, self.section, self.material, self._circles, self.contour, self._law, self._follow
        )

    def outline(self) -> Sequence[Array]:
        if self.contour is None:
            return ()
        return [self.contour.starts] if self.contour.solid else self.contour.strips()

    def notes(self, harmonics: Array) -> Sequence[str]:
        known, material = self.section.properties, self.material
        # Shear over bending deflection is m² times this, with half the area in shear.
        share = 2 * material.E * max(known.inertia_1, known.inertia_2) / (material.G * known.area * self.centre[0] ** 2)
        first = max(2, int(np.ceil((0.05 / share) ** 0.5)))
        found = []
        if isinstance(self.section, OpenSection):
            text = (
                f"the stresses of its {type(self.section).__name__} leave out the bending of the legs under a load "
                "that acts across them. Check that by hand, or build the ring from shells."
            )
            found.append(coded("beam-ring", text))
        if np.max(harmonics) < first:
            return found
        text = (
            f"a RingGirder has no shear strain, which would add over 5 % to its deflection from m = {first} on. Under "
            "pads or point loads a deep ring is then too stiff, and stresses in and beside it can be a third too low. "
            "Compare with a PlatedRing."
        )
        return [*found, coded("beam-ring", text)]

    def cautions(self, harmonics: Array) -> Sequence[str]:
        found: list[str] = []
        section = self.section
        ratio = (self._radii[1] - self._radii[0]) / self.centre[0]
        if ratio > WIDEST * (1 + 1e-9):
            found.append(
                coded(
                    "beam-ring",
                    f"its section is too wide for beam theory: the width is {ratio:.3g} of the radius, and the limit "
                    f"is {WIDEST:g}. Use a PlatedRing.",
                )
            )
        if isinstance(section, BoxSection) and 4 * section.wall > min(section.width, section.height):
            found.append(
                coded(
                    "thick-wall",
                    f"its wall ({section.wall:g}) is too thick for Bredt's torsion: the limit is 1/4 of the box's "
                    "smaller side. Give its properties in a GivenSection.",
                )
            )
        if (
            isinstance(section, OpenSection)
            and (soft := section.distortion(self.centre[0], self.material.nu)) > SOFTEST
        ):
            text = (
                f"its {type(section).__name__} does not keep its shape: a moment bends a leg {soft:.2g} times as far "
                f"as it turns the ring, and the limit is {SOFTEST:g}. The ring is then too stiff, above all where it "
                "is twisted. Build it from shells."
            )
            found.append(coded("beam-ring", text))
        if isinstance(section, GivenSection) and section.outline and not section.torsion_modulus and np.any(harmonics):
            found.append("its shear stresses leave out torsion; give the section a torsion_modulus.")
        return found
