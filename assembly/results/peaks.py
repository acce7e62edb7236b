"""The search for the largest equivalent stresses, and their utilisation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from assembly.results.fields import tresca, von_mises
from assembly.results.footprints import counted, with_borders
from assembly.results.ripples import rippled
from assembly.static.state import State
from components.contract import FACES
from components.errors import ModelError, one_of, positive
from components.kinematics import STRESS_ODD, Array

CRITERIA = {"von_mises": von_mises, "tresca": tresca}
MEMBRANE, TOTAL, RIBS = "membrane", "membrane+bending", "ribs"
COLUMNS = ["part", "kind", "criterion", "stress", "case", "at", "beta", "face", "r", "z"]
_ZOOM = np.linspace(-1, 1, 9)


@dataclass
class _Candidate:
    """A local maximum, with the window that is still to be searched."""

    kind: str
    criterion: str
    output: int
    stress: float
    at: float
    beta: float
    before: float
    after: float
    reach: float
    face: str = ""


def _kinds(faces: Sequence[str]) -> dict[str, list[int]]:
    wall = [i for i, face in enumerate(faces) if face in FACES]
    kinds = {MEMBRANE: [i for i in wall if faces[i] == "middle"] or wall, TOTAL: wall}
    kinds[RIBS] = [i for i in range(len(faces)) if i not in wall]
    return {kind: members for kind, members in kinds.items() if members}


def _stresses(state: State, part: int, at: Array, output: int) -> tuple[list[str], Array]:
    """The faces, and the amplitudes (H, P, faces, 3, 2)."""
    fields = state.fields(part, at, [output])
    if fields is None or not fields.stresses:
        return [], np.zeros(0)
    return list(fields.stresses), np.stack(list(fields.stresses.values()), axis=2)


def _crests(circles: Array) -> Array:
    """The height and the step of each circle's largest value, (2, circles).

    Among lobes of nearly one height, the grid favours the one that it happens to hit, so each is judged by the top of
    the parabola through its three highest points.
    """
    heights, count = circles.copy(), circles.shape[1]
    i, j = np.nonzero(circles > 0.9 * circles.max(axis=1, keepdims=True))
    left, right = circles[i, j] - circles[i, j - 1], circles[i, j] - circles[i, (j + 1) % count]
    top = (left >= 0) & (right >= 0) & (left + right > 0)
    top &= np.maximum(left, right) < circles[i, j]  # no parabola runs into a place that does not count
    heights[i[top], j[top]] += (left - right)[top] ** 2 / (8 * (left + right)[top])
    return np.stack([heights.max(axis=1), heights.argmax(axis=1)])


def _survey(state: State, part: int, output: int, at: Array) -> list[_Candidate]:
    """The local maxima along the part of the largest stress on each circle, from a grid that resolves both."""
    last = int(state.harmonics[-1])
    count = 1 if last == 0 else (4 if state.last and last > 64 else 12) << max(last, 8).bit_length()
    profiles: dict[tuple[str, str], list[Array]] = {}
    step = max(1, 500_000 // count)
    for batch in (at[i : i + step] for i in range(0, len(at), step)):
        faces, amplitudes = _stresses(state, part, batch, output)
        if not faces:
            return []
        components = np.moveaxis(state.round_the_circle(amplitudes, count, STRESS_ODD), 2, 0)
        kept = counted(state, part, batch, np.arange(count) * (360 / count))
        for criterion, equivalent in CRITERIA.items():
            values = equivalent(*components) * kept
            for kind, members in _kinds(faces).items():
                circle = values[:, members].max(axis=1)
                profiles.setdefault((kind, criterion), []).append(_crests(circle))
    found = []
    for (kind, criterion), pieces in profiles.items():
        stress, angle = np.concatenate(pieces, axis=1)
        padded = np.pad(stress, 1, constant_values=-1)
        tops = np.flatnonzero((stress >= padded[:-2]) & (stress >= padded[2:]))
        for i in tops[np.argsort(-stress[tops], kind="stable")[:4]]:
            window = at[max(i - 1, 0)], at[min(i + 1, len(at) - 1)], 720 / count * (last > 0)
            found.append(_Candidate(kind, criterion, output, stress[i], at[i], angle[i] * 360 / count, *window))
    return found


def _zoom(state: State, part: int, output: int, candidates: list[_Candidate]) -> None:
    """Close in on each maximum, a quarter of the window at a time."""
    for _ in range(5):
        windows = np.array([np.interp(_ZOOM, [-1, 0, 1], [c.before, c.at, c.after]) for c in candidates])
        at, where = np.unique(windows, return_inverse=True)
        faces, amplitudes = _stresses(state, part, at, output)
        kinds = _kinds(faces)
        for c, window, rows in zip(candidates, windows, where.reshape(windows.shape), strict=True):
            beta, members = c.beta + c.reach * _ZOOM, kinds[c.kind]
            components = np.moveaxis(state.at_angles(amplitudes[:, rows][:, :, members], beta, STRESS_ODD), 2, 0)
            values: Array = CRITERIA[c.criterion](*components) * counted(state, part, window, beta)
            values[4, :, 4] *= 1 + 1e-13  # on a plateau, stay
            i, face, j = np.unravel_index(values.argmax(), values.shape)
            c.stress, c.at, c.beta, c.face = values[i, face, j], window[i], beta[j], faces[members[face]]
            c.before, c.after = (
                window[window < c.at].max(initial=window[0]),
                window[window > c.at].min(initial=window[-1]),
            )
            c.reach /= 3


_found: WeakKeyDictionary[State, dict[Any, pd.DataFrame]] = WeakKeyDictionary()
"""A report, its exports and the summary all ask for the same search."""


def peak_stresses(state: State, parts: Sequence[int], outputs: Sequence[int]) -> pd.DataFrame:
    known, key = _found.setdefault(state, {}), (tuple(parts), tuple(outputs))
    if key not in known:
        known[key] = _search(state, parts, outputs)
    return known[key].copy()


def _search(state: State, parts: Sequence[int], outputs: Sequence[int]) -> pd.DataFrame:
    rows: list[tuple[Any, ...]] = []
    for part in parts:
        name, component = state.structure.names[part], state.structure.parts[part]
        own = rippled(state, name)
        at = with_borders(state, part, component.samples(int(state.harmonics[-1]), state.breaks(part)))
        groups: dict[tuple[str, str], list[_Candidate]] = {}
        for output in outputs:
            for c in _survey(own, part, output, at):
                groups.setdefault((c.kind, c.criterion), []).append(c)
        # The grid may miss the top of a narrow peak by a few per cent, so all that come near the best go on.
        tops = {key: max(c.stress for c in group) for key, group in groups.items()}
        near = [c for key, group in groups.items() for c in group if c.stress >= 0.85 * tops[key]]
        for output in dict.fromkeys(c.output for c in near):
            _zoom(own, part, output, [c for c in near if c.output == output])
        for key in sorted(groups, key=lambda key: key[0]):
            c = max((c for c in groups[key] if c.face), key=lambda c: c.stress)
            s = component.stations(np.array([c.at]))
            place = (np.nan, np.nan) if s is None else (s.r[0], s.z[0])
            rows.append((name, *key, c.stress, state.outputs[c.output], c.at, round(c.beta, 9) % 360, c.face, *place))
        if not groups and not state.rigid(part):
            # An elastic part that gives no stresses must not look as if it had passed.
            blank = (np.nan, None, np.nan, np.nan, None, np.nan, np.nan)
            rows += [(name, kind, criterion, *blank) for kind in (MEMBRANE, TOTAL) for criterion in CRITERIA]
    return pd.DataFrame(rows, columns=COLUMNS)


Allowable = float | Mapping[str, float] | None


def utilisation(
    state: State, peaks: pd.DataFrame, membrane: Allowable, total: Allowable, criterion: str
) -> pd.DataFrame:
    table = peaks[peaks["criterion"] == one_of(criterion, CRITERIA, "criterion")]
    given = {MEMBRANE: membrane, TOTAL: total, RIBS: total if total is not None else membrane}
    if given[RIBS] is None:
        raise ModelError("No allowable stress was given; give `membrane`, `total` or both.")
    for name in (name for limit in (membrane, total) if isinstance(limit, Mapping) for name in limit):
        state.structure.model.members(name)

    def allowable(part: str, kind: str) -> float:
        limit = given[kind]
        if isinstance(limit, Mapping):  # a member without its own takes that of the nearest compound
            within = (name for name, members in state.structure.model.unfolded.members.items() if part in members)
            part = next((name for name in (part, *within) if name in limit), part)
        if isinstance(limit, Mapping) and part not in limit:
            raise ModelError(f"Part {part!r} has no allowable {kind} stress; add it, or give one number for all parts.")
        return positive(limit[part] if isinstance(limit, Mapping) else limit, f"The allowable {kind} stress")

    table = table[[given[kind] is not None for kind in table["kind"]]] if len(table) else table
    limits = np.array([allowable(part, kind) for part, kind in zip(table["part"], table["kind"], strict=True)])
    table = table.assign(allowable=limits, utilisation=table["stress"] / limits)
    return table.sort_values("utilisation", ascending=False, na_position="first", ignore_index=True)


def rated(state: State, peaks: pd.DataFrame, membrane: Allowable, total: Allowable) -> pd.DataFrame:
    """All von Mises peaks. With any allowable given, those that have one also get it and their utilisation."""
    table, keys = peaks[peaks["criterion"] == "von_mises"], ["part", "kind"]
    if membrane is None and total is None:
        return table
    shares = utilisation(state, peaks, membrane, total, "von_mises")
    return table.merge(shares[[*keys, "allowable", "utilisation"]], on=keys, how="left")
