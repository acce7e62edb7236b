"""The model that a user builds: parts, what connects them, and load cases."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from math import dist
from types import MappingProxyType
from typing import Any, NamedTuple, Self, TypeVar

import networkx as nx

from assembly.loads.base import Load
from assembly.model.allowables import CRITERIA, LIMITS, Allowable, Judged, checked
from assembly.model.beds import Bed
from assembly.model.buckling import BucklingCheck, ByPart, Strength
from assembly.model.compounds import Aliased, Part, Unfolded
from assembly.model.connections import Brackets, Joint, Links, Pads, PointConnection, Springs, Support
from assembly.model.findings import CODES, Finding
from assembly.model.footprints import Lugs, Saddle, patches
from assembly.model.graph import joint_graph
from assembly.model.limits import MAX_PARTS, within
from assembly.model.masses import LumpedMass
from assembly.model.source import Source
from assembly.model.stacks import as_meant, wall_at
from assembly.model.targets import targets
from assembly.model.units import Units
from assembly.model.vibration import VibrationCheck
from components.check import edge_points
from components.compound import Compound
from components.contract import Component
from components.errors import ModelError, blamed, flag, number, one_of
from components.kinematics import Point

T = TypeVar("T")
M = TypeVar("M", bound="Model")
_ONE_CIRCLE = 2e-6  # of the radius: six figures typed from a drawing still meet


def _new_name(name: Any, taken: Iterable[str], what: str) -> str:
    if not isinstance(name, str) or not name.strip():
        raise ModelError(f"The name of a {what} is {name!r}; give some text.")
    if name in taken:
        raise ModelError(f"The name {name!r} is repeated; give the {what} a name of its own.")
    return name


class Stated(NamedTuple):
    """A model in the user's own names, with its compounds whole. A replaced member follows its compound."""

    parts: Mapping[str, Part]
    joints: Sequence[Joint]
    supports: Sequence[Support]
    point_connections: Sequence[PointConnection]
    cases: Mapping[str, Sequence[Load]]
    masses: Sequence[LumpedMass] = ()


