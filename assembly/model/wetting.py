"""What one load wets: its faces, and the spaces that they bound."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from assembly.loads.arms import Arm
from assembly.loads.base import PartLoad, Space
from assembly.loads.faces import Face, ring_side, split_target
from assembly.loads.liquid import Liquid
from assembly.model.filling import heights, level_of, volume_below
from assembly.model.graph import part_of
from assembly.model.section import Step
from assembly.model.sides import wetted
from assembly.model.spaces import Mouth, Region, Spaces
from components.errors import ModelError
from components.kinematics import Point
from components.rings.contour import Ring


class Wetting:
    """`steps` are the loaded faces within the section. A liquid's `load` has its level, however it was given."""

    def __init__(self, spaces: Spaces, load: PartLoad) -> None:
        self.spaces, self.load, self.level = spaces, load, getattr(load, "level", None)
        self.by_space = isinstance(load.part, Space)
        self.targets = [split_target(target, spaces.model.parts) for target in load.parts]
        self.kept = False
        """The parts' own inner faces are loaded, though they look away from the contents."""
        self._named: list[Step] = []
        if not self.by_space:
            walls = [spaces.walls[name] for name, _ in self.targets if name in spaces.walls]
            inner, self.kept = wetted(spaces, load, walls)
            self._named = [step.back if load.outside else step for step in inner]
        if isinstance(load, Liquid) and load.volume is not None:
            self._fill(load)

    def _floods(self, rim: Point) -> bool:
        if isinstance(self.load, Liquid):
            return self.level is not None and heights(self.load, np.array([rim])).min() < self.level
        return self.level is not None and rim[1] < self.level

    def _find_regions(self) -> Iterator[Region]:
        spaces, load = self.spaces, self.load
        if self.by_space:
            if (region := spaces.around(load.part, load.edges, self._floods)) is not None:
                yield region
            return
        seen = set(spaces.weather)
        for step in self._named:
            if step not in seen:
                region = spaces.region(step, load.edges, self._floods)
                seen.update(region.steps)
                if region.hollow:
                    yield spaces.bare(region, {name for name, _ in self.targets})

    @cached_property
    def regions(self) -> list[Region]:
        """The spaces that the load acts in. The open air is none."""
        return list(self._find_regions())

    @cached_property
    def steps(self) -> list[Step]:
        if not self.by_space:
            return self._named
        if self.regions:
            return list(self.regions[0].steps)
        order = {piece: i for i, piece in enumerate(self.spaces.pieces)}
        outside = self.spaces.weather if self.load.outside else self.spaces.surroundings
        return sorted(outside, key=lambda step: (order[step.piece], step.forward))

    @cached_property
    def parts(self) -> set[str]:
        return {step.piece.part for step in self.steps} | {name for name, _ in self.targets}

    def faces(self) -> list[Face]:
        """The loaded face of each part. A part that the section cannot place keeps its own."""
        if self.by_space:
            return [step.face for step in self.steps if step.piece.face]
        placed, found = {step.piece.part: step.face for step in self.steps}, []
        for name, side in self.targets:
            part = self.spaces.model.parts[name]
            own = Face(name, part, -1 if self.load.outside else 1)
            found.append(ring_side(name, part, side) if side and isinstance(part, Ring) else placed.get(name, own))
        return found

    def caps(self) -> Iterator[Arm]:
        spaces = self.spaces
        for edge in self.load.edges:
            if self.by_space:
                mouths = [mouth for region in self.regions for mouth in region.mouths if edge in mouth.edges]
                found = [mouth.cap(edge) for mouth in mouths]
            else:
                ends = [(step, end) for step in self.steps for end in (step, step.back)]
                found = [self._cap(edge, *pair) for pair in ends if spaces.hub[pair[1].head] == spaces.hub[edge]]
            if len(found) != 1:
                raise ModelError(f"the edge {edge!r} is no opening of what it loads; cap only where the wall ends.")
            yield found[0]

    def _cap(self, edge: str, step: Step, end: Step) -> Arm:
        on_ring = any(name == part_of(edge) and side for name, side in self.targets)
        rim = self.spaces.model.edges[edge] if on_ring else end.tip
        return Mouth(step.piece.part, rim, 1 if step == end else -1, ()).cap(edge, float(end.forward))

    def _boundary(self) -> list[Any]:
        return [item for region in self.regions for item in self.spaces.boundary(region)]

    def _fill(self, liquid: Liquid) -> None:
        """A higher level may flood a baffle and so reach a larger space, in which it is sought again."""
        tried: list[Region] | None = None
        while self.regions != tried:
            if not (tried := self.regions):
                raise ModelError("its parts enclose no volume; name the walls too, or give the level.")
            level, capacity = level_of(liquid, self._boundary(), np.concatenate([r.brimful for r in tried]))
            fits = (liquid.volume or 0) <= capacity * (1 + 1e-6)
            self.level = level if fits else inf
            if (larger := list(self._find_regions())) != tried and sum(r.volume for r in larger) > capacity:
                self.regions = larger
        if not fits:
            raise ModelError(f"the volume is {liquid.volume:g}, and that space holds {capacity:g}; give less.")
        self.load = replace(liquid, level=level, volume=None)

    @cached_property
    def volume(self) -> float | None:
        """Of a liquid in a vessel."""
        if not isinstance(self.load, Liquid) or not self.regions or self.load.level is None:
            return None
        return volume_below(self.load, self._boundary(), self.load.level)
