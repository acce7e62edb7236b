"""The members of a `Stack`. They hold a drawing's sizes, and do not know where they stand."""

from dataclasses import KW_ONLY, dataclass
from math import radians

from components.errors import ModelError, flag, not_negative, number, one_of, positive, settle
from components.materials import Material
from components.stack.sizes import Round, check_sizes, choose, given, shape_named, slope_angle

BARS = ("flat bar", "angle", "tee")
_CONE = ("slope", "half_angle", "length")


class Member:
    """Anything that a stack takes."""


@dataclass(frozen=True)
class Plate(Member):
    """`thickness` is that of the new plate. `material` and `corrosion` are the stack's, unless given here."""

    thickness: float
    _: KW_ONLY
    material: Material | None = None
    corrosion: float | None = None

    def _check_plate(self, *sizes: str) -> None:
        kind = type(self).__name__
        settle(self, thickness=positive(self.thickness, f"{kind}: thickness"))
        check_sizes(self, *sizes)
        if self.corrosion is not None:
            settle(self, corrosion=not_negative(self.corrosion, f"{kind}: corrosion"))
        if not isinstance(self.material, Material | None):
            raise ModelError(f"{kind}: material is {self.material!r:.60}; give a Material.")


@dataclass(frozen=True, kw_only=True)
class Sloped(Plate):
    """A cone has a `slope` from the horizontal, a `half_angle` from the axis, or a `length` along the axis."""

    slope: float | str | None = None
    half_angle: float | None = None
    length: float | None = None

    def _check_cone(self, *others: str, needed: bool = True) -> None:
        choose(self, *_CONE, *others, needed=needed)
        self._check_plate("half_angle", "length", *others)
        if (self.half_angle or 0) >= 90:
            raise ModelError(f"{type(self).__name__}: half_angle is {self.half_angle:g}°; give less than 90°.")
        _ = self.angle

    @property
    def angle(self) -> float | None:
        """From the axis, in radians."""
        if self.slope is not None:
            return radians(90 - slope_angle(self.slope, f"{type(self).__name__}: slope"))
        return self.half_angle and radians(self.half_angle)


@dataclass(frozen=True, kw_only=True)
class Strake(Round, Plate):
    """A cylinder of a `length`, or up to the height `top`. A diameter given here holds from here on."""

    length: float | None = None
    top: float | None = None

    def __post_init__(self) -> None:
        choose(self, "length", "top")
        self._check_plate("length")
        self._check_diameter()
        if self.top is not None:
            settle(self, top=number(self.top, "Strake: top"))


@dataclass(frozen=True, kw_only=True)
class Reducer(Round, Sloped):
    """A cone to the diameter at its top, smaller or larger. Its knuckles' radii are those inside each bend."""

    large_knuckle: float | None = None
    small_knuckle: float | None = None

    def __post_init__(self) -> None:
        self._check_cone()
        check_sizes(self, "large_knuckle", "small_knuckle")
        self._check_diameter(needed=True)


@dataclass(frozen=True, kw_only=True)
class Head(Round, Sloped):
    """An end that bulges outward. The radii are inside ones; `flange` is the straight length past the tangent line."""

    shape: str
    flange: float = 0.0
    crown_radius: float | None = None
    knuckle_radius: float | None = None

    def __post_init__(self) -> None:
        settle(self, shape=shape_named(self.shape), flange=not_negative(self.flange, "Head: flange"))
        self._check_cone(needed=self.shape == "conical")
        self._check_diameter()
        radii = ("crown_radius", "knuckle_radius")
        check_sizes(self, *radii)
        takes = {"torispherical": radii, "conical": (*_CONE, radii[1]), "flat": radii[1:]}.get(self.shape, ())
        for key in (key for key in given(self, *_CONE, *radii) if key not in takes):
            other = "conical" if key in _CONE else "torispherical"
            raise ModelError(f'Head: the shape {self.shape!r} takes no {key}; leave it out, or say shape="{other}".')
        if self.shape == "torispherical" and len(given(self, *radii)) < 2:
            raise ModelError('Head: give crown_radius and knuckle_radius, or a shape such as "kloepper" or "ASME F&D".')
        if self.shape == "flat" and not self.knuckle_radius and (self.flange or self.diameter):
            raise ModelError(
                "Head: a flat plate lies on the wall's end; give a knuckle_radius, or no flange or diameter."
            )


