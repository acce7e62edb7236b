"""Krüger's printed Tafel 12 and Tafel 15, replayed from computed δ_ik with his slips put back in.

This explains the print. It is not the solution of the structure; converter.py gives that.
"""

import numpy as np
import pandas as pd
from converter import HARMONICS, HIS_SENSE, A, B, build, his_redundants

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
# Tafel 15: the ring's forces, and the hoop stresses at its corners. His M1 and M2 have the opposite sign to ours.
CORNERS = {"inner top": (-1, 1), "outer top": (1, 1), "outer bottom": (1, -1), "inner bottom": (-1, -1)}
TAFEL_15 = pd.DataFrame(
    {0: [-36435, -21.03e6, -7.97e6, -38, -218, 16, 196], 90: [70600, -9.32e6, 6.11e6, -101, 37, 141, 3]},
    index=["N", "M1", "M2", *CORNERS],
)
HIS_CORRECTION = pd.Series({"N": 4416, "M1": 1.391e6, "M2": -8237, "MT": 0})  # section 8.6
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


def ring_forces(girder, m, redundants, load):
    """The amplitudes of N, M1, M2 and MT under his X1..X12, and `load` times the trunnion case."""
    forces, harmonic = np.zeros((1, 12, 1)), np.array([m])
    forces[0, :8, 0] = -A[0] * (redundants * pd.Series(HIS_SENSE))[ON_RING]
    forces[0, 9] = load * 500e3 / np.pi * (2 * np.sinc(m * 16 / 180) if m else 1)
    if m == 0:
        forces[0, 5] -= forces[0, 9]
    found = girder.fields(harmonic, forces, girder.flexibility(harmonic) @ forces, np.zeros(1)).resultants
    return pd.Series({name: found[name].item() for name in HIS_CORRECTION.index})


def replay_ring(solution, beta):
    """His N, M1, M2 and MT, a column per angle. The slips of Tafel 12 act on the ring once more."""
    girder, total = solution.model.parts["T"], pd.DataFrame(dict.fromkeys(beta, HIS_CORRECTION))
    for m in HARMONICS:
        # The m = 6 column of Tafel 12 is not the one that he put on the ring; its replay is.
        redundants = PRINTED[m].copy() if m in PRINTED else replay(solution, m)
        redundants["X12"] *= -1
        forces = ring_forces(girder, m, redundants, 1 if m else girder.centre[0] / B[0])
        cos, sin = np.cos(m * np.radians(beta)), np.sin(m * np.radians(beta))
        total += forces.to_numpy()[:, None] * [cos, cos, cos, sin]
    return total


def with_stresses(girder, forces):
    """N, M1 and M2, and the corners' stresses by his formula, which is that of a straight beam."""
    section, (N, M1, M2) = girder.section, forces.loc[["N", "M1", "M2"]].to_numpy()
    known, rows = section.properties, {"N": N, "M1": M1, "M2": M2}
    for name, (x, y) in CORNERS.items():
        bending = M1 * y * section.height / known.inertia_1 + M2 * x * section.width / known.inertia_2
        rows[name] = N / known.area + bending / 2
    return pd.DataFrame(rows, index=forces.columns).T


def ring_side_by_side(solution):
    girder, beta = solution.model.parts["T"], list(TAFEL_15)
    consistent = solution.resultants("T", 0, beta, "upright").set_index("beta").T.set_axis(beta, axis=1)
    found = {"replay": replay_ring(solution, beta), "consistent": consistent}
    columns = {"print": TAFEL_15} | {name: with_stresses(girder, forces) for name, forces in found.items()}
    return pd.concat(columns, axis=1, names=[None, "beta"]).swaplevel(axis=1)[beta]


def side_by_side():
    vessel = build()
    vessel.accept("dropped-harmonics")  # the print has no higher ones
    solution = vessel.solve(HARMONICS)
    consistent = his_redundants(solution, "trunnions")
    columns = {
        m: pd.DataFrame({"print": PRINTED[m], "replay": replay(solution, m), "consistent": consistent[m]})
        for m in PRINTED
    }
    return pd.concat(columns, axis=1, names=["m", None])


def main():
    print((side_by_side().round(2) + 0.0).to_string())
    print("\nThe ring's forces and stresses, both cases summed, in kp and cm")
    print(ring_side_by_side(build().solve(HARMONICS)).round().astype(int).to_string())


if __name__ == "__main__":
    main()
