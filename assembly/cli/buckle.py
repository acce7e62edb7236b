"""`deltaik buckle`."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from assembly.api import Assembly, Buckling
from assembly.cli.job import check_outputs, open_job, write_together
from assembly.cli.summary import grid, heading, resistances, warning_lines
from assembly.cli.terminal import DOUBTFUL, OK, UsageError, progress, say
from assembly.model.buckling import Strength
from assembly.model.findings import NOTE, Finding, gathered, standing
from assembly.modelfile.changes import typed_value
from assembly.modelfile.document import read_stress
from assembly.reports import export
from assembly.results.buckling import rated
from assembly.results.curve import SOURCE
from assembly.results.labels import printable
from components.errors import one_of, recorded

_PICTURES = ("draw", "draw_3d", "draw_harmonics")


def run(arguments: Namespace) -> int:
    outputs = {kind: path for kind in ("csv", "vtu", *_PICTURES) if (path := getattr(arguments, kind))}
    for path in (path for kind, path in outputs.items() if kind in _PICTURES):
        if path.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise UsageError(f"{path} is no picture; end its name with .png, .svg or .pdf.")
    with progress() as step, recorded():  # the findings are printed below
        step(f"Reading {arguments.file}")
        job = open_job(arguments.file, arguments.set)
        check_outputs(outputs.values(), job.inputs)
        model, check = job.model, job.model.buckling
        strength, (cases, fixed) = _strength(arguments, model), _cases(arguments, model)
        modes, tables, found, least, weakest = [], [], list[Finding](), float("inf"), None
        for case in cases:
            step(f"Buckling {printable(case)}")
            result = model.buckle(case, arguments.count, fixed=fixed)
            modes.append(factors := result.factors().assign(case=case))
            if strength:
                table, own = rated(result, strength, each_part=not check or check.each_part)
            else:
                table = result.part_factors().assign(case=case)
                own = [Finding(f.code, f.text, f.part, f.case, f.severity) for f in result.findings().itertuples()]
            tables.append(table)
            found += own
            if len(factors) and (value := table["resistance" if strength else "factor"].min()) < least:
                least, weakest = value, result
        parts = _joined(tables, "resistance" if strength else "factor")
        if weakest is None and outputs.keys() - {"csv"}:
            raise UsageError("nothing buckles, so there is no mode to write; drop the pictures and --vtu.")
        write_together({path: _writer(kind, path, weakest, parts) for kind, path in outputs.items()}, step)
    found = gathered(found)
    warned = standing(found, model.accepted)
    lines = [*heading(model), "", *(warning_lines(warned) if warned else ["No warnings."])]
    lines += warning_lines(standing(found, model.accepted, NOTE), "Note")
    lines += warning_lines([item for item in found if item.code in model.accepted], "Accepted")
    if weakest is not None:
        lines += ["", f"Linear buckling factors{_beside(fixed)}"]
        lines += grid(_joined(modes, "factor")[["case", "mode", "factor", "m", "part"]])
    lines += _resistances(parts, fixed) if strength else _factors(parts)
    say("\n".join(lines) + (f"\n\nWrote {', '.join(map(str, outputs.values()))}." if outputs else ""))
    # Without a yield stress, only a linear factor below 1 is known to fail.
    return (
        DOUBTFUL if arguments.strict and (warned or (parts["resistance" if strength else "factor"] < 1).any()) else OK
    )


def _joined(tables: list[pd.DataFrame], by: str) -> pd.DataFrame:
    table = pd.concat([item for item in tables if len(item)] or tables[:1]).sort_values(by, kind="stable")
    return table[["case", *table.columns.drop("case")]]


def _strength(arguments: Namespace, model: Assembly) -> Strength | None:
    """The options go before the file's table."""
    given: dict[str, Any] = {"fabrication": arguments.fabrication} if arguments.fabrication else {}
    if arguments.yield_stress is not None:
        given["yield_stress"] = read_stress(typed_value(arguments.yield_stress), model)
    if model.buckling:
        return replace(model.buckling.strength, **given)
    if len(given) == 1:
        raise UsageError("a resistance needs both --yield-stress and --fabrication; give both.")
    return Strength(**given) if given else None


def _cases(arguments: Namespace, model: Assembly) -> tuple[list[str], str | None]:
    known, check = [*model.cases, *model.combinations], model.buckling
    if not known:
        raise UsageError("the model has no load case; add one.")
    fixed = arguments.fixed or (check.fixed if check else None)
    cases = [one_of(case, known, "case") for case in dict.fromkeys(arguments.case)]
    if arguments.fixed and not cases:
        raise UsageError("--fixed needs a --case that grows beside it; name one.")
    return cases or (check.covered(known) if check else known), fixed


def _writer(kind: str, target: Path, result: Buckling | None, parts: pd.DataFrame) -> Callable[[Path], object]:
    def draw(path: Path) -> None:
        from matplotlib.figure import Figure

        from assembly import plots

        plot: Any = dict(zip(_PICTURES, (plots.mode_shape, plots.mode_3d, plots.harmonic_factors), strict=True))[kind]
        figure = Figure((7, 4 if kind == "draw_harmonics" else 7), layout="constrained")
        plot(result, figure.add_subplot(projection="3d" if kind == "draw_3d" else None))
        figure.savefig(path, format=target.suffix[1:].lower(), dpi=150)

    if kind == "csv":
        return lambda path: export.write_frame(parts, path)
    return (lambda path: export.write_modes_vtu(result, path)) if kind == "vtu" and result else draw


def _beside(fixed: str | None) -> str:
    return f", beside the fixed case {printable(fixed)}" if fixed else ""


def _factors(parts: pd.DataFrame) -> Iterator[str]:
    if len(parts):
        yield "\nThe lowest factor of each part"
        yield from grid(parts[["case", "part", "factor", "m", "at", "beta"]].round({"at": 3, "beta": 1}))
        yield "\nThese are no resistances: a real shell can fail at a fifth of them, or less."
        yield "Give --yield-stress and --fabrication, or a [buckling] table in the file."


def _resistances(table: pd.DataFrame, fixed: str | None) -> Iterator[str]:
    if table.empty:
        yield "\nNo part buckles in the cases that were checked."
        return
    yield f"\nBuckling resistances, as factors on the load{_beside(fixed)}"
    yield from grid(resistances(table))
    yield from warning_lines([SOURCE], "Note")
