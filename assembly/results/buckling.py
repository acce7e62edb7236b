"""The result of a buckling analysis. Every table is a new pandas DataFrame; angles are in degrees."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from assembly.model.buckling import ByPart, Strength
from assembly.model.findings import Finding, announce, gathered
from assembly.model.limits import MAX_RESULT_ROWS, within
from assembly.model.vessel import Model
from assembly.results import quality, resistance
from assembly.results.fields import places
from assembly.results.findings import WithFindings
from assembly.static.state import State
from components.errors import ModelError, flag, one_of, whole
from components.kinematics import MOTIONS

if TYPE_CHECKING:  # a static solve need not load the eigen-solvers
    from assembly.modes.buckling import Stability
    from assembly.modes.shapes import Shape


class ModeTables(WithFindings):
    """What any set of modes gives. Modes count from 1, and each is scaled so that its largest shift is one."""

    def __init__(self, state: State, shapes: Sequence["Shape"], findings: Sequence[Finding]) -> None:
        super().__init__(findings, state.structure.model.accepted)
        self._state, self._shapes = state, shapes

    def deflections(self, part: str, at: ArrayLike, beta: ArrayLike, mode: int = 1) -> pd.DataFrame:
        """A mode's motions inside a part, with the columns of `Solution.deflections`."""
        index, at, beta = self._state.part(part), places(at, "at", positions=True), places(beta, "beta")
        within(3 * len(at) * len(beta), MAX_RESULT_ROWS, "The rows of the table", "ask for fewer points")
        columns = dict(zip(MOTIONS, self._shape(mode).inside(index, at, beta), strict=True))
        if (s := self._state.structure.parts[index].stations(at)) is not None:
            radial, axial = columns["radial"], columns["axial"]
            columns["u"] = radial * s.tangent_r[:, None] + axial * s.tangent_z[:, None]
            columns["v"] = columns["tangential"]
            columns["w"] = radial * s.normal_r[:, None] + axial * s.normal_z[:, None]
        flat = {name: values.ravel() for name, values in columns.items()}
        return pd.DataFrame({"at": np.repeat(at, len(beta)), "beta": np.tile(beta, len(at)), **flat})

    def displacements(self, edge: str, beta: ArrayLike, mode: int = 1) -> pd.DataFrame:
        """A mode's motions at an edge, with the columns of `Solution.displacements`."""
        edges, beta = self._state.structure.edge_index, places(beta, "beta")
        values = self._shape(mode).on_edge(edges[one_of(edge, edges, "edge")], beta)
        return pd.DataFrame({"beta": beta, **dict(zip(MOTIONS, values, strict=True))})

    def spectrum(self, mode: int = 1) -> pd.DataFrame:
        """The `share` of a mode's strain energy in each harmonic `m`."""
        found = self._shape(mode).mode
        return pd.DataFrame({"m": found.harmonics, "share": found.shares})

    def _shape(self, mode: int) -> "Shape":
        if whole(mode, "The mode", 1) > len(self._shapes):
            raise ModelError(f"There is no mode {mode}, as {len(self._shapes)} were found; see count and the findings.")
        return self._shapes[mode - 1]


def quietly(model: Model, case: str, fixed: str | None, follow: bool = True) -> "Stability":
    """A buckling analysis whose findings the caller will announce."""
    from assembly.modes.buckling import buckle

    return buckle(model, case, 1, fixed, follow, None, quiet=True)


