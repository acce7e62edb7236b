"""The text that `check` and `solve` print."""

import textwrap
from collections.abc import Iterator, Sequence

import pandas as pd

from assembly.api import Assembly, Solution
from assembly.model.findings import Finding
from assembly.model.units import Units
from assembly.results.labels import OWN_UNITS, SHOWN_STRESS, for_soil, printable, some, stress_factor, unit
from assembly.results.views import SolutionView, told

MOST_ROWS, MOST_COLUMNS, MOST_CASES = 40, 6, 4


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def heading(model: Assembly) -> Iterator[str]:
    units = f"{model.units.force} and {model.units.length}" if model.units else OWN_UNITS
    counts = {
        "part": model.parts,
        "joint": model.joints,
        "support": model.supports,
        "bed": model.beds,
        "point connection": model.point_connections,
        "footprint support": model.footprints,
        "load case": model.cases,
        "combination": model.combinations,
    }
    if model.title:
        yield printable(model.title)
    yield f"{', '.join(counted(len(items), noun) for noun, items in counts.items() if items)}; in {units}."


def warning_lines(notes: Sequence[Finding | str], kind: str = "WARNING") -> Iterator[str]:
    for note in notes:
        text = note if isinstance(note, str) else f"{note.text} [{note.code}]"
        yield textwrap.fill(f"{kind}: {text}", 110, subsequent_indent="  ", break_on_hyphens=False)


def governing(solution: Solution, cases: Sequence[str] | None) -> pd.DataFrame:
    """The peak von Mises stresses, worst first, with their utilisation where the model has an allowable."""
    peaks = solution.peak_stresses(case=cases)
    limits = {} if peaks.empty else solution.model.allowables
    table = SolutionView(solution).rated(peaks, limits.get("membrane"), limits.get("total"))
    if "utilisation" not in table:
        return table.sort_values("stress", ascending=False, na_position="first")
    return table.sort_values(["utilisation", "stress"], ascending=False)


def _figure(value: float) -> str:
    return f"{value + 0.0:.0f}" if 1e4 <= abs(value) < 1e9 else f"{value + 0.0:.5g}"


def grid(table: pd.DataFrame) -> Iterator[str]:
    """Text to the left and numbers to the right. Nothing is cut to fit a console."""
    columns = []
    for name, values in table.head(MOST_ROWS).items():
        numeric = pd.api.types.is_numeric_dtype(values)
        cells = [str(name), *("-" if pd.isna(x) else _figure(x) if numeric else printable(x) for x in values)]
        width = max(map(len, cells))
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
    for row in zip(*columns, strict=True):
        yield "  " + "  ".join(row).rstrip()
    if len(table) > MOST_ROWS:
        yield f"  and {counted(len(table) - MOST_ROWS, 'more row')}"


def _without_noise(values: pd.Series) -> pd.Series:
    return values.mask(values.abs() < 1e-10 * values.abs().max(), 0.0)


def _shown(units: Units | None, table: pd.DataFrame, *stresses: str) -> pd.DataFrame:
    return table.assign(**{name: table[name] * stress_factor(units) for name in stresses if name in table})


def _in(model: Assembly, *kinds: str) -> str:
    return f", in {' and '.join(unit(model.units, kind) for kind in kinds)}" if model.units else ""