class Model:
    """All of an `Assembly` that a user states."""

    def __init__(self, title: str = "", units: Units | None = None) -> None:
        if units is not None and not isinstance(units, Units):
            raise ModelError(f"The units are {units!r}; give them as Units(length='mm', force='N').")
        self.title = title
        self.revision = ""
        """The report prints it."""
        self.units = units
        self.allowables: dict[str, float | Mapping[str, float]] = {}
        """`membrane` and `total`, as for `Solution.utilisation`. They judge every case, unless `judge` names some."""
        self._judged: tuple[Judged, ...] = ()
        self.buckling: BucklingCheck | None = None
        """Set by `check_buckling`. With None, a solve only screens for buckling."""
        self.vibration: VibrationCheck | None = None
        """Set by `check_vibration`."""
        self.doubts: tuple[Finding, ...] = ()
        """What was doubtful in the file that the model was read from. Its solutions list these too."""
        self.source: Source | None = None
        """The file that the model was read from."""
        self.materials: dict[str, Any] = {}
        """Materials by name. A saved file uses these names."""
        self._accepted: tuple[str, ...] = ()
        self._stated: dict[str, Part] = {}
        self._unfolded = Unfolded()
        self._resolved: dict[int, tuple[Any, Any]] = {}
        self._edges: dict[str, Point] = {}
        self._joints: list[Joint] = []
        self._joined = nx.utils.UnionFind()
        self._supports: dict[str, list[Support]] = {}
        self._beds: dict[str, Bed] = {}
        self._points: dict[str, PointConnection] = {}
        self._footprints: dict[str, Lugs | Saddle] = {}
        self._masses: list[LumpedMass] = []
        self._cases: dict[str, tuple[Load, ...]] = {}
        self._combinations: dict[str, tuple[tuple[str, float], ...]] = {}

    @property
    def parts(self) -> Mapping[str, Component]:
        """Lists the parts of compounds, as "ring.top", in their place. A compound can still be looked up."""
        return Aliased(self._parts, self.compounds) if self.compounds else MappingProxyType(self._parts)

    @property
    def _parts(self) -> dict[str, Component]:
        return self._unfolded.parts

    @property
    def compounds(self) -> Mapping[str, Compound]:
        """Those within others too."""
        return MappingProxyType(self._unfolded.compounds)

    @property
    def unfolded(self) -> Unfolded:
        """For reading only."""
        return self._unfolded

    @property
    def stated(self) -> Stated:
        supports = tuple(support for group in self._supports.values() for support in group)
        return Stated(
            dict(self._stated),
            tuple(self._joints),
            supports,
            tuple(self._points.values()),
            dict(self._cases),
            tuple(self._masses),
        )

    def material_name(self, material: Any) -> str | None:
        """Its name in `materials`. Two grades may have the same values, so the very object counts first."""
        same = [name for name, item in self.materials.items() if item is material]
        return next(iter(same or (name for name, item in self.materials.items() if item == material)), None)

    def members(self, *names: str) -> list[str]:
        """The parts that these names of parts and compounds stand for."""
        known = (one_of(name, self.parts, "part") for name in names)
        return [member for name in known for member in self._unfolded.members.get(name, (name,))]

    @property
    def edges(self) -> Mapping[str, Point]:
        """The circle (r, z) of every "part.edge". Those that compounds offer can be looked up too."""
        offered = {name: self._edges[edge] for name, edge in self._unfolded.offered.items()}
        return Aliased(self._edges, offered) if offered else MappingProxyType(self._edges)

    @property
    def joints(self) -> Sequence[Joint]:
        """The user's, then those within compounds. Here and below, all edges are those of `parts`."""
        within = (self._unfolded.joints.get(name, ()) for name in self._stated if not self._is_member(name))
        return (*self._on_parts(self._joints), *(joint for joints in within for joint in joints))

    @property
    def supports(self) -> Sequence[Support]:
        return self._on_parts(support for group in self._supports.values() for support in group)

    @property
    def beds(self) -> Sequence[Bed]:
        return tuple(self._beds.values())

    @property
    def point_connections(self) -> Sequence[PointConnection]:
        """The sets of pads, links and brackets."""
        return self._on_parts(self._points.values())

    @property
    def footprints(self) -> Sequence[Lugs | Saddle]:
        """The sets of lugs, and the saddles."""
        return tuple(self._footprints.values())

    @property
    def masses(self) -> Sequence[LumpedMass]:
        return self._on_parts(self._masses)

    @property
    def cases(self) -> Mapping[str, Sequence[Load]]:
        if not self._unfolded.offered:
            return MappingProxyType(self._cases)
        return MappingProxyType({case: self._on_parts(loads) for case, loads in self._cases.items()})

    @property
    def combinations(self) -> Mapping[str, Mapping[str, float]]:
        return MappingProxyType({name: dict(factors) for name, factors in self._combinations.items()})

    @property
    def accepted(self) -> tuple[str, ...]:
        """The codes given to `accept`."""
        return self._accepted

    @property
    def judged(self) -> Sequence[Judged]:
        """What was given to `judge`."""
        return self._judged

    @property
    def graph(self) -> nx.MultiGraph:
        """Parts, joints, sets of links and the ground as a networkx graph. Changing it does not change the model."""
        return joint_graph(self._parts, self.joints, self.supports, self.point_connections, self.beds, self.footprints)

    def add(self, name: str, part: Component | Compound) -> None:
        """Add a part. Its edges are then called "name.edge", and the parts of a compound "name.part"."""
        _new_name(name, self.parts, "part")
        if self._is_member(name):
            raise ModelError(f"The name {name!r} lies within a compound; give the part a name of its own.")
        self._take(name, part, {})
        self._stated[name] = part

    def replace(self, name: str, part: Component | Compound) -> None:
        """Put another part with the same edge names in the place of one. The other parts are not computed again.

        Either may be a compound, and `name` may be that of a compound's member.
        """
        old = self.parts[one_of(name, self.parts, "part")]
        twin = Model()
        twin._take(name, part, {})
        if list(part.edges) != list(old.edges):
            raise ModelError(f"Part {name!r} has the edges {list(old.edges)}; its replacement has {list(part.edges)}.")
        if isinstance(part, Compound) or name in self.compounds or self._is_member(name):
            self._unfold_again(name, part)
            return
        edges = self._edges | twin._edges
        for joint in self._on_parts(self._joints):
            _check_circle(joint, edges)
        if name in self._beds:
            self._beds[name].under({name: part})
        patches(self.footprints, {**self._parts, name: part})
        self._edges.update(twin._edges)
        self._parts[name] = self._stated[name] = part

    def join(self, *edges: str, release: Sequence[str] | str = (), eccentric: bool = False) -> None:
        """Join edges on one circle, in all directions but those in `release`.

        An `eccentric` joint ties edges on different circles by rigid arms, as in a lap or a step flush on one face;
        its releases act at the later edges. To release only some edges of a joint, join them in a second call.
        """
        joint = Joint(tuple(known_edge(self, edge) for edge in edges), release, eccentric)
        self._tie(joint)
        self._joints.append(joint)
        self._resolved = {}  # a nozzle that is joined to something loses its cap

    def support(self, edge: str, hold: Sequence[str] | str | None = None, *, springs: Springs | None = None) -> None:
        """Hold an edge all the way round: rigidly in `hold`, and on `springs` {direction: stiffness per unit length}.

        With neither, all four directions are held rigidly.
        """
        support = Support(known_edge(self, edge), hold, springs)
        edge = self._unfolded.offered.get(edge, edge)
        for earlier in self._supports.get(edge, ()):
            if both := [direction for direction in support.hold if direction in earlier.hold]:
                raise ModelError(f"The support of {edge!r} in {both} is repeated; hold each direction once.")
        self._supports[edge] = [*self._supports.get(edge, ()), support]

    def bed(
        self, part: str | Sequence[str], modulus: float, *, only: str | None = None, face: str | None = None
    ) -> None:
        """Put shells or rigid plates on springs normal to the wall; `modulus` is the pressure per unit of settlement.

        The soil lies under a floor, round a wall and on a roof, or else on the `face` "inner" or "outer". With
        only="compression" the part may lift off under axisymmetric load. A bed has no friction.
        """
        beds: dict[str, Bed] = {}
        for name in self.members(*part if isinstance(part, list | tuple) and part else [part]):
            bed = Bed(one_of(name, self._parts, "part"), modulus, only, face)
            if bed.part in self._beds or bed.part in beds:
                raise ModelError(f"The bed of {name!r} is repeated; give each part one bed.")
            bed.under({bed.part: self._parts[bed.part]})
            beds[bed.part] = bed
        self._beds.update(beds)

    def support_points(
        self,
        edge: str,
        angles: Sequence[float],
        width: float,
        hold: Sequence[str] | str | None = None,
        *,
        springs: Springs | None = None,
        only: str | None = None,
        gap: float = 0.0,
        side: int = -1,
        preload: float = 0.0,
        name: str | None = None,
    ) -> None:
        """Pads at `angles`, each `width` degrees wide and holding the mean motion over that width.

        `hold` and `springs` (per pad) work as in `support`, and also take "x", "y" and "z". `only` is "compression"
        or "tension", and acts after a `gap` has closed. It applies to the one held direction, or else to the axial
        one. The ground lies on the `side` -1 of that direction (below, inside) or on the side 1 (above, outside).
        A `Settlement` load moves pads. `preload` is the tension of each, in the same direction, once tightened.
        """
        name = self._point_name(name, f"{known_edge(self, edge)} pads")
        self._points[name] = Pads(name, edge, angles, width, hold, springs, only, gap, side, preload)

    def link(
        self,
        first: str,
        second: str,
        angles: Sequence[float],
        width: float,
        direction: Sequence[float] | None = None,
        *,
        skew: float = 0.0,
        stiffness: float | None = None,
        only: str | None = None,
        gap: float = 0.0,
        preload: float = 0.0,
        name: str | None = None,
    ) -> None:
        """Pin-ended links from the edge `first` at `angles` to the edge `second`, `skew` degrees further round.

        With a `direction` (radial, axial, tangential) a link leaves the first edge that way, and a rigid arm on the
        second edge takes its other end. Links are rigid without a `stiffness`; `only` and `gap` are as for pads.
        Tension is positive. `preload` is the force in each while no load acts; every case and combination has it once.
        """
        name = self._point_name(name, self._pair(first, second, "links"))
        links = Links(name, first, second, angles, width, direction, skew, stiffness, only, gap, preload)
        a, b = self.edges[first], self.edges[second]
        if direction is None and not links.skew % 360 and dist(a, b) <= _ONE_CIRCLE * a[0]:
            raise ModelError(f"{name!r}: both ends are at {a}, so the links have no direction; give one.")
        self._points[name] = links

    def bracket(
        self,
        first: str,
        second: str,
        angles: Sequence[float],
        width: float,
        hold: Sequence[str] | str | None = None,
        *,
        springs: Springs | None = None,
        preload: float = 0.0,
        name: str | None = None,
    ) -> None:
        """Rigid arms on the edge `second` that reach to the edge `first` at `angles`, and are held there as pads are.

        The reported forces are those on the arm. A `preload` draws the two edges together.
        """
        name = self._point_name(name, self._pair(first, second, "brackets"))
        brackets = Brackets(name, first, second, angles, width, hold, springs, preload)
        brackets.pull(self._edges)
        self._points[name] = brackets

    def lug(
        self,
        part: str,
        angles: Sequence[float],
        *,
        height: float,
        arm: float,
        at: float | None = None,
        z: float | None = None,
        width_length: float | None = None,
        width_degrees: float | None = None,
        drop: float = 0.0,
        hold: Sequence[str] | str | None = None,
        springs: Springs | None = None,
        only: str | None = None,
        gap: float = 0.0,
        name: str | None = None,
    ) -> None:
        """Rigid brackets welded to a shell at `angles`, each centred on the position `at` or the height `z`.

        The footprint is `height` long on the meridian, and `width_length` or `width_degrees` wide. The foot lies `arm`
        further out than the wall's face and `drop` below the middle. It is held axially and tangentially, unless
        `hold` or `springs` name others of the four directions, "about_radial" and "about_axial". With
        only="compression" it can lift off.
        """
        name = self._point_name(name, f"{part} lugs")
        place: dict[str, Any] = {"at": at, "z": z, "width_length": width_length, "width_degrees": width_degrees}
        foot: dict[str, Any] = {"arm": arm, "drop": drop, "hold": hold, "springs": springs, "only": only, "gap": gap}
        self._add_footprint(Lugs(name=name, part=part, angles=angles, height=height, **place | foot))

    def saddle(
        self,
        part: str,
        *,
        beta: float,
        length: float,
        at: float | None = None,
        z: float | None = None,
        width_length: float | None = None,
        width_degrees: float | None = None,
        welded: bool = True,
        sliding: bool = False,
        arm: float = 0.0,
        hold: Sequence[str] | str | None = None,
        springs: Springs | None = None,
        name: str | None = None,
    ) -> None:
        """A rigid cradle centred on the angle `beta`, `length` long on the meridian. The rest is as for `lug`.

        Unless it is `welded`, it only presses on the wall, without friction. Its foot is held in all six directions,
        or if it is loose or `sliding` in all but the axial one.
        """
        name = self._point_name(name, f"{part} saddle")
        place: dict[str, Any] = {"at": at, "z": z, "width_length": width_length, "width_degrees": width_degrees}
        foot: dict[str, Any] = {"arm": arm, "sliding": sliding, "hold": hold, "springs": springs}
        self._add_footprint(Saddle(name=name, part=part, beta=beta, length=length, welded=welded, **place | foot))

    def _add_footprint(self, item: Lugs | Saddle) -> None:
        item = replace(item, part=wall_at(self._unfolded, item.part, item.z))
        patches([*self.footprints, item], self._parts)
        self._footprints[item.name] = item

    def mass(self, edge: str, mass: float) -> None:
        """Spread a mass evenly round an edge, as of a platform or a tray. It has no stiffness.

        It vibrates with the vessel, and `Weight`, `Spin` and `Earthquake` act on it as on the edge's part.
        """
        self._masses.append(LumpedMass(known_edge(self, edge), mass))

    def load(self, case: str, *loads: Load) -> None:
        """Add loads to a case, new or not."""
        _new_name(case, self._combinations, "load case")
        if not loads:
            raise ModelError(f"The case {case!r} was given no load; name at least one.")
        for load in loads:
            if not isinstance(load, Load):
                raise ModelError(f"The case {case!r} was given {load!r:.80}, which is no load; give each one singly.")
            for edge in load.edges:
                known_edge(self, edge)
            targets(self._unfolded, as_meant(self._unfolded, load).parts, walls_only=False)
        self._cases[case] = (*self._cases.get(case, ()), *loads)

    def combine(self, name: str, factors: Mapping[str, float]) -> None:
        """A combination: the sum of cases times their factors. Every report takes its name as a `case`."""
        _new_name(name, [*self._cases, *self._combinations], "combination")
        if not isinstance(factors, Mapping) or not factors:
            raise ModelError(f"The combination {name!r} is {factors!r}; give {{case: factor}}.")
        self._combinations[name] = tuple(
            (one_of(case, self._cases, "load case"), number(factor, f"The factor of {case!r} in {name!r}"))
            for case, factor in factors.items()
        )

    def check_buckling(
        self,
        yield_stress: ByPart,
        fabrication: str | Mapping[str, str] | None = None,
        *,
        cases: Sequence[str] | str | None = None,
        fixed: str | None = None,
        each_part: bool = True,
        **curve: ByPart | None,
    ) -> None:
        """Make every solve find the buckling resistance of these cases, or of all. `Solution.buckling()` gives it.

        `fixed` is as for `buckle`, and the rest as for `Buckling.resistance`.
        """
        names = None if cases is None else tuple(cases) if isinstance(cases, list | tuple) else (cases,)
        if names == ():
            raise ModelError("The buckling check has no cases; name some, or leave the list out to check all.")
        for key in curve:
            one_of(key, ("alpha", "beta", "eta", "lambda_0", "gamma_M"), "parameter of the curve")
        check = BucklingCheck(Strength(yield_stress, fabrication, **curve), names, fixed, flag(each_part, "each_part"))
        check.covered([*self._cases, *self._combinations])
        check.strength.verify(self._unfolded, ())
        self.buckling = check

    def check_vibration(
        self,
        count: int = 6,
        *,
        prestress: str | None = None,
        contents: str | None = None,
        harmonics: Sequence[int] | None = None,
        least: float | None = None,
        avoid: Sequence[float] | None = None,
    ) -> None:
        """Make every solve find natural frequencies, as `vibrate` does. `Solution.vibration` gives them.

        The verdict fails if one is below `least`, or within the band `avoid`, (from, to).
        """
        check = VibrationCheck(count, prestress, contents, harmonics, least, avoid)
        check.verify([*self._cases, *self._combinations])
        self.vibration = check

    def judge(
        self,
        cases: str | Sequence[str],
        *,
        membrane: Allowable = None,
        local: Allowable = None,
        total: Allowable = None,
        secondary: Allowable = None,
        criterion: str = "von_mises",
    ) -> None:
        """Hold cases or combinations to allowable stresses. Those that no call names are then not judged.

        Without heat: `membrane` limits the general membrane stress, `local` the local one and a ring's bending, and
        `total` membrane plus bending. `secondary`, or else `total`, limits the stress with heat. Each is one number,
        or {part, compound or material: number}. `membrane` and `total` default to those of `allowables`.
        """
        names = tuple(cases) if isinstance(cases, list | tuple) and cases else (cases,)
        known = tuple(one_of(name, [*self._cases, *self._combinations], "case") for name in names)
        every = [*(name for item in self._judged for name in item.cases), *known]
        for name in (name for name in known if every.count(name) > 1):
            raise ModelError(f"The case {name!r} is judged twice; give all its allowables at once.")
        given = zip(LIMITS, (membrane, local, total, secondary), strict=True)
        limits = {kind: checked(limit, kind, self._unfolded) for kind, limit in given if limit is not None}
        self._judged += (Judged(known, limits, one_of(criterion, CRITERIA, "criterion")),)

    def accept(self, *codes: str) -> None:
        """Say that you have read the findings with these codes. They no longer warn, and are listed as accepted."""
        known = [one_of(code, CODES, "code of a finding") for code in codes]
        self._accepted = tuple(dict.fromkeys([*self._accepted, *known]))

    def copy(self) -> Self:
        """A model that can be changed without changing this one. Parts and loads are shared."""
        twin = copy(self)
        vars(twin).update({name: copy(value) for name, value in vars(self).items()})
        twin._unfolded = self._unfolded.copy()
        twin._joined.parents, twin._joined.weights = dict(self._joined.parents), dict(self._joined.weights)
        return twin

    def expanded(self, case: str, load: Load) -> Any:
        """What a load comes to that needs an analysis of its own, as a `Placed`. An `Assembly` knows those."""
        raise ModelError(f"The case {case!r} has a {type(load).__name__}, which is no known load.")

    def unloaded(self) -> Self:
        """A copy without the cases and combinations."""
        twin = self.copy()
        twin._cases, twin._combinations = {}, {}
        return twin

    def __repr__(self) -> str:
        return f"<Assembly of {len(self._parts)} parts, {len(self._joints)} joints and {len(self._cases)} load cases>"

    def _is_member(self, name: str) -> bool:
        return any(name.startswith(f"{compound}.") for compound in self._unfolded.compounds)

    def _on_parts(self, items: Iterable[T]) -> tuple[T, ...]:
        """Each item is resolved once, since the analyses tell connections and loads apart by identity."""
        if not self._unfolded.offered:
            return tuple(items)
        known = self._resolved
        return tuple((known.get(id(x)) or known.setdefault(id(x), (x, self._resolve(x))))[1] for x in items)

    def _resolve(self, item: T) -> T:
        joined = {self._unfolded.offered.get(edge, edge) for joint in self._joints for edge in joint.edges}
        return as_meant(self._unfolded, self._unfolded.resolved(item), joined)

    def _take(self, name: str, part: Part, replaced: Mapping[str, Part]) -> None:
        new = Unfolded()
        new.take(name, part, replaced)
        for taken in (other for other in (self.parts if new.compounds else ()) if other.startswith(f"{name}.")):
            raise ModelError(f"The name {taken!r} would lie within the compound {name!r}; rename one of them.")
        count = len(self._parts) + len(new.parts)
        within(count, MAX_PARTS, "The number of parts", "merge parts; a shell needs no subdividing")
        alone = Model() if new.compounds else self
        for edges in [_named_edges(*item) for item in new.parts.items()]:
            alone._edges.update(edges)
        for joint in new.joints.get(name, ()):  # a fault shows before this model has changed
            alone._tie(joint)
        self._edges.update(alone._edges if new.compounds else ())
        for joint in new.joints.get(name, ()):
            self._joined.union(*joint.edges)
        self._unfolded |= new

    def _tie(self, joint: Joint) -> None:
        _check_circle(joint, self.edges)
        edges = self._unfolded.resolved(joint).edges
        if len({self._joined[edge] for edge in edges}) < len(edges):
            raise ModelError(f"The joint {joint.name} is repeated: some of these edges are joined already; drop them.")
        self._joined.union(*edges)

    def _unfold_again(self, name: str, part: Part) -> None:
        """The replacement may have other members, so all that names them is checked anew."""
        stated, twin = self.stated, Model()
        gone = f"{name}." if name in self.compounds else None
        twin._stated = {k: v for k, v in stated.parts.items() if not (gone and k.startswith(gone))} | {name: part}
        for key, item in twin._stated.items():
            if not twin._is_member(key):
                twin._take(key, item, twin._stated)
        with blamed(f"Part {name!r} cannot be replaced"):
            for joint in stated.joints:
                twin.join(*joint.edges, release=joint.release, eccentric=joint.eccentric)
            for support in stated.supports:
                twin.support(support.edge, support.hold, springs=support.springs)
            for edge in (edge for item in stated.point_connections for edge in item.edges):
                known_edge(twin, edge)
            for lumped in stated.masses:
                known_edge(twin, lumped.edge)
            for bed in self.beds:
                twin.bed(bed.part, bed.modulus, only=bed.only, face=bed.face)
            patches(self.footprints, twin._parts)
            for case, loads in stated.cases.items():
                twin.load(case, *loads)
        self._stated, self._unfolded, self._edges = twin._stated, twin._unfolded, twin._edges
        self._joined, self._supports, self._resolved = twin._joined, twin._supports, {}

    def _pair(self, first: str, second: str, kind: str) -> str:
        if known_edge(self, first) == known_edge(self, second):
            raise ModelError(f"The {kind} run from {first!r} to the same edge; give two edges.")
        return f"{first} - {second} {kind}"

    def _point_name(self, name: str | None, default: str) -> str:
        taken = [*self._points, *self._footprints]
        if name is not None:
            return _new_name(name, taken, "set of points")
        candidates = (default if n == 1 else f"{default} {n}" for n in range(1, len(taken) + 2))
        return next(candidate for candidate in candidates if candidate not in taken)


