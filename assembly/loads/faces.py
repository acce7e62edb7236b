"""The loaded face of a wall, or of one side of a ring. A load sees it as the inner face of a part of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from components.actions import Action, HeatAction, Locate, ProductAction, SurfaceAction
from components.around import Around
from components.contract import Component
from components.errors import ModelError, one_of
from components.kinematics import Array
from components.rings.contour import Ring
from components.stations import Stations


def split_target(name: str, parts: Mapping[str, Component]) -> tuple[str, str | None]:
    """The part that a load names, and the side if it names one."""
    owner, _, side = name.rpartition(".")
    ring = parts.get(owner)
    if name not in parts and isinstance(ring, Ring) and ring.contour is not None:
        return owner, one_of(side, ring.contour.names, f"side of {owner!r}:")
    return one_of(name, parts, "part"), None


@dataclass(frozen=True)
class Face:
    """The positions `start` to `end` of a part. `sign` is 1 for its own inner face, and -1 for the other."""

    name: str
    part: Component
    sign: int = 1
    start: float = 0.0
    end: float = 1.0

    @property
    def whole(self) -> bool:
        return (self.start, self.end) == (0, 1)

    def turned(self) -> "Face":
        return replace(self, sign=-self.sign)

    def on_part(self, at: Array) -> Array:
        # A corner belongs to the next side.
        return at if self.whole else np.minimum(self.start + (self.end - self.start) * at, np.nextafter(self.end, 0))

    def stations(self, at: Array) -> Stations | None:
        found = self.part.stations(self.on_part(at))
        return found and self.seen(found)

    def seen(self, s: Stations) -> Stations:
        share, sign = self.end - self.start, self.sign
        solid = isinstance(self.part, Ring) and self.part.contour is not None and self.part.contour.solid
        at = ((s.at - self.start) / share).clip(0, 1)
        normal, curvature = (sign * s.normal_r, sign * s.normal_z), sign * s.curvature
        return Stations(at, s.r, s.z, *normal, s.thickness * (not solid), curvature, share * s.length)

    def for_part(self, action: Action) -> Action:
        """What the part receives, of an action that was made for this face."""
        if self.whole and (self.sign == 1 or not isinstance(action, SurfaceAction | HeatAction)):
            return action
        if isinstance(action, SurfaceAction):
            return (_ProductOnFace if isinstance(action, ProductAction) else _OnFace)(action, self)
        if self.whole and isinstance(action, HeatAction):
            return replace(action, inner=action.outer, outer=action.inner)
        raise ModelError("only surface loads act on one side of a ring; name the whole ring, and use ring.profile().")


def ring_side(name: str, ring: Ring, side: str) -> Face:
    """The exposed face."""
    assert ring.contour is not None
    return Face(name, ring, 1 if ring.contour.solid else -1, *ring.span(side))


@dataclass(frozen=True)
class _OnFace(SurfaceAction):
    action: SurfaceAction
    face: Face

    @property
    def pattern(self) -> Around:
        return self.action.pattern

    def _inside(self, s: Stations) -> Array:
        return (s.at >= self.face.start) & (s.at < self.face.end) | self.face.whole

    def traction(self, harmonics: Array, stations: Stations) -> Array:
        return self.action.traction(harmonics, self.face.seen(stations)) * self._inside(stations)[:, None, None]

    def lever(self, stations: Stations) -> Array | None:
        lever = self.action.lever(self.face.seen(stations))
        return None if lever is None else self.face.sign * lever

    def breaks(self, locate: Locate) -> Sequence[float]:
        own = self.face.on_part(np.array(self.action.breaks(cast(Locate, self.face.stations)))).tolist()
        return own if self.face.whole else [*own, self.face.start, self.face.end]

    def knots(self, locate: Locate) -> Sequence[float]:
        return self.face.on_part(np.array(self.action.knots(cast(Locate, self.face.stations)))).tolist()


class _ProductOnFace(_OnFace, ProductAction):
    @property
    def around(self) -> Around:  # type: ignore[override]
        return self.action.pattern

    def components(self, s: Stations) -> Array:
        return cast(ProductAction, self.action).components(self.face.seen(s)) * self._inside(s)[:, None]
