"""Changing single values of a document by their key paths, as `--set` and sweeps do."""

import csv
import io
import json
import re
import tomllib
from collections.abc import Mapping
from copy import deepcopy
from math import isclose
from typing import Any

from assembly.model.limits import MAX_DESIGNS, within
from assembly.model.units import Units
from assembly.modelfile.numerals import numeral
from assembly.modelfile.quantities import with_unit
from assembly.modelfile.reader import spelling
from assembly.modelfile.tables import decimal_mark
from components.errors import ModelError, one_of

_STEP = r'"(?:[^"\\]|\\.)*+"|[^."\[\]=]++'
_PATH = re.compile(rf"(?:{_STEP})(?:\.(?:{_STEP})|\[\d{{1,9}}\])*+")
_CLEARER = "write a fourth decimal, or no mark between thousands"
_USERS_NAMES = ("parameters", "materials", "parts", "cases", "combinations", "edges", "corners", "walls", "members")


def split_setting(setting: str) -> tuple[str, str]:
    path = _PATH.match(setting)
    if path is None or not setting[path.end() :].startswith("=") or not setting[path.end() + 1 :].strip():
        raise ModelError(f"The setting {setting!r:.80} cannot be read; write it as parts.shell.thickness=12.")
    return path[0].strip(), setting[path.end() + 1 :]


def typed_value(text: str) -> Any:
    """A TOML value, or else text that needs no quotation marks."""
    try:
        return tomllib.loads(f"value = {text}")["value"] if "#" not in text else text.strip()
    except (ValueError, RecursionError):
        return text.strip()


def split_values(text: str) -> list[str]:
    """Values between commas. Those in brackets or quotation marks stay together."""
    values, depth = [""], 0
    for token in re.findall(r'"[^"]*"|.', text):
        depth += (token in ("[", "{", "(")) - (token in ("]", "}", ")"))
        if token == "," and not depth:
            values.append("")
        else:
            values[-1] += token
    values = [value.strip() for value in values]
    if not all(values):
        raise ModelError(f"The values {text!r:.80} have a gap; remove the extra comma.")
    if len({bool(found.unit) for found in map(numeral, values) if found}) > 1:
        raise ModelError(f"Only some of {text!r:.80} have a unit; give each its own. The decimal mark is a point.")
    return values


def locate(document: dict[str, Any], path: str) -> tuple[Any, Any]:
    """The table or list that holds a value, and its key there. A parameter's name alone will do."""
    if not _PATH.fullmatch(path):
        raise ModelError(
            f"{path!r:.80} is no key path; write one such as parts.shell.thickness or cases.wind[1].value."
        )
    try:
        steps: list[Any] = [
            int(index) - 1 if index else json.loads(name) if name.startswith('"') else name.strip()
            for index, name in re.findall(rf"\[(\d+)\]|({_STEP})", path)
        ]
    except ValueError:
        raise ModelError(f"{path!r:.80} has a faulty name in quotation marks; correct it.") from None
    parameters = document.get(spelling("parameters", document) or "") or {}
    if len(steps) == 1 and (steps[0] in parameters or steps[0] != "title"):
        steps.insert(0, "parameters")
    if spelling(steps[0], ["units", "format"]):
        raise ModelError(f"{path} gives all other values their meaning, so it cannot be set; edit the file.")
    holder: Any = None
    key: Any = ""
    inner: Any = document
    for depth, step in enumerate(steps):
        exact = depth > 0 and bool(spelling(str(key), _USERS_NAMES))
        holder = inner
        if isinstance(step, int):
            if not isinstance(holder, list) or not 0 <= step < len(holder):
                raise ModelError(f"{path}: there is no item {step + 1}; items count from 1.")
            key = step
        elif isinstance(holder, dict):
            key = (None if exact else spelling(step, holder)) or step
            # A new key is judged when the document is read, but a new name would just be added.
            if key not in holder and (exact or (depth < len(steps) - 1 and steps[0] != "allowables")):
                try:
                    one_of(key, holder, "name")
                except ModelError as error:
                    raise ModelError(f"{path}: {error}") from None
        else:
            raise ModelError(f"{path}: there is no table with the key {step!r}; items of a list are written [1], [2].")
        if depth < len(steps) - 1:
            inner = holder.setdefault(key, {}) if isinstance(holder, dict) else holder[key]
    return holder, key