def narrowed(model: M, names: Sequence[str]) -> M:
    """The model with just these cases and combinations, and the cases that those need. No names stand for all."""
    if not names:
        return model
    wanted = {one_of(name, [*model.cases, *model.combinations], "case") for name in names}
    wanted.update(*(factors for name, factors in model.combinations.items() if name in wanted))
    wanted.update([getattr(load, "contents", None) or case for case in wanted for load in model.cases.get(case, ())])
    wanted.update(*(factors for name, factors in model.combinations.items() if name in wanted))  # of contents
    twin = model.copy()
    twin._cases = {name: loads for name, loads in twin._cases.items() if name in wanted}
    twin._combinations = {name: factors for name, factors in twin._combinations.items() if name in wanted}
    return twin


def known_edge(model: Model, edge: Any) -> str:
    """Refuses an unknown edge, with those of its own part as the choice."""
    if isinstance(edge, str) and edge in model.edges:
        return edge
    part = str(edge).rpartition(".")[0] or str(edge)
    if part in model.parts:
        return one_of(edge, [f"{part}.{name}" for name in model.parts[part].edges], "edge")
    return one_of(edge, model.edges, "edge")


def _named_edges(name: str, part: Component) -> dict[str, Point]:
    try:
        points = edge_points(part).tolist()
    except ModelError as error:
        raise ModelError(f"Part {name!r}: {error}") from error
    return {f"{name}.{edge}": (r, z) for edge, (r, z) in zip(part.edges, points, strict=True)}


def _check_circle(joint: Joint, edges: Mapping[str, Point]) -> None:
    first, *others = joint.edges
    for other in () if joint.eccentric else others:
        if dist(edges[first], edges[other]) > _ONE_CIRCLE * edges[first][0]:
            raise ModelError(
                f"The edges {first!r} at {edges[first]} and {other!r} at {edges[other]} are not on one circle; "
                "move one, or join them with eccentric=True."
            )
