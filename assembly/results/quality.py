"""The checks and the convergence, as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from assembly.static.checks import Check
from assembly.static.solver import Outcome
from assembly.static.state import State


def static_checks(outcome: Outcome) -> list[Check]:
    """Those of the solve, and the convergence of each case."""
    state, found = outcome.state, list(outcome.checks)
    last = int(state.harmonics[-1])
    for output in state.selection(None):
        item = outcome.series[output]
        meaning = f"estimated error of the series up to m = {state.last or last} / largest value"
        if item.singular:
            meaning = "stresses under a load of no width have no limit"
        elif np.isinf(item.error):
            meaning = "the loads have harmonics that were not solved"
        error = np.inf if item.singular else item.error
        found.append(Check("convergence", state.outputs[output], error, outcome.tolerance, meaning))
    return found


def check_table(found: Sequence[Check]) -> pd.DataFrame:
    rows = [(item.check, item.subject, item.value, item.limit, item.ok, item.meaning) for item in found]
    return pd.DataFrame(rows, columns=["check", "subject", "value", "limit", "ok", "meaning"])


def convergence(state: State, outputs: Sequence[int]) -> pd.DataFrame:
    structure, count = state.structure, len(state.harmonics)
    shifts = np.arange(structure.size) % 4 != 2

    def largest(amplitudes: np.ndarray) -> np.ndarray:
        sizes = np.hypot(amplitudes[..., ::2], amplitudes[..., 1::2])[:, shifts]
        return sizes.max(axis=1)[:, list(outputs)].T.ravel()

    per_length = (state.edge_forces + state.equivalent) / np.repeat(structure.points[:, 0], 4)[:, None]
    return pd.DataFrame(
        {
            "case": np.repeat([state.outputs[output] for output in outputs], count),
            "m": np.tile(state.harmonics, len(outputs)),
            "weight": np.tile(state.weights, len(outputs)),
            "force": largest(per_length),
            "displacement": largest(state.displacements),
        }
    )