class BucklingTables(ModeTables):
    """The tables of a `Buckling`."""

    def __init__(self, found: "Stability") -> None:
        super().__init__(found.static.state, found.buckles, found.findings)
        self._found = found

    @property
    def case(self) -> str:
        return self._found.case

    @property
    def fixed(self) -> str | None:
        return self._found.fixed

    def factors(self) -> pd.DataFrame:
        """Rising: `mode`, `factor`, `m` (the strongest harmonic) and `part` (where the buckle lies).

        A case that cannot buckle has no rows, and the finding `no-buckling`.
        """
        names = self._state.structure.names
        rows = [(i, item.mode.value, item.m, names[item.part]) for i, item in enumerate(self._found.buckles, start=1)]
        table = pd.DataFrame(rows, columns=["mode", "factor", "m", "part"])
        return table.astype({"mode": int, "factor": float, "m": int})

    def part_factors(self) -> pd.DataFrame:
        """Rising: the lowest `factor` of each `part` that buckles, with `m` and the crest (`at`, `r`, `z`, `beta`).

        The parts that do a tenth or more of the `work` on the lowest mode get its factor. They then lose their
        prestress but keep their stiffness, and the search is repeated. So the first call takes a search per factor.
        """
        self._tell(self._found.of_parts[1])
        return _part_factors(self._found)

    def resistance(
        self,
        yield_stress: ByPart,
        fabrication: str | Mapping[str, str] | None = None,
        *,
        alpha: ByPart | None = None,
        beta: ByPart | None = None,
        eta: ByPart | None = None,
        lambda_0: ByPart | None = None,
        gamma_M: ByPart | None = None,
        each_part: bool = True,
    ) -> pd.DataFrame:
        """Weakest first: the factor on the case that each part resists, with imperfections, yielding and γ_M.

        The `fabrication` class "A", "B" or "C" gives the parameters of the curve that you leave out. Each argument is
        one value or {part or compound: value}. The curve follows EN 1993-1-6:2007 as public programs code it. The
        standard was not opened, and no compliance is claimed; docs/resistance.md explains the columns.

        Without `each_part`, the vessel's lowest factor stands in for each part's own, unless a part then fails.
        """
        strength = Strength(yield_stress, fabrication, alpha, beta, eta, lambda_0, gamma_M)
        table, found = _rated(self._found, strength, flag(each_part, "each_part"))
        # A low resistance belongs to these arguments, not to the analysis, so it is not kept among its findings.
        self._tell([item for item in found if item.code != "low-resistance"])
        return table

    def _tell(self, findings: Sequence[Finding]) -> None:
        new = gathered(item for item in findings if item not in self._findings)
        new = [item for item in new if item not in self._findings]
        self._findings += new
        announce(new, self._accepted, stacklevel=3)

    def harmonic_factors(self) -> pd.DataFrame:
        """The lowest `factor` of each harmonic `m`, up to five times the lowest of all. The prestress must be
        axisymmetric, and the vessel without points."""
        rows = [(int(mode.harmonics[0]), mode.value) for mode in self._found.valley]
        return pd.DataFrame(rows, columns=["m", "factor"])

    def checks(self) -> pd.DataFrame:
        """Those of the prestress, then the convergence, the residual, the round-off and the count of the modes."""
        return quality.check_table([*quality.static_checks(self._found.static), *self._found.checks])

    def __repr__(self) -> str:
        buckles = self._found.buckles
        lowest = f"lowest factor {buckles[0].mode.value:.4g} at m = {buckles[0].m}" if buckles else "does not buckle"
        return f"<Buckling of {self.case!r}: {lowest}, {len(self.warnings)} warnings>"


def _part_factors(found: "Stability") -> pd.DataFrame:
    rows = []
    for part, item in found.of_parts[0].items():
        crest, name = item.crest(part), found.static.state.structure.names[part]
        rows.append((name, item.mode.value, item.m, crest.at, crest.r, crest.z, crest.beta, item.work[part]))
    table = pd.DataFrame(rows, columns=["part", "factor", "m", "at", "r", "z", "beta", "work"])
    return table.sort_values(["factor", "work"], ascending=[True, False], ignore_index=True)


def _lowest_for_all(found: "Stability") -> pd.DataFrame:
    """As `_part_factors`, from the lowest mode alone. Its factor is a lower bound for the parts that have no crest."""
    rows, state = list[tuple[object, ...]](), found.static.state
    for item in found.buckles[:1]:
        for part, name in enumerate(state.structure.names):
            if part == item.part:
                crest = item.crest(part)
                rows.append((name, item.mode.value, item.m, crest.at, crest.r, crest.z, crest.beta))
            elif not state.rigid(part):
                rows.append((name, item.mode.value, *[np.nan] * 5))
    return pd.DataFrame(rows, columns=["part", "factor", "m", "at", "r", "z", "beta"])


def _rated(found: "Stability", strength: Strength, each_part: bool) -> tuple[pd.DataFrame, list[Finding]]:
    state, analyses = found.static.state, [found]
    resistance.verify(state, strength)
    if any(item.preload for item in state.structure.model.point_connections):
        analyses.append(found.standing)
    elif found.fixed is not None:
        analyses.append(quietly(state.structure.model, found.fixed, None, found.problem.load.follow))
    doubts = [item for own in analyses[1:] for item in own.findings if item.code in ("not-converged", "failed-check")]

    def table_from(factors_of: Callable[["Stability"], pd.DataFrame]) -> pd.DataFrame:
        factors, alone = [*map(factors_of, analyses), pd.DataFrame()][:2]
        return resistance.resistances(found, factors, alone, strength)

    table = None if each_part else table_from(_lowest_for_all)
    if table is None or (table["bound"] & (table["resistance"] < 1)).any():  # no part fails on a mere bound
        table = table_from(_part_factors)
        doubts += [item for own in analyses for item in own.of_parts[1]]
    return table, [*found.findings, *doubts, *resistance.findings(state, table, found.fixed)]


def rated(result: BucklingTables, strength: Strength, *, each_part: bool) -> tuple[pd.DataFrame, list[Finding]]:
    """The resistances, and all findings of the analysis and of them."""
    return _rated(result._found, strength, each_part)  # noqa: SLF001
