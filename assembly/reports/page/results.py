"""The force method's equations, the reactions and the checks, as tables of a size that can be read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from assembly.model.limits import MAX_MATRIX_SIZE
from assembly.reports.page.tables import MOST_ROWS, NOISE, Table, source, table
from assembly.results.labels import SHOWN_STRESS, for_soil, stress_factor, unit, with_unit
from assembly.results.redundants import POINTS
from assembly.results.tables import Tables
from assembly.results.views import SolutionView
from assembly.system.free_motions import RESULTANTS
from assembly.system.point_forces import MOMENTS
from components.kinematics import Array

MOST_UNKNOWNS = 24
_ACROSS = 8
_MOST_CUTS = 48


@dataclass(frozen=True)
class System:
    """The equations of one harmonic, or of the point forces."""

    heading: str
    note: str
    tables: list[Table]


def shown_harmonics(solution: Tables, cases: Sequence[str], most: int) -> list[int]:
    """The lowest harmonics that carry any load in these cases."""
    series = solution.convergence(list(cases)) if cases else pd.DataFrame()
    loaded: set[int] = set()
    for name in ("force", "displacement") if cases else ():
        loaded.update(series.loc[series[name] > 1e-7 * series.groupby("case")[name].transform("max"), "m"].tolist())
    return sorted(loaded or solution.harmonics)[:most]


def systems(solution: Tables, harmonics: Sequence[int], cases: Sequence[str]) -> list[System]:
    view, forces = SolutionView(solution), solution.redundants(list(cases))
    found = [_system(solution, m, cases, forces[forces["m"] == m]) for m in harmonics] if view.cuts else []
    if view.model.point_connections or view.model.footprints:
        found.append(_system(solution, POINTS, cases, forces[forces["family"] == POINTS]))
    return found


def _system(solution: Tables, m: Any, cases: Sequence[str], forces: pd.DataFrame) -> System:
    view, heading = SolutionView(solution), "Point forces" if m == POINTS else f"Harmonic m = {m}"
    if m != POINTS and view.cuts > MAX_MATRIX_SIZE:
        note = "There are too many cuts to form δ_ik and δ_i0 as tables."
        return System(heading, note, _force_tables(solution, m, forces, forces[:0]))
    delta, note = solution.flexibility(m), ""
    if m == POINTS:
        note = (
            "δ_ik and δ_i0 are summed over all harmonics. Where only the points hold the vessel, its rigid motion adds "
            "to the gaps, and equilibrium gives the missing equations. A point that has lifted off keeps a gap."
        )
    elif delta.empty:
        note = "Equilibrium alone fixes every force."
    elif m < 2:
        note = "Forces marked “statics” follow from equilibrium, and have no row in δ_ik."
    terms = solution.load_terms(m, list(cases))
    return System(heading, note, [*_matrix(delta, m), *_force_tables(solution, m, forces, terms)])


def _matrix(delta: pd.DataFrame, m: Any) -> list[Table]:
    """In blocks of columns that fit a page."""
    count = len(delta) if len(delta) <= MOST_UNKNOWNS else _ACROSS
    symbols, values = [label.split()[0] for label in delta.index[:count]], delta.to_numpy()[:count, :count]
    size = np.sqrt(np.abs(np.diag(values)))
    values = np.where(np.abs(values) > NOISE * np.outer(size, size), values, 0.0)
    rest = source(f"flexibility({m!r})", "flexibility")
    note = f"The first {count} of {len(delta)} rows and columns are shown; all are in {rest}." * (count < len(delta))
    blocks = np.array_split(np.arange(count), -(-count // _ACROSS)) if count else []
    return [
        table(
            "δ_ik" + ", continued" * bool(block[0]),
            ["i \\ k", *(symbols[k] for k in block)],
            [[symbol, *row] for symbol, row in zip(symbols, values[:, block], strict=True)],
            note=note,
        )
        for block in blocks
    ]


def _force_tables(solution: Tables, m: Any, forces: pd.DataFrame, terms: pd.DataFrame) -> list[Table]:
    """δ_i0 beside X, for three cases or families at a time. Those that carry nothing are left out."""
    view = SolutionView(solution)
    units, radius = view.model.units, view.radius
    first = forces.drop_duplicates("symbol").set_index("symbol")
    lever = np.where(first["direction"].isin(MOMENTS), radius, 1.0)
    columns: dict[tuple[str, str], tuple[Array, Array]] = {}
    for (case, family), own in forces.groupby(["case", "family"], sort=False):
        gaps = terms[(terms["case"] == case) & (terms["family"] == family)].set_index("symbol")["value"]
        columns[case, family] = gaps.reindex(first.index).to_numpy(float) * lever, own["value"].to_numpy() / lever
    cleaned = {}
    for (case, family), pair in columns.items():
        series = solution.convergence(case)
        sizes = series["displacement"].max(), series["force"].max() * (radius if m == POINTS else 1)
        gaps, values = (np.where(np.abs(x) <= NOISE * size, 0.0, x) for x, size in zip(pair, sizes, strict=True))
        if values.any() or np.nan_to_num(gaps).any():
            cleaned[case if m in (0, POINTS) else f"{case}, {family}"] = gaps / lever, values * lever
    kinds = ("force", "moment") if m == POINTS else ("line force", "line moment")
    labels = [
        [
            symbol,
            f"{row.connection if m == POINTS else row.edge}, {row.direction}",
            *([unit(units, kinds[row.direction in MOMENTS])] if units else []),
        ]
        for symbol, row in zip(first.index, first.itertuples(), strict=True)
    ]
    letter, names, tables = "P" if m == POINTS else "X", list(cleaned), []
    rest = "Solution.redundants() and load_terms(), or the exported tables of those names"
    for group in (names[i : i + 3] for i in range(0, len(names), 3)):
        heads = ["", "Acts on", *([f"Unit of {letter}"] if units else [])]
        heads += [f"{name}\n{what}" for name in group for what in ("δ_i0", letter)]
        rows = [list(label) for label in labels]
        for gaps, values in (cleaned[name] for name in group):
            for row, gap, value, fixed in zip(rows, gaps, values, first["determinate"], strict=True):
                row += ["statics" if fixed and np.isnan(gap) else gap, value]
        most = len(rows) if len(rows) <= _MOST_CUTS else 2 * _ACROSS
        tables.append(table(f"δ_i0 and {letter}", heads, rows, rest=rest, most=most))
    return tables


def load_table(solution: Tables) -> Table:
    view = SolutionView(solution)
    units, found = view.model.units, view.resultants(list(view.model.cases))
    kinds = {name: "force" if name[0] == "F" else "moment" for name in RESULTANTS} | {"level": "length"}
    heads = [with_unit(name.capitalize(), units, kinds.get(name)) for name in found]
    heads = [f"{head} [{units.length}³]" if head == "Volume" and units else head for head in heads]
    rest = source("loads()", "loads")
    return table("Resultant of each load, about the origin", heads, found.itertuples(index=False), rest=rest)


def support_tables(solution: Tables, cases: Sequence[str]) -> list[Table]:
    """`cases` gives the order, so that a table which is cut short has the governing ones."""
    view = SolutionView(solution)
    units, balance = view.model.units, solution.equilibrium(list(cases))
    heads = [with_unit(name, units, "force" if name[0] == "F" else "moment") for name in RESULTANTS]
    lever = np.repeat([1.0, view.reach], 3)
    sizes = solution.convergence(list(cases)).groupby("case")["force"].max() * view.radius

    def rows(frame: pd.DataFrame) -> list[list[Any]]:
        values = frame[list(RESULTANTS)].to_numpy(float)
        values = np.where(np.abs(values) > NOISE * np.outer(sizes[frame["case"]], lever), values, 0.0)
        return [[*names, *row] for names, row in zip(frame.iloc[:, :2].to_numpy(), values, strict=True)]

    tables, reactions, points = [], solution.reactions(list(cases)), solution.point_forces(list(cases))
    if len(reactions):
        caption, rest = "What each support puts on the vessel, about the origin", source("reactions()", "reactions")
        tables.append(table(caption, ["Case", "Support", *heads], rows(reactions), rest=rest))
    if len(borne := solution.footprint_forces(list(cases))):
        names, kinds = list(borne.columns[3:]), ["force"] * 3 + ["moment"] * 3
        values = borne[names].to_numpy(float)
        values = np.where(np.abs(values) > NOISE * np.outer(sizes[borne["case"]], lever), values, 0.0)
        titles = [with_unit(name.replace("_", " "), units, kind) for name, kind in zip(names, kinds, strict=True)]
        lines = [[*place, *row] for place, row in zip(borne.iloc[:, :3].to_numpy(), values, strict=True)]
        caption = "What each lug and saddle puts on the wall, about the middle of its footprint"
        rest = source("footprint_forces()", "footprint_forces")
        tables.append(table(caption, ["Case", "Support", "β [°]", *titles], lines, rest=rest, most=48))
    if len(points):
        tables.append(_point_envelope(points, sizes.max(), solution))
    if view.model.beds:
        tables.append(_soil_table(solution, cases))
    caption, rest = "Overall equilibrium, about the origin", source("equilibrium()", "equilibrium")
    return [*tables, table(caption, ["Case", "Of", *heads], rows(balance), rest=rest, most=48)]


def _soil_table(solution: Tables, cases: Sequence[str]) -> Table:
    units, peaks = for_soil(SolutionView(solution).model.units), solution.soil_peaks(list(cases))
    heads = [head for name in ("Greatest", "Least") for head in (with_unit(name, units, SHOWN_STRESS), "at", "β [°]")]
    heads = ["Case", "Part", *heads, "Lifted off [%]", with_unit("Largest gap", units, "length")]
    peaks[["max", "min"]] *= stress_factor(units)
    rows = peaks.assign(lifted=100 * peaks["lifted"]).round({"max_at": 4, "min_at": 4, "lifted": 1}).to_numpy().tolist()
    note = "Compression is positive. δ_ik is that of the whole bed; what lifting off adds to the gaps is in δ_i0."
    return table("Soil pressure", heads, rows, rest=source("soil_peaks()", "soil_peaks"), note=note)


def _point_envelope(points: pd.DataFrame, size: float, solution: Tables) -> Table:
    units, rows = SolutionView(solution).model.units, []
    points = points.assign(force=points["force"].where(points["force"].abs() > NOISE * size, 0.0))
    for symbol, own in points.groupby("symbol", sort=False):
        low, high = own.loc[own["force"].idxmin()], own.loc[own["force"].idxmax()]
        direction = with_unit(low["direction"], units, "moment" if low["direction"] in MOMENTS else "force")
        place = [symbol, low["connection"], low["angle"], direction]
        rows.append([*place, low["force"], low["case"], high["force"], high["case"], own["opening"].max()])
    heads = ["", "Set", "β [°]", "Direction", "Least", "in case", "Greatest", "in case"]
    heads.append(with_unit("Largest opening", units, "length"))
    note = "A pad's force acts on the vessel, and a bracket's on its arm. A link's is positive in tension."
    note += " A lug's or saddle's acts on its foot." * bool(solution.model.footprints)
    rest = source("point_forces()", "point_forces")
    return table("Point forces over all cases", heads, rows, rest=rest, note=note)


def check_table(checks: pd.DataFrame) -> Table:
    """Every check that fails; of a kind with many that pass, those nearest their limit."""
    near = checks.assign(share=checks["value"] / checks["limit"]).sort_values("share", ascending=False, kind="stable")
    kept = near[~near["ok"] | (near.groupby("check").cumcount() < 6)].sort_index()
    kept = kept.sort_values(["ok", "check"], kind="stable")
    rest = source("checks()", "checks")
    note = f"{len(checks) - len(kept)} checks that pass by a wider margin are left out; all are in {rest}."
    return table(
        "Numerical checks",
        ["Check", "Of", "Value", "Limit", "Result", "Meaning"],
        [[r.check, r.subject, r.value, r.limit, "passes" if r.ok else "FAILS", r.meaning] for r in kept.itertuples()],
        note=note * (len(kept) < len(checks)),
        marked=(~kept["ok"]).tolist(),
        rest=rest,
        most=MOST_ROWS,
        digits=2,
    )
