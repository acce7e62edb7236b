"""What leads the page: the governing stresses, and all that an engineer must know before trusting them."""

from dataclasses import dataclass

import pandas as pd

from assembly.reports.page.tables import Share, Table, figure, source, table
from assembly.results import peaks
from assembly.results.labels import SHOWN_STRESS, stress_factor, unit, with_unit
from assembly.results.tables import Tables
from assembly.results.views import SolutionView, told
from components.errors import recorded

_KINDS = {peaks.MEMBRANE: "membrane", peaks.TOTAL: "membrane\u00a0+\u00a0bending", peaks.RIBS: "ribs"}


@dataclass(frozen=True)
class Headline:
    name: str
    value: str
    detail: str
    bad: bool = False


class Summary:
    """`governing` has the von Mises peaks, worst first: by utilisation if there are allowables, or else by stress."""

    def __init__(self, solution: Tables, membrane: peaks.Allowable = None, total: peaks.Allowable = None) -> None:
        self.view, self.checks = SolutionView(solution), solution.checks()
        self.units, self.rated = self.view.model.units, membrane is not None or total is not None
        with recorded():  # the page carries them
            every = solution.peak_stresses()
        keys = ["part", "kind"]
        tresca = every.loc[every["criterion"] == "tresca", [*keys, "stress"]].rename(columns={"stress": "tresca"})
        found = self.view.rated(every, membrane, total).merge(tresca, on=keys)
        blank = found["stress"].isna()
        self.unknown = list(dict.fromkeys(found.loc[blank, "part"]))
        order = ["utilisation", "stress"] if self.rated else ["stress"]
        self.governing = found[~blank].sort_values(order, ascending=False, kind="stable", ignore_index=True)
        self.warnings, self.notes, self.accepted = told(solution).values()

    @property
    def cases(self) -> list[str]:
        """The cases that govern some part, worst first."""
        return list(dict.fromkeys(self.governing["case"]))

    @property
    def headlines(self) -> list[Headline]:
        found, stress = [], unit(self.units, SHOWN_STRESS)
        if self.rated and len(self.governing) and pd.notna((row := self.governing.iloc[0])["utilisation"]):
            detail = f"{row['part']}, {_KINDS[row['kind']]}; {row['case']}"
            detail += "; some parts are not checked" * bool(self.unknown)
            found.append(Headline("Utilisation", figure(Share(row["utilisation"])), detail, row["utilisation"] > 1))
        for kind in (peaks.TOTAL, peaks.MEMBRANE, peaks.RIBS):
            if len(own := self.governing[self.governing["kind"] == kind]):
                row = own.loc[own["stress"].idxmax()]
                value = f"{figure(row['stress'] * stress_factor(self.units), 4)} {stress}"
                found.append(Headline(_KINDS[kind].capitalize(), value, f"{row['part']}; {row['case']}"))
        failed, count = int((~self.checks["ok"]).sum()), len(self.checks)
        verdict = f"{failed} of {count} fail" if failed else f"all {count} pass"
        warned = f"{len(self.warnings) or 'no'} warning{'s' * (len(self.warnings) != 1)}"
        warned += f", {len(self.accepted)} accepted" * bool(self.accepted)
        return [*found, Headline("Numerical checks", verdict, warned, bool(failed))]

    def table(self, most: int) -> Table:
        columns = ["Part", "Stress", *(with_unit(name, self.units, SHOWN_STRESS) for name in ("von Mises", "Tresca"))]
        columns += [with_unit("Allowable", self.units, SHOWN_STRESS), "Utilisation"] if self.rated else []
        columns += ["Case", *(with_unit(name, self.units, "length") for name in "rz"), "β\u00a0[°]", "Face"]
        rows, marked, factor = [], [], stress_factor(self.units)
        for row in self.governing.itertuples():
            stresses = [float(f"{value * factor:.4g}") for value in (row.stress, row.tresca)]
            rating = [row.allowable * factor, Share(row.utilisation)] if self.rated else []
            place = [row.r, row.z, round(row.beta, 1) % 360, row.face]
            rows.append([row.part, _KINDS[row.kind], *stresses, *rating, row.case, *place])
            marked.append(self.rated and row.utilisation > 1)
        note = "The case and the place are those of the von Mises peak; Tresca's peak may lie elsewhere."
        note += " Utilisation is the von Mises stress over the user's allowable, rounded up." * self.rated
        rest = source("peak_stresses()", "peak_stresses")
        most = max(most, sum(marked))  # no part that fails is left out
        return table("Largest stresses of each part", columns, rows, rest=rest, note=note, marked=marked, most=most)
