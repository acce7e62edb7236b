"""Two columns of numbers from a CSV file, as a spreadsheet or a person saved it."""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import isclose

from assembly.modelfile.numerals import Numeral, numeral
from assembly.modelfile.quantities import Dimension, magnitude, with_unit
from assembly.units import Units
from components.errors import ModelError, one_of
from components.profiles import MAX_TABLE_ROWS

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_DELIMITERS = "\t;|, "
_SKIPPED = re.compile(r"#\s*[-+]?\d")  # a row that is commented out; "#N/A" must not vanish
_SAY_MARK = 'say decimal = "," or decimal = "."'
_BRACKETED = re.compile(r"\[([^\[\]]*)\]$|\(([^()]*)\)$")
_TRAILING = re.compile(r"(?:\s+in\s+|[\s_/,])(\S+)$")
_IN_TITLE = re.compile(r"(?:\bin\s+|[\[(:=]\s*)([^\s\[\](),;.]+)")


@dataclass(frozen=True)
class Column:
    names: tuple[str, ...]
    """Headings by which it is recognised."""
    dimension: Dimension | None


def read_table(
    text: str,
    wanted: Sequence[Column],
    file_units: Units | None,
    columns: Sequence[str] | None = None,
    units: Sequence[str | None] = (None, None),
    decimal: str | None = None,
) -> list[tuple[float, ...]]:
    delimiter, rows = _split(text)
    above, body = _head_and_body(rows)
    headings = [cells for _, cells in above if sum(map(bool, cells)) > 1][-2:]
    places = _places(headings, body, wanted, columns)
    cells = [[_cell(row, place) for place in places] for row in body]
    mark = decimal or decimal_mark([cell for row in cells for cell in row], delimiter, _SAY_MARK)
    titles = [" ".join(cells) for _, cells in above if cells not in headings]
    stated = [
        _column_unit([row[place] for row in headings if place < len(row)], titles, column, file_units, given)
        for place, column, given in zip(places, wanted, units, strict=True)
    ]

    def value(line: int, cell: Numeral, column: Column, unit: str) -> float:
        try:
            given = with_unit(cell.value(mark), cell.unit or unit, file_units)
            return magnitude(given, column.dimension, cell.text if cell.unit else f"{cell.text} {unit}".strip())
        except ModelError as error:
            raise ModelError(f"line {line}: {error}") from None

    return [
        tuple(value(line, *items) for items in zip(row, wanted, stated, strict=True))
        for (line, _), row in zip(body, cells, strict=True)
    ]


def _numeric(cells: list[str]) -> int:
    return sum(found is not None and not re.search(r"[;,|\t]", found.unit) for found in map(numeral, cells))


def _split(text: str) -> tuple[str, list[Row]]:
    """The delimiter that gives the most rows of numbers, and the rows that are not empty."""
    if text.count("\n") > 5 * MAX_TABLE_ROWS:
        text = text.rstrip("\n \t,;")
    if text.count("\n") > 5 * MAX_TABLE_ROWS or max(map(len, text.split("\n"))) > 20_000:
        raise ModelError(f"is too long or too wide; give two columns of at most {MAX_TABLE_ROWS:,} rows.")
    found, problem = {}, "has no rows of two numbers; give two columns, set apart by commas, semicolons or tabs."
    for delimiter in _DELIMITERS:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        except csv.Error as error:
            problem = f"line {reader.line_num}: {error}; check its quotation marks."
            continue
        found[delimiter] = [(line, cells) for line, cells in rows if any(cells) and not _SKIPPED.match(cells[0])]
    scores = {delimiter: sum(_numeric(cells) > 1 for _, cells in rows[:200]) for delimiter, rows in found.items()}
    if not any(scores.values()):
        raise ModelError(problem)
    best = max(scores, key=lambda delimiter: scores[delimiter])
    return best, found[best]


