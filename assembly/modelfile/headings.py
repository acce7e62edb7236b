"""What stands above a table's numbers: titles, the columns' names, and their units."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import isclose

from assembly.model.units import Units
from assembly.modelfile.quantities import Dimension, magnitude, unit_as_wanted, with_unit
from assembly.modelfile.symbols import unit_size
from components.errors import ModelError, one_of

_BRACKETED = re.compile(r"\[([^\[\]]*)\]$|\(([^()]*)\)$")
_TRAILING = re.compile(r"(?:\sin\s+|[\s_/,])([^\s_,]+)$")
_IN_TITLE = re.compile(r"(?:\bin\s+|[\[(:=]\s*)([^\s\[\](),;.]+)")
_DIAMETER = re.compile(r"d[aeimo]?|od|dia|dn|[ø⌀]\w?|\w*(diam|diám|durchm|circumf|umfang)\w*")
_DOWNWARD = ("depth", "tiefe")
# Further words for a column, by its first name. They serve where a table has just two columns.
_ALSO = {
    "r": "rad radii radial rm ri ro ra rayon radio raggio halbmesser promień",
    "z": "h level elevation elev el altitude axial vertical höhe hoehe kote niveau hauteur altura quota cota wysokość",
    "angle": "angles theta θ phi φ alpha α azimuth bearing deg degrees position winkel ángulo angolo x",
    "at": "pos s x xi ξ fraction station location stelle",
    "value": "values val coefficient coeff cp c f y t wert faktor beiwert dicke wanddicke",
}
_ALSO["factor"] = "coefficient coeff c ce cp k kz wert faktor beiwert"
_NO_UNIT = ("", "-", "–", "1")


@dataclass(frozen=True)
class Column:
    names: tuple[str, ...]
    """Headings by which it is recognised."""
    dimension: Dimension | None


def _name(heading: str) -> str:
    return _BRACKETED.sub("", heading).strip("# ").casefold()


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|⌀", _name(heading))


def _meanings(heading: str, wanted: Sequence[Column]) -> list[int]:
    """Which of the wanted columns a heading names: by its first word, or else by a later one that is no mere letter."""
    words = _words(heading)
    own = [column.names for column in wanted]
    also = [_ALSO.get(column.names[0], "").split() for column in wanted]
    for chosen in (words[:1], [word for word in words[1:] if len(word) > 3 or word in ("r", "z")]):
        for known in (own, also):
            if found := [i for i, names in enumerate(known) if any(word in names for word in chosen)]:
                return found
    return []


def _fits(unit: str, column: Column) -> bool:
    with suppress(ModelError):
        return unit_size(unit_as_wanted(unit, column.dimension))[1] == (column.dimension and column.dimension.powers)
    return False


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
            filled = [cell for cell in cells if cell]
            if len(filled) == 1 and len(cells) > 1 and width is None:  # one heading, and the other left blank
                return any(_name(filled[0]) in column.names for column in wanted if "value" not in column.names)
            return len(filled) > 1 and width in (None, len(filled))

        rows = list(rows)
        units = rows.pop() if len(rows) > 1 and fits(rows[-2]) and states_units(rows[-1], wanted) else []
        if units and width not in (None, len(units)):
            raise ModelError(f"it is unclear to which columns the units {units} belong; write - for none.")
        last = next((i for i in reversed(range(len(rows))) if fits(rows[i])), None)
        names = [] if last is None else rows.pop(last)
        return cls([" ".join(cells) for cells in rows], names, units)

    def _named(self, place: int) -> str:
        return self.names[place] if place < len(self.names) else ""

    def places(
        self, used: list[int], wanted: Sequence[Column], chosen: Sequence[str] | None, doubt: Callable[[str], None]
    ) -> list[int]:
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
            plain = not {"x", "y"} & {_name(name) for name in chosen}
            if plain and all(_name(name) in column.names for name, column in zip(chosen, wanted[::-1], strict=True)):
                raise ModelError(f"columns = {list(chosen)} is the wrong way round; name {wanted[0].names[0]} first.")
            return [places[0] for places in found]
        if len(used) == 2:
            return used[::-1] if self._swapped([self._named(i) for i in used], wanted, doubt) else used
        first, second = ([i for i in used if _name(self._named(i)) in column.names] for column in wanted)
        if len(first) == len(second) == 1:
            return first + second
        raise ModelError(
            f"has {len(used)} columns where two are needed ({wanted[0].names[0]}, {wanted[1].names[0]}); name them "
            "with columns = [...]. If its commas are decimal marks, set the columns apart with semicolons."
        )

    def _swapped(self, headings: list[str], wanted: Sequence[Column], doubt: Callable[[str], None]) -> bool:
        """Whether two columns stand in the reverse order. Only those without a heading are taken by position."""
        first, second = (column.names[0] for column in wanted)
        cure = f"head them {first} and {second}, or name them in that order with columns = [...]"
        meridian = "radius" in wanted[0].names
        meant = [_meanings(text, wanted) for text in headings]
        pairs = zip(headings, wanted, strict=True)
        if not any(meant) and all(_name(text) in _NO_UNIT or _fits(text, column) for text, column in pairs):
            # Headings that are set apart otherwise than the numbers pass for a title.
            title = self.titles[-1] if self.titles and not self.names else ""
            order = [i for word in re.split(r"[\s,;|]+", title) for i in _meanings(word, wanted)]
            if order[:1] == [1] and 0 in order and (meridian or len(_words(title)) == 2):
                raise ModelError(f"{title!r:.60} may name its columns, in the reverse order; {cure}.")
            return False
        words = [word for text in headings for word in _words(text)]
        if meridian and any(map(_DIAMETER.fullmatch, words)):
            raise ModelError(f"its headings {self.names} name a diameter or a girth; give the radius.")
        if "z" in (first, second) and any(word in _DOWNWARD for word in words):
            raise ModelError(f"its headings {self.names} name a depth, but z runs upward; give z.")
        if meant[0] == meant[1] or max(map(len, meant)) > 1:
            raise ModelError(f"its headings {self.names} are {'unclear' if any(meant) else 'unknown'}; {cure}.")
        swapped = meant[0] == [1] or meant[1] == [0]
        for text, found, column in zip(headings, meant, wanted[::-1] if swapped else wanted, strict=True):
            if not found and _name(text) and "value" not in column.names:  # a value may go by any name
                doubt(f"The unknown CSV heading {text!r:.60} is taken for {column.names[0]}; if so, {cure}.")
        return swapped

    def unit(self, place: int, column: Column, file_units: Units | None, given: str | None) -> str:
        """The unit of a column. One that a heading or a title seems to state is never passed over."""

        def size(unit: str) -> float:
            return magnitude(with_unit(1.0, unit_as_wanted(unit, column.dimension), file_units), column.dimension, unit)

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
