"""Two columns of numbers from a CSV file, as a spreadsheet or a person saved it."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Sequence
from itertools import product

from assembly.model.units import Units
from assembly.modelfile.headings import Column, Head, names_columns, states_units
from assembly.modelfile.numerals import Numeral, numeral
from assembly.modelfile.quantities import magnitude, unit_as_wanted, with_unit
from components.errors import ModelError, ModelWarning
from components.profiles import MAX_TABLE_ROWS

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_DELIMITERS = "\t;|, "
_SHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?]|#+)$")
_SAY_MARK = 'say decimal = "," or decimal = "."'


def _warn(message: str) -> None:
    warnings.warn(message, ModelWarning, stacklevel=3)


def read_table(
    text: str,
    wanted: Sequence[Column],
    file_units: Units | None,
    columns: Sequence[str] | None = None,
    units: Sequence[str | None] = (None, None),
    decimal: str | None = None,
    doubt: Callable[[str], None] = _warn,
) -> list[tuple[float, ...]]:
    delimiter, rows = _split(text)
    above, body = _head_and_body(rows, wanted)
    used = sorted({i for _, cells in body for i, cell in enumerate(cells) if cell})
    head = Head.of([cells for _, cells in above], wanted, len(used) if delimiter == " " else None)
    for line, row in body if head.names else ():
        if any(row[len(head.names) :]):
            raise ModelError(f"line {line} has more cells than the heading; with decimal commas, use semicolons.")
    for numbered, place in product(body, used if len(used) == 2 else ()):  # a faulty cell is the likelier cause
        _cell(numbered, place)
    places = head.places(used, wanted, columns, doubt)
    if columns is None and places[0] > places[1] and units[0] != units[1]:
        doubt(
            f"units = {list(units)} are taken for {wanted[0].names[0]} and {wanted[1].names[0]}, which stand the other "
            "way round in the CSV file; if that is right, name them in the same order with columns = [...]."
        )
    cells = [[_cell(row, place) for place in places] for row in body]
    mark = decimal or decimal_mark([cell for row in cells for cell in row], delimiter, _SAY_MARK)
    stated = [
        head.unit(place, column, file_units, given) for place, column, given in zip(places, wanted, units, strict=True)
    ]

    def value(line: int, cell: Numeral, column: Column, unit: str) -> float:
        try:
            given = with_unit(cell.value(mark), unit_as_wanted(cell.unit or unit, column.dimension), file_units)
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
        found[delimiter] = [(line, cells) for line, cells in rows if any(cells) and not _skipped(cells, delimiter)]
    scores = {delimiter: sum(_numeric(cells) > 1 for _, cells in rows[:200]) for delimiter, rows in found.items()}
    if not any(scores.values()):
        raise ModelError(problem)
    best = max(scores, key=lambda delimiter: scores[delimiter])
    return best, [(line, _words(cells)) for line, cells in found[best]] if best == " " else found[best]


def _skipped(cells: list[str], delimiter: str) -> bool:
    """Whether the row is one of numbers that was commented out."""
    return bool(re.match(r"#\s*[-+]?\d", delimiter.join(cells[:2]) if delimiter == " " else cells[0]))


def _words(cells: list[str]) -> list[str]:
    """Between spaces, a leading # is no column, and a unit in brackets belongs to the name before it."""
    words: list[str] = []
    for cell in filter(None, cells[1:] if cells[0] == "#" else cells):
        if words and cell[0] in "[(" and words[-1][-1] not in "])":
            words[-1] += f" {cell}"
        else:
            words.append(cell)
    return words


def _head_and_body(rows: list[Row], wanted: Sequence[Column]) -> tuple[list[Row], list[Row]]:
    first = next(i for i, (_, cells) in enumerate(rows) if _numeric(cells) > 1)
    named = next((i for i, (_, cells) in enumerate(rows[:200]) if names_columns(cells, wanted)), None)
    # A heading below a whole row of numbers starts a second table, and is refused as a row.
    if named is not None and not any(_numeric(cells) == sum(map(bool, cells)) for _, cells in rows[:named]):
        first = named + 1 + (named + 1 < len(rows) and states_units(rows[named + 1][1], wanted))
    else:
        while first and _is_faulty_row(rows[first - 1][1]):
            first -= 1
    body = rows[first:]
    if not 0 < len(body) <= MAX_TABLE_ROWS:
        raise ModelError(f"has {len(body):,} rows below its heading; give 2 to at most {MAX_TABLE_ROWS:,}.")
    return rows[:first], body


def _is_faulty_row(cells: list[str]) -> bool:
    """A first row with a slip in it must be refused, not taken for a title."""
    found = [numeral(cell) for cell in cells if cell]
    return any(item and (len(found) > 1 or not item.unit) for item in found) or any(map(_SHEET_ERROR.match, cells))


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
