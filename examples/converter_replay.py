"""Krüger's printed Tafel 12, replayed from computed δ_ik with his slips put back in.

This explains the print. It is not the solution of the structure; converter.py gives that.
"""

import numpy as np
import pandas as pd
from converter import HARMONICS, HIS_SENSE, A, build, his_redundants

# Tafel 12, in kp and cm. The print gives X9 of m = 0 with a minus, which its own equations contradict.
PRINTED = pd.DataFrame(
    [
        [-0.00389, -6.5633, -26.2405],
        [0.0, 17.0359, 50.7307],
        [-0.43683, -397.916, -208.187],
        [0.0, 17.6077, 64.1737],
        [-77.6427, 3.3789, -78.771],
        [0.0, 37.3107, 264.692],
        [1478.83, -291.573, 14.4121],
        [0.0, 44.1924, 89.5874],
        [77.6407, 415.52, 111.524],
        [0.0, -1380.06, -150.571],
        [-1478.8, -146.345, -1051.41],
        [0.0, -406.148, 212.016],
    ],
    index=list(HIS_SENSE),
    columns=[0, 2, 4],
)
ON_RING = [f"X{i}" for i in range(5, 13)]


def replay(solution, m):
    """His X1..X12 of the trunnion case for one harmonic."""
    load = solution.load_terms(m, "trunnions").query("family == 'cos'").set_index("symbol")["value"].copy()
    delta = pd.DataFrame(solution.flexibility(m).to_numpy(), load.index, load.index)
    girder = solution.model.parts["T"]
    ring = pd.DataFrame(A[0] * girder.flexibility(np.array([m]))[0, :8, :8], ON_RING, ON_RING)
    ring = ring.reindex(index=load.index, columns=load.index, fill_value=0.0)
    slipped = ring.copy()
    if m == 0:
        load *= girder.centre[0] / A[0]  # his twisting load lacks the factor φ
        for i, k in (("X5", "X9"), ("X7", "X11")):
            slipped.loc[i, k] = slipped.loc[k, i] = -ring.loc[i, k]
    else:  # X12 has opposite senses on the ring and on the shell
        slipped.loc["X12"] *= -1
        slipped["X12"] *= -1
        load["X12"] *= -1
    found = pd.Series(np.linalg.solve(delta - ring + slipped, -load), load.index)
    return found.reindex(list(HIS_SENSE), fill_value=0.0) * pd.Series(HIS_SENSE)


def side_by_side():
    solution = build().solve(HARMONICS)
    consistent = his_redundants(solution, "trunnions")
    columns = {
        m: pd.DataFrame({"print": PRINTED[m], "replay": replay(solution, m), "consistent": consistent[m]})
        for m in PRINTED
    }
    return pd.concat(columns, axis=1, names=["m", None])


def main():
    print((side_by_side().round(2) + 0.0).to_string())


if __name__ == "__main__":
    main()