def _head_and_body(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    first = next(i for i, (_, cells) in enumerate(rows) if _numeric(cells) > 1)
    # A first row with a slip in it must be refused, not taken for a heading.
    while first and _numeric(rows[first - 1][1]) and sum(map(bool, rows[first - 1][1])) > 1:
        first -= 1
    if (
        first
        and all(re.fullmatch(r"[-+\d.,eE]*", cell) for cell in rows[first - 1][1])
        and _numeric(rows[first - 1][1])
    ):
        first -= 1
    body = [row for row in rows[first:] if not re.match(r"#(\s|$)", row[1][0])]
    if len(body) > MAX_TABLE_ROWS:
        raise ModelError(f"has {len(body):,} rows; give at most {MAX_TABLE_ROWS:,}.")
    return rows[:first], body


def _name(heading: str) -> str:
    return _BRACKETED.sub("", heading).strip("# ").casefold()


def _places(
    headings: list[list[str]], body: list[Row], wanted: Sequence[Column], chosen: Sequence[str] | None
) -> list[int]:
    """Where the wanted columns are: by their headings, or else in order."""
    used = sorted({i for _, cells in body for i, cell in enumerate(cells) if cell})
    if headings and used[-1] >= max(map(len, headings)):
        line = next(line for line, cells in body if any(cells[max(map(len, headings)) :]))
        raise ModelError(f"line {line} has more cells than the heading; with decimal commas, use semicolons between.")

    def find(names: Sequence[str], *, loosely: bool = False) -> list[int]:
        def fits(heading: str) -> bool:
            known = {_name(heading), heading.casefold()} | (
                {re.split(r"[\s_/,]", _name(heading))[0]} if loosely else set()
            )
            return bool(known & set(names))

        return [i for i in used if any(i < len(row) and fits(row[i]) for row in headings)]

    if chosen is not None:
        places = [find([name.strip().casefold()]) for name in chosen]
        for name, found in zip(chosen, places, strict=True):
            if not found:
                one_of(name, [cell for row in headings for cell in row if cell and cell != name], "or empty column")
        if any(len(found) > 1 for found in places) or places[0] == places[1]:
            raise ModelError(f"the columns {list(chosen)} are not two single columns; give each a heading of its own.")
        return [found[0] for found in places]
    if len(used) == 2:
        first, second = (find(column.names, loosely=True) for column in wanted)
        if first == second != []:
            raise ModelError(f"its headings {headings[-1]} are unclear; name the two with columns = [...].")
        return used[::-1] if first == used[1:] or second == used[:1] else used
    first, second = (find(column.names) for column in wanted)
    if len(first) == len(second) == 1:
        return first + second
    raise ModelError(
        f"has {len(used)} columns where two are needed ({wanted[0].names[0]}, {wanted[1].names[0]}); name them with "
        "columns = [...]. If its commas are decimal marks, set the columns apart with semicolons."
    )


def _cell(row: Row, place: int) -> Numeral:
    line, cells = row
    text = cells[place] if place < len(cells) else ""
    found = numeral(text)
    if found is None or not found.marks:
        raise ModelError(f"line {line}: column {place + 1} holds {text!r:.40}; give a number, or remove the row.")
    return found


def decimal_mark(cells: list[Numeral], delimiter: str, cure: str) -> str:
    """The mark that all cells agree on. One like 1.234, which the others do not settle, is refused."""
    sure = {cell.marks: cell for cell in cells if len(cell.marks) == 1}
    if len(sure) > 1:
        raise ModelError(f"has both decimal marks, in {sure['.'].text!r:.30} and {sure[','].text!r:.30}; use one.")
    mark = next(iter(sure), "." if delimiter in ", " else "")
    grouped = any(len(cell.marks) == 1 and re.sub(rf"[\d{cell.marks}]", "", cell.digits) for cell in cells)
    for cell in () if grouped else cells:
        if cell.doubtful and not (mark and mark in cell.digits):
            raise ModelError(f"{cell.text!r:.30} may be {cell.value('.'):g} or {cell.value(','):g}; {cure}.")
    return mark or "."


def _column_unit(
    headings: list[str], titles: list[str], column: Column, file_units: Units | None, given: str | None
) -> str:
    """The unit of a column. One that a heading or a title seems to state is never passed over."""

    def size(unit: str) -> float | None:
        with suppress(ModelError):
            return magnitude(with_unit(1.0, unit, file_units), column.dimension, unit)
        return None

    def differ(a: str, b: str) -> bool:
        first, second = size(a), size(b)
        return first is not None and second is not None and not isclose(first, second)

    stated = [(found[1] or found[2] or "").strip() for text in headings if (found := _BRACKETED.search(text))]
    stated += [text for text in headings[1:] if text.casefold() not in column.names and text and size(text)]
    unit = next((text for text in stated if text not in ("", "-", "–", "1")), "")
    if given is not None:
        if unit and differ(unit, given):
            raise ModelError(f"its heading says {unit!r}, but units says {given!r}; make them agree.")
        return given
    if unit:
        try:
            magnitude(with_unit(1.0, unit, file_units), column.dimension, unit)
        except ModelError as error:
            raise ModelError(f"the heading {' '.join(headings)!r:.60}: {error} Or state units = [...].") from None
        return unit
    hints = [(text, found[1]) for text in headings if (found := _TRAILING.search(text))]
    hints += [(text, text) for text in headings if text.casefold() not in column.names]
    hints += [(text, word) for text in titles for word in _IN_TITLE.findall(text)]
    for text, hint in hints:
        if differ(hint, ""):
            raise ModelError(
                f"{text!r:.60} may mean the unit {hint!r}; write [{hint}] in the heading, or units = [...]."
            )
    return ""
