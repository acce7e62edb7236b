"""What a load or a footprint means when it names a `Stack`."""

from collections.abc import Collection, Iterator, Sequence
from copy import copy
from typing import TypeVar

import numpy as np

from assembly.loads.base import PartLoad
from assembly.loads.body import Temperature
from assembly.loads.weather import Snow, Wind
from assembly.model.compounds import Unfolded
from assembly.model.graph import part_of
from assembly.model.targets import targets
from components.errors import ModelError, settle
from components.heights import ByHeight
from components.stack import Stack

T = TypeVar("T")


def _stacks(unfolded: Unfolded) -> dict[str, Stack]:
    return {name: item for name, item in unfolded.compounds.items() if isinstance(item, Stack)}


def as_meant(unfolded: Unfolded, load: T, joined: Collection[str] = ()) -> T:
    """On the side that it reaches, and with the caps of the nozzles, unless the user has `joined` something to them."""
    stacks = _stacks(unfolded)
    if not stacks or not isinstance(load, PartLoad) or not load.parts:
        return load
    twin, names = copy(load), tuple(found for name in load.parts for found in _reached(stacks, name, load))
    if names != load.parts:
        settle(twin, part=names)
    loaded = {aim.name for aim in targets(unfolded, names, walls_only=False)}
    caps = (unfolded.offered[f"{name}.{edge}"] for name, stack in stacks.items() for edge in stack.capped)
    if hasattr(load, "capped"):
        added = (edge for edge in caps if part_of(edge) in loaded and edge not in joined)
        settle(twin, capped=tuple(dict.fromkeys([*load.edges, *added])))
    return twin


def _reached(stacks: dict[str, Stack], name: str, load: PartLoad) -> Iterator[str]:
    owner, _, side = (name, "", "") if name in stacks else name.rpartition(".")
    contents = bool(load.medium or load.one_sided) and not load.outside
    if owner in stacks and contents and f"{side} inside" in stacks[owner].sides:
        yield f"{name} inside"  # a floor without its projection
    elif owner not in stacks or side not in ("", "inside", "outside"):
        yield name
    elif isinstance(load, Wind | Snow):
        if side == "inside":
            raise ModelError(f'The {load.label} would act within the vessel; name "{owner}.outside".')
        yield f"{owner}.weather"
    elif isinstance(load, Temperature) and side:
        yield from _with_rings(owner, stacks[owner].attached, load)
    elif not (load.medium or load.one_sided):
        yield name
    elif side == "outside" or (not side and load.outside):
        yield f"{owner}.outside"
    else:
        yield from _with_rings(owner, stacks[owner].wetted_rings if load.medium else (), load)


def _with_rings(owner: str, rings: Sequence[str], load: PartLoad) -> list[str]:
    values = (getattr(load, key, None) for key in ("value", "inner", "outer"))
    if rings and not all(isinstance(value, float | ByHeight | None) for value in values):
        raise ModelError(f"The {load.label} varies by position, but its wall branches; give it by height.")
    return [f"{owner}.{name}" for name in ("inside", *rings)]


def wall_at(unfolded: Unfolded, name: str, z: float | None) -> str:
    """The widest shell of a compound that passes the height `z`. Any other name stays as it is."""
    if name not in unfolded.compounds:
        return name
    if z is None:
        raise ModelError(
            f"Part {name!r} has several walls; give the height z, or name one of {unfolded.members[name]}."
        )
    rings = tuple(f"{key}.{ring}." for key, stack in _stacks(unfolded).items() for ring in stack.rings)
    found = {}
    for member in (member for member in unfolded.members[name] if not f"{member}.".startswith(rings)):
        s = unfolded.parts[member].stations(np.linspace(0, 1, 65))
        if s is not None and s.z.min() <= z < s.z.max():
            found[member] = s.r[np.abs(s.z - z).argmin()]
    if not found:
        raise ModelError(f"No wall of {name!r} passes z = {z:g}; give a height within it.")
    return max(found, key=lambda member: found[member])
