"""Surface loads on one side of a ring, named "ring.side". The side's exposed face counts as its inner face."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np

from assembly.loads.base import PartLoad
from components.actions import Action, Locate, SurfaceAction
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


def action_on(load: PartLoad, part: Component, side: str | None) -> Action:
    if not isinstance(part, Ring) or part.contour is None:
        return load.action(part)
    sides = ", ".join(part.contour.names)
    if side is None:
        action = load.action(part)
        # A load shared with shells is meant for one side; all round, the forces on opposite sides cancel unseen.
        if load.one_sided or (isinstance(action, SurfaceAction) and len(load.parts) > 1):
            raise ModelError(f'it would act all round the section; name a side, as "ring.side", from: {sides}.')
        return action
    view = _Side(*part.span(side), part.contour.solid)
    action = load.action(SimpleNamespace(stations=view.locator(part.contour.stations)))
    if not isinstance(action, SurfaceAction):
        raise ModelError("only surface loads act on one side of a ring; name the whole ring, and use ring.profile().")
    return _SideAction(action, view)


@dataclass(frozen=True)
class _Side:
    start: float
    end: float
    solid: bool

    def on_ring(self, at: Array) -> Array:
        # A corner belongs to the next side.
        return np.minimum(self.start + (self.end - self.start) * at, np.nextafter(self.end, 0))

    def locator(self, locate: Locate) -> Locate:
        return lambda at: self.seen(locate(self.on_ring(at)))

    def seen(self, s: Stations) -> Stations:
        share, sign = self.end - self.start, 1 if self.solid else -1
        return replace(
            s,
            at=((s.at - self.start) / share).clip(0, 1),
            normal_r=sign * s.normal_r,
            normal_z=sign * s.normal_z,
            thickness=s.thickness * (not self.solid),
            length=share * s.length,
        )


@dataclass(frozen=True)
class _SideAction(SurfaceAction):
    whole: SurfaceAction
    side: _Side

    @property
    def pattern(self) -> Around:
        return self.whole.pattern

    def traction(self, harmonics: Array, stations: Stations) -> Array:
        inside = (stations.at >= self.side.start) & (stations.at < self.side.end)
        return self.whole.traction(harmonics, self.side.seen(stations)) * inside[:, None, None]

    def lever(self, stations: Stations) -> Array | None:
        lever = self.whole.lever(self.side.seen(stations))
        return lever if lever is None or self.side.solid else -lever

    def breaks(self, locate: Locate) -> Sequence[float]:
        return self.side.on_ring(np.array(self.whole.breaks(self.side.locator(locate)))).tolist()

    def knots(self, locate: Locate) -> Sequence[float]:
        return self.side.on_ring(np.array(self.whole.knots(self.side.locator(locate)))).tolist()
