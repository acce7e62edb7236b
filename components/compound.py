"""A part made of other parts. It is plain data, and `Assembly.add` unfolds it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from components.contract import Component
from components.errors import ModelError, one_of
from components.kinematics import Point


@dataclass(frozen=True)
class Joined:
    """A joint within a compound that has options. They are those of `Assembly.join`."""

    edges: Sequence[str]
    release: Sequence[str] | str = ()
    eccentric: bool = False


class Compound(ABC):
    """Make it a frozen dataclass of its sizes. Added as "lid", its part "head" becomes the part "lid.head"."""

    @property
    @abstractmethod
    def parts(self) -> Mapping[str, "Component | Compound"]:
        """By name. The compound's positions 0..1 run through their walls in this order."""

    @property
    @abstractmethod
    def offers(self) -> Mapping[str, str]:
        """The compound's own edges, each as the "part.edge" that it is."""

    @property
    def joints(self) -> Sequence[Sequence[str] | Joined]:
        """Each is the "part.edge" of all that meet there."""
        return ()

    @property
    def sides(self) -> Mapping[str, Sequence[str | tuple[str, int]]]:
        """Surfaces that a load may name. Each lists what a load could name itself, or (wall, 1) for a wall's own inner
        face and (wall, -1) for its outer."""
        return {}

    def cautions(self) -> Sequence[str]:
        """Where the whole is outside its range, though no single part is."""
        return ()

    @property
    def edges(self) -> Mapping[str, Point]:
        """The circles (r, z) of the edges that it offers."""
        return {name: _circle(self, edge) for name, edge in self.offers.items()}


def _circle(compound: Compound, path: str) -> Point:
    name, _, rest = str(path).partition(".")
    part = compound.parts[one_of(name, compound.parts, f"part in the edge {path!r}:")]
    if isinstance(part, Compound) and "." in rest:
        return _circle(part, rest)
    if not hasattr(part, "edges"):
        raise ModelError(f"{part!r:.80} is no part; give a Component or a Compound.")
    return part.edges[one_of(rest, part.edges, f"edge of {name!r}:")]


@dataclass(frozen=True)
class Chain(Compound):
    """One wall in pieces "1", "2", ..., each of which starts where the last one ends."""

    pieces: tuple[Component, ...]

    @property
    def parts(self) -> Mapping[str, Component]:
        return {str(i): piece for i, piece in enumerate(self.pieces, 1)}

    @property
    def offers(self) -> Mapping[str, str]:
        return {"start": "1.start", "end": f"{len(self.pieces)}.end"}

    @property
    def joints(self) -> Sequence[Sequence[str]]:
        return [(f"{a}.end", f"{b}.start") for a, b in pairwise(self.parts)]