def changed(document: dict[str, Any], changes: Mapping[str, Any], units: Units | None) -> dict[str, Any]:
    """A copy of the document with other values."""
    document, seen = deepcopy(document), set()
    for path, value in changes.items():
        holder, key = locate(document, path)
        if (id(holder), key) in seen:
            raise ModelError(f"{path} is set twice; set it once.")
        seen.add((id(holder), key))
        old = holder[key] if isinstance(holder, list) else holder.get(key)
        written = numeral(old) if isinstance(old, str) else None
        if written and written.unit and type(value) in (int, float):
            one = with_unit(1.0, written.unit, units)
            in_radians = one.powers and one.powers[4] and (any(one.powers[:4]) or spelling(str(key), ["rotation"]))
            if not isclose(one.value, 1) or in_radians:
                raise ModelError(f"{path} is {old!r} in the file, so a bare {value} is unclear; give it a unit.")
            value = f"{value!r} {written.unit}"
        holder[key] = value
    return document


def read_designs(text: str, document: dict[str, Any]) -> list[dict[str, Any]]:
    """A CSV table of designs. Its headings are key paths, each perhaps followed by a space and [unit]."""
    readings = {}
    for delimiter in ";\t,":
        try:
            rows = [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(text), delimiter=delimiter)]
        except csv.Error as error:
            raise ModelError(f"cannot be read: {error}; check its quotation marks.") from None
        numbered = [(line, row) for line, row in enumerate(rows, 1) if any(row)]
        known = [sum(_is_key(cell, document) for cell in row) for _, row in numbered[:50]]
        readings[delimiter] = (max(known, default=0), numbered[known.index(max(known)) :] if known else [])
    delimiter = max(readings, key=lambda each: readings[each][0])
    count, table = readings[delimiter]
    if not count or len(table) < 2:
        raise ModelError("needs a row of headings such as parts.shell.thickness, and a row for each design below it.")
    within(len(table) - 1, MAX_DESIGNS, "The number of designs", "shorten the table")
    columns = {i: _heading(cell) for i, cell in enumerate(table[0][1]) if cell}
    for path, _ in columns.values():
        locate(deepcopy(document), path)
    if len({path for path, _ in columns.values()}) < len(columns):
        raise ModelError("repeats a heading; keep one.")
    for line, row in table[1:]:
        if [i for i, cell in enumerate(row) if cell] != list(columns):
            raise ModelError(f"line {line} does not have one value under each heading; check its separators.")
    mark = decimal_mark([n for _, row in table[1:] for n in map(numeral, row) if n and n.marks], delimiter, _CLEARER)

    def value(cell: str, unit: str) -> Any:
        found = numeral(cell)
        if found is None or not found.marks:
            return typed_value(cell.lower() if cell.lower() in ("true", "false") else cell)
        return f"{found.value(mark)!r} {found.unit or unit}" if found.unit or unit else found.value(mark)

    return [{path: value(row[i], unit) for i, (path, unit) in columns.items()} for _, row in table[1:]]


def _heading(cell: str) -> tuple[str, str]:
    found = re.fullmatch(r"(.*?)\s[\[(]([^\[\]]+)[\])]", cell)
    return (found[1].strip(), found[2].strip()) if found else (cell, "")


def _is_key(cell: str, document: dict[str, Any]) -> bool:
    path = _heading(cell)[0]
    parameters = document.get(spelling("parameters", document) or "") or {}
    return path in parameters or bool(
        re.match(r"\w+[.\[]", path) and spelling(re.split(r"[.\[]", path)[0], [*document, "allowables"])
    )
