"""The page's section on the buckling check."""

from typing import Any

from assembly import plots
from assembly.reports.page.figures import HALF, WIDE, Gallery
from assembly.reports.page.tables import Table, source, table
from assembly.results.curve import SOURCE
from assembly.results.labels import unit
from assembly.results.tables import Tables
from assembly.results.views import weakest


def section(solution: Tables, gallery: Gallery) -> dict[str, Any] | None:
    """What `buckling.html.j2` shows, or None if the model asks for no check."""
    if (check := solution.model.buckling) is None:
        return None
    result, pictures = weakest(solution), []
    if result is not None:
        pictures = [
            gallery.draw(plots.mode_shape, HALF, result),
            gallery.draw(plots.harmonic_factors, (WIDE[0] - HALF[0], 3.2), result),
        ]
    return {
        "cases": solution.buckling_cases,
        "others": [case for case in solution.cases if case not in solution.buckling_cases],
        "fixed": check.fixed,
        "fabrication": check.strength.fabrication,
        "tables": _tables(solution, check.fixed is not None),
        "pictures": pictures,
        "drawn": result and result.case,
        "source": SOURCE,
    }


def _tables(solution: Tables, fixed: bool) -> list[Table]:
    rows, units = solution.buckling(), solution.model.units
    length, stress = (f"\n{unit(units, kind)}" if units else "" for kind in ("length", "stress"))
    rows["resistance"] = rows["resistance"] * 1000 // 1 / 1000  # 0.9996 must not look like 1
    rows["bound"] = rows["bound"].map({True: "at least", False: ""})
    rows = rows.round({"r_over_t": 0, "angle": 1})
    first = {"factor": "Linear factor", "resistance": "Resistance"} | ({"bound": ""} if rows["bound"].any() else {})
    first |= {"m": "m", "r": f"r{length}", "z": f"z{length}", "angle": "β\n°", "kind": "Compression", "r_over_t": "r/t"}
    second = {"yield_stress": f"Yield{stress}", "stress": f"Stress{stress}"} | (
        {"fixed_factor": "Fixed"} if fixed else {}
    )
    second |= {"critical": "Rcr", "plastic": "Rpl", "slenderness": "λ", "alpha": "α", "beta": "β", "eta": "η"}
    second |= {"lambda_0": "λ₀", "lambda_p": "λp", "chi": "χ", "gamma_M": "γM"}
    options: dict[str, Any] = {"rest": source("buckling()", "buckling"), "most": 24, "digits": 4}
    return [
        table(
            caption,
            ["Case", "Part", *names.values()],
            rows[["case", "part", *names]].itertuples(index=False),
            marked=list(rows["resistance"] < 1),
            **options,
        )
        for caption, names in (
            ("Resistances, weakest first, and the crest of each buckle", first),
            ("The curve", second),
        )
        if len(rows)
    ]
