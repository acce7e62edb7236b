"""What the assembler asks of a load."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Protocol

from components.actions import Action
from components.around import Around, as_around
from components.errors import ModelError, number, settle
from components.kinematics import Array
from components.profiles import profile
from components.stations import Stations


class Load:
    """Subclasses are frozen dataclasses."""

    @property
    def edges(self) -> tuple[str, ...]:
        """The edges that the load names."""
        return ()

    @property
    def parts(self) -> tuple[str, ...]:
        """The parts that the load names."""
        return ()

    def _settle(self, *, numbers: Sequence[str] = (), profiles: Sequence[str] = ()) -> None:
        """Check and freeze the named fields, and `around` if there is one."""
        what = self.label
        settle(self, **{name: number(getattr(self, name), f"{what}: {name}") for name in numbers})
        settle(self, **{name: profile(getattr(self, name), f"{what}: {name}") for name in profiles})
        if hasattr(self, "around"):
            settle(self, around=as_around(self.around, what))

    @property
    def label(self) -> str:
        places = ", ".join(map(repr, (*self.edges, *self.parts)))
        return f"{type(self).__name__} on {places}" if places else type(self).__name__


class AtEdge(Load):
    edge: str

    @property
    def edges(self) -> tuple[str, ...]:
        return (self.edge,)


class EdgeSeries(AtEdge, ABC):
    """Forces or motions along an edge: four numbers times a function of β."""

    @property
    @abstractmethod
    def pattern(self) -> Around: ...

    @abstractmethod
    def components(self, radius: float) -> Array:
        """The four numbers; forces are per radian."""


class Walled(Protocol):
    """A part, or one side of a ring."""

    def stations(self, at: Array) -> Stations | None: ...


class PartLoad(Load, ABC):
    """A load inside parts. `part` is a name or several; a surface load may name one side of a ring, "ring.side"."""

    part: Any
    one_sided: ClassVar[bool] = False
    """The load comes from one side of a wall, so it cannot act all round a ring's section."""

    @property
    def parts(self) -> tuple[str, ...]:
        if self.part is None:
            return ()
        return (self.part,) if isinstance(self.part, str) else self.part

    def _settle_parts(self) -> None:
        if isinstance(self.part, str):
            return
        names = tuple(self.part) if hasattr(self.part, "__iter__") else ()
        if not names or not all(isinstance(name, str) for name in names):
            raise ModelError(f"{type(self).__name__}: part is {self.part!r}; give a part's name, or several.")
        if len(set(names)) < len(names):
            raise ModelError(f"{type(self).__name__}: a part is repeated in {names}; name each once.")
        settle(self, part=names)

    @abstractmethod
    def action(self, part: Walled) -> Action:
        """The load as that part sees it."""
