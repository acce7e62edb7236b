"""The calculation report: one HTML page that needs no other file, and the short forms of it that notebooks show."""

from functools import cache
from importlib import metadata
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from assembly import plots
from assembly.model.vessel import Model
from assembly.modelfile.drafts import Destination, replacing
from assembly.reports.page import buckling, figures, results
from assembly.reports.page.inputs import input_tables
from assembly.reports.page.summary import Summary
from assembly.results.labels import OWN_UNITS, printable, some
from assembly.results.peaks import Allowable
from assembly.results.tables import Tables
from assembly.results.views import told, views

__all__ = ["report_html", "write_report"]

_HARMONICS, _CASES, _SECTIONS, _PLOTTED = 4, 3, 6, 3
"""How many harmonics and cases the equations are printed for, and how many cases are drawn with loads and results."""
_QUICK = 20_000
"""Parts times cases times harmonics up to which a notebook searches for the peak stresses unasked."""


def report_html(solution: Tables, allowable_membrane: Allowable = None, allowable_total: Allowable = None) -> str:
    """The page. With allowables, each one number or {part: number}, it leads with the utilisation."""
    model, summary = solution.model, Summary(solution, allowable_membrane, allowable_total)
    cases = list(dict.fromkeys([*summary.cases, *reversed(solution.cases)]))
    shown = sorted(cases[:_CASES], key=solution.cases.index)
    harmonics = results.shown_harmonics(solution, shown, _HARMONICS)
    behind = [name for case in cases for name in model.combinations.get(case, [case])]
    loaded = sorted(list(dict.fromkeys([*behind, *model.cases]))[:_SECTIONS], key=list(model.cases).index)
    gallery, plotted = figures.Gallery("f"), (summary.cases or cases)[:_PLOTTED]
    series = [gallery.draw(plots.convergence, figures.WIDE, solution, case=case) for case in plotted[:1]]
    return _render(
        "report.html.j2",
        model=model,
        solution=solution,
        summary=summary,
        version=_version(),
        inputs=[*input_tables(model), *([results.load_table(solution)] if model.cases else [])],
        pictures=figures.model_figures(gallery, solution, loaded),
        loaded=loaded,
        shown=shown,
        harmonics=harmonics,
        systems=results.systems(solution, harmonics, shown),
        supports=results.support_tables(solution, cases) if cases else [],
        plotted={
            case: figures.result_figures(gallery, solution, summary, case, full=case == plotted[0]) for case in plotted
        },
        series=series if len(solution.harmonics) > 1 else [],
        buckling=buckling.section(solution, gallery),
        checks=results.check_table(summary.checks),
    )


def write_report(
    solution: Tables, path: Destination, allowable_membrane: Allowable = None, allowable_total: Allowable = None
) -> None:
    page = report_html(solution, allowable_membrane, allowable_total)
    with replacing(path) as draft:
        draft.write_text(page, encoding="utf-8")


def model_html(model: Model) -> str:
    pictures = [figures.Gallery().draw(plots.section, (6.4, 5.2), model)] if model.parts else []
    tables = input_tables(model, most=12)
    return _render("notebook.html.j2", model=model, line=repr(model)[1:-1], notes=[], tables=tables, pictures=pictures)


def solution_html(solution: Tables) -> str:
    model, notes, tables, pictures = solution.model, told(solution, search=False)["warning"], [], []
    line = repr(solution)[1:-1]
    if len(model.parts) * len(solution.cases) * len(solution.harmonics) > _QUICK:
        line += ". Call peak_stresses() or report() for the stresses"
    else:
        summary, gallery = Summary(solution), figures.Gallery()
        notes, tables = summary.warnings, [summary.table(12)] if summary.cases else []
        for row in summary.governing.head(1).itertuples():
            where = {"case": row.case, "beta": round(row.beta, 1) % 360}
            walled = views(solution, row.part, row.case)[0].has_wall
            drawn: list[Any] = [plots.along_meridian] * walled + [plots.deformed_shape]
            pictures = [gallery.draw(plot, figures.HALF, solution, **where) for plot in drawn]
    return _render("notebook.html.j2", model=model, line=line, notes=notes, tables=tables, pictures=pictures)


def _version() -> str:
    try:
        return metadata.version("deltaik")
    except metadata.PackageNotFoundError:
        return ""


def _printed(value: Any) -> Any:
    return value if isinstance(value, Markup) else "\n".join(map(printable, str(value).split("\n")))


@cache
def _templates() -> Environment:
    options: dict[str, Any] = {"trim_blocks": True, "lstrip_blocks": True, "undefined": StrictUndefined}
    environment = Environment(loader=PackageLoader(__name__, ""), autoescape=True, finalize=_printed, **options)
    environment.filters["some"] = some
    environment.globals["own_units"] = OWN_UNITS
    return environment


def _render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(values)
