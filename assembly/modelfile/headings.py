"""What stands above a table's numbers: titles, the columns' names, and their units."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import isclose

from assembly.model.units import Units
from assembly.modelfile.quantities import Dimension, magnitude, with_unit
from assembly.modelfile.symbols import unit_size
from components.errors import ModelError, one_of

_BRACKETED = re.compile(r"\[([^\[\]]*)\]$|\(([^()]*)\)$")
_TRAILING = re.compile(r"(?:\sin\s+|[\s_/,])([^\s_,]+)$")
_IN_TITLE = re.compile(r"(?:\bin\s+|[\[(:=]\s*)([^\s\[\](),;.]+)")
_DIAMETER = ("d", "dia", "diam", "diameter", "durchmesser", "od", "ø", "⌀")
_NO_UNIT = ("", "-", "–", "1")


@dataclass(frozen=True)
class Column:
    names: tuple[str, ...]
    """Headings by which it is recognised."""
    dimension: Dimension | None


def _name(heading: str) -> str:
    return _BRACKETED.sub("", heading).strip("# ").casefold()


def _first_word(heading: str) -> str:
    return re.split(r"[\s_/,]", _name(heading))[0]


def names_columns(cells: list[str], wanted: Sequence[Column]) -> bool:
    return all(any(_name(cell) in column.names for cell in cells) for column in wanted)


def states_units(cells: list[str], wanted: Sequence[Column]) -> bool:
    """Whether a row holds units and nothing else."""

    def is_unit(cell: str) -> bool:
        if not _name(cell) or cell in _NO_UNIT:
            return True
        with suppress(ModelError):
            return not any(_name(cell) in column.names for column in wanted) and bool(unit_size(cell))
        return False

    return not any(cell.isdigit() for cell in cells) and all(map(is_unit, cells))


@dataclass(frozen=True)
class Head:
    titles: list[str]
    names: list[str]
    units: list[str]

    @classmethod
    def of(cls, rows: list[list[str]], wanted: Sequence[Column], width: int | None) -> "Head":
        """`width` is given where spaces set the columns apart, so that any sentence would pass for names."""

        def fits(cells: list[str]) -> bool:
            return sum(map(bool, cells)) > 1 and width in (None, sum(map(bool, cells)))

        rows = list(rows)
        units = rows.pop() if len(rows) > 1 and fits(rows[-2]) and states_units(rows[-1], wanted) else []
        if units and width not in (None, len(units)):
            raise ModelError(f"it is unclear to which columns the units {units} belong; write - for none.")
        last = next((i for i in reversed(range(len(rows))) if fits(rows[i])), None)
        names = [] if last is None else rows.pop(last)
        return cls([" ".join(cells) for cells in rows], names, units)

    def _named(self, place: int) -> str:
        return self.names[place] if place < len(self.names) else ""

    def places(self, used: list[int], wanted: Sequence[Column], chosen: Sequence[str] | None) -> list[int]:
        """Where the wanted columns are among those in use: by their names, or else in order."""
        if chosen is not None:
            found = [
                [i for i in used if name.strip().casefold() in (_name(self._named(i)), self._named(i).casefold())]
                for name in chosen
            ]
            for name, places in zip(chosen, found, strict=True):
                if not places:
                    one_of(name, [self._named(i) for i in used if self._named(i)], "column")
            if any(len(places) != 1 for places in found) or found[0] == found[1]:
                raise ModelError(f"the columns {list(chosen)} are not two single ones; give each its own heading.")
            return [places[0] for places in found]
        if len(used) == 2:
            first, second = ([i for i in used if _first_word(self._named(i)) in column.names] for column in wanted)
            if len(first) > 1 or len(second) > 1:
                raise ModelError(f"its headings {self.names} are unclear; name the two with columns = [...].")
            if "radius" in wanted[0].names and any(_first_word(self._named(i)) in _DIAMETER for i in used):
                raise ModelError(f"its headings {self.names} name a diameter; give the radius.")
            return used[::-1] if first == used[1:] or second == used[:1] else used
        first, second = ([i for i in used if _name(self._named(i)) in column.names] for column in wanted)
        if len(first) == len(second) == 1:
            return first + second
        raise ModelError(
            f"has {len(used)} columns where two are needed ({wanted[0].names[0]}, {wanted[1].names[0]}); name them "
            "with columns = [...]. If its commas are decimal marks, set the columns apart with semicolons."
        )

    def unit(self, place: int, column: Column, file_units: Units | None, given: str | None) -> str:
        """The unit of a column. One that a heading or a title seems to state is never passed over."""

        def size(unit: str) -> float:
            return magnitude(with_unit(1.0, unit, file_units), column.dimension, unit)

        def differ(a: str, b: str) -> bool:
            with suppress(ModelError):
                return not isclose(size(a), size(b))
            return False

        name, below = self._named(place), self.units[place] if place < len(self.units) else ""
        inside = [(found[1] or found[2] or "").strip() for text in (name, below) if (found := _BRACKETED.search(text))]
        stated = [text for text in (*inside, below if _name(below) else "") if text not in _NO_UNIT]
        if stated and any(differ(stated[0], other) for other in (*stated, *([] if given is None else [given]))):
            raise ModelError(f"the units of the column {name!r} are stated twice, and differ; make them agree.")
        if given is not None:
            return given
        if stated:
            try:
                size(stated[0])
            except ModelError as error:
                raise ModelError(f"the heading {name!r:.60}: {error} Or state units = [...].") from None
            return stated[0]
        hints = [(name, found[1]) for found in [_TRAILING.search(name)] if found]
        hints += [(name, name)] if _name(name) not in column.names else []
        hints += [(text, word) for text in self.titles for word in (*_IN_TITLE.findall(text), text.strip())]
        for text, hint in hints:
            if differ(hint, ""):
                raise ModelError(
                    f"{text!r:.60} may mean the unit {hint!r}; write [{hint}] in the heading, or state units = [...]."
                )
        return ""