def summary(solution: Solution, stresses: pd.DataFrame, cases: Sequence[str]) -> Iterator[str]:
    model, checks, harmonics = solution.model, solution.checks(), solution.harmonics
    found = told(solution)
    yield from heading(model)
    yield ""
    yield from warning_lines(found["warning"]) if found["warning"] else ["No warnings."]
    yield from warning_lines(found["note"], "Note")
    yield from warning_lines(found["accepted"], "Accepted")
    if failed := [f"{row.check} ({printable(row.subject)})" for row in checks[~checks["ok"]].itertuples()]:
        yield from warning_lines([f"These checks are not met: {some(failed)}."], "Note")
    yield ""
    yield from _loads(solution, model, cases)
    if stresses["stress"].notna().any():
        yield f"Governing von Mises stresses{_in(model, SHOWN_STRESS)}"
        columns = ["part", "kind", "stress", "allowable", "utilisation", "case", "at", "beta", "face"]
        shown = _shown(model.units, stresses[[name for name in columns if name in stresses]], "stress", "allowable")
        yield from grid(shown.round({"at": 3, "beta": 1, "utilisation": 3}))
        if "utilisation" in stresses and (over := stresses[stresses["utilisation"] > 1]).size:
            yield f"  ABOVE THE ALLOWABLE: {printable(some(list(dict.fromkeys(over['part']))))}"
        if (blank := stresses[stresses["stress"].isna()]).size:
            yield f"  NO STRESSES FROM: {printable(some(list(dict.fromkeys(blank['part']))))}"
    else:
        yield "No part gives stresses."
    if model.beds:
        soil = solution.soil_peaks(list(cases) or None)[["case", "part", "max", "min", "lifted"]]
        named = f", in {unit(for_soil(model.units), SHOWN_STRESS)}" if model.units else ""
        yield f"\nSoil pressure{named}, with the share of the area that has lifted off"
        yield from grid(_shown(for_soil(model.units), soil, "max", "min"))
    met = f"{checks['ok'].sum()} of {len(checks)} checks are met"
    yield f"\n{counted(len(harmonics), 'harmonic')} up to m = {harmonics[-1]}; {met}."
    for case in cases[:MOST_CASES]:
        yield from _redundants(solution, model, case)
    if len(cases) > MOST_CASES:
        yield f"\nFor the redundants of {printable(some(cases[MOST_CASES:]))}, use --case or --csv."


def _loads(solution: Solution, model: Assembly, cases: Sequence[str]) -> Iterator[str]:
    behind = dict.fromkeys(name for case in cases for name in model.combinations.get(case, [case]))
    table = SolutionView(solution).resultants(list(behind))
    yield f"Resultants of the loads, about the origin{_in(model, 'force', 'moment', 'length')}"
    yield from grid(table.assign(load=[textwrap.shorten(label, 40, placeholder=" ...") for label in table["load"]]))
    yield ""


def _redundants(solution: Solution, model: Assembly, case: str) -> Iterator[str]:
    table = solution.redundants(case)
    points, cuts = table[table["family"] == "points"], table[table["family"] != "points"]
    if len(cuts):
        cuts = cuts.assign(value=_without_noise(cuts["value"]))
        cuts = cuts.assign(
            term=[f"m={m}" + " sin" * (f == "sin") for m, f in zip(cuts["m"], cuts["family"], strict=True)]
        )
        terms = list(dict.fromkeys(cuts.loc[cuts["value"] != 0, "term"])) or [cuts["term"].iloc[0]]
        values = cuts.pivot(index="symbol", columns="term", values="value")[terms[:MOST_COLUMNS]]
        yield f"\nRedundants of {printable(case)}{_in(model, 'line force', 'line moment')}"
        yield from grid(cuts.drop_duplicates("symbol")[["symbol", "edge", "direction"]].join(values, on="symbol"))
        if len(terms) > MOST_COLUMNS:
            yield f"  and {counted(len(terms) - MOST_COLUMNS, 'more term')}, which --csv writes"
    if len(points):
        forces = solution.point_forces(case)
        yield f"\nPoint forces of {printable(case)}{_in(model, 'force', 'moment')}"
        yield from grid(forces[["connection", "angle", "direction"]].assign(force=_without_noise(forces["force"])))
    if len(borne := solution.footprint_forces(case).drop(columns="case")):
        yield f"\nLugs and saddles on the wall in {printable(case)}{_in(model, 'force', 'moment')}"
        values = borne.iloc[:, 2:]
        borne.iloc[:, 2:] = values.mask(values.abs() < 1e-9 * values.abs().max(axis=None), 0.0)
        yield from grid(borne)
    if table.empty:
        yield f"\n{printable(case)} has no redundants."