@dataclass(frozen=True, kw_only=True)
class HopperCone(Round, Sloped):
    """A cone under the wall. Its diameter is that of the open outlet; without one it runs to a point or a `Nozzle`."""

    knuckle_radius: float | None = None

    def __post_init__(self) -> None:
        self._check_cone()
        check_sizes(self, "knuckle_radius")
        self._check_diameter()


@dataclass(frozen=True, kw_only=True)
class Roof(Sloped):
    """A cone, or a dome of the inside `radius`, that rests on the wall's mid-surface."""

    radius: float | None = None

    def __post_init__(self) -> None:
        self._check_cone("radius")


@dataclass(frozen=True, kw_only=True)
class Floor(Plate):
    """A tank's bottom: flat, or with a `slope` and its `centre` "up" or "down".

    It has a `projection` beyond the wall's outside, and an annular plate `annular_width` from the wall's inside.
    """

    slope: float | str | None = None
    centre: str | None = None
    projection: float = 0.0
    annular_width: float | None = None
    annular_thickness: float | None = None

    def __post_init__(self) -> None:
        self._check_plate("annular_width", "annular_thickness")
        settle(self, projection=not_negative(self.projection, "Floor: projection"))
        for pair in (("slope", "centre"), ("annular_width", "annular_thickness")):
            if len(given(self, *pair)) == 1:
                raise ModelError(f"Floor: give both {pair[0]} and {pair[1]}, or neither.")
        if self.slope is not None:
            slope_angle(self.slope, "Floor: slope")
            one_of(self.centre, ("up", "down"), "direction of a Floor's centre")


@dataclass(frozen=True, kw_only=True)
class Skirt(Round, Plate):
    """`length` runs from its foot to the bottom tangent line. A narrower skirt ends lower, on the head or hopper.

    A `foot_diameter`, on the same face, makes it a cone. It corrodes only by a `corrosion` of its own.
    """

    length: float
    foot_diameter: float | None = None

    def __post_init__(self) -> None:
        settle(self, length=positive(self.length, "Skirt: length"))
        self._check_plate("foot_diameter")
        self._check_diameter()


@dataclass(frozen=True, kw_only=True)
class Nozzle(Round, Plate):
    """A pipe on the axis, which stands `length` off the outside of the end that it pierces.

    If `capped`, whatever presses on it presses on its blind flange too.
    """

    length: float
    capped: bool = True

    def __post_init__(self) -> None:
        settle(self, length=positive(self.length, "Nozzle: length"), capped=flag(self.capped, "Nozzle: capped"))
        self._check_plate()
        self._check_diameter(needed=True)


@dataclass(frozen=True, kw_only=True)
class Stiffener(Plate):
    """A ring whose level web, `thickness` thick, stands `depth` off the wall's `side`, overall.

    An angle or a tee has a flange `width` wide, and as thick as the web unless `flange` says otherwise. The web's
    middle is at the height `z`, on the widest wall there or on the member `on`. Without `z` it is where the last
    member ends. Inside, it corrodes on all faces; outside, only by a `corrosion` of its own.
    """

    depth: float
    shape: str = "flat bar"
    width: float | None = None
    flange: float | None = None
    flange_toward: str = "down"
    side: str = "outside"
    z: float | None = None
    on: str | None = None

    def __post_init__(self) -> None:
        settle(self, depth=positive(self.depth, "Stiffener: depth"))
        self._check_plate("width", "flange")
        one_of(self.side, ("outside", "inside"), "side of a Stiffener")
        one_of(self.flange_toward, ("up", "down"), "direction of a Stiffener's flange")
        if one_of(self.shape, BARS, "shape of a Stiffener") == "flat bar" and given(self, "width", "flange"):
            raise ModelError('Stiffener: a flat bar has only depth and thickness; for a flange, say "angle" or "tee".')
        if self.shape != "flat bar" and self.width is None:
            raise ModelError(f"Stiffener: the {self.shape} has no width; give that of its flange.")
        if self.z is not None:
            settle(self, z=number(self.z, "Stiffener: z"))


@dataclass(frozen=True)
class Level(Member):
    """An edge of the stack, for supports, joints and line loads. `z` and `on` place it as they do a `Stiffener`."""

    z: float | None = None
    _: KW_ONLY
    on: str | None = None

    def __post_init__(self) -> None:
        if self.z is not None:
            settle(self, z=number(self.z, "Level: z"))
