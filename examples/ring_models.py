"""How far the ring theories are from a ring built of four Sanders walls, as the box gets wide against its radius.

An axial line load cos mβ acts on the inner top corner. The error is that of the corners' radial and axial motions,
taken as one vector.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from components import BoxSection, ConicalShell, Material, RingGirder, ThinWalledRing

STEEL = Material(E=2.1e5, nu=0.3)
WIDTH, HEIGHT, WALL = 400, 600, 16
RATIOS = (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2)
THEORIES = ("vlasov", "rangelow", "hirashima-yajima")
WAVES = {
    "two waves round the ring": lambda ratio: 2,
    "half waves 7.9 widths long": lambda ratio: round(0.4 / ratio),
}


def shell_flexibility(ring, m):
    """The flexibility of the same section made of shells, for m ≥ 2, where their stiffnesses add up."""
    corners = list(ring.corners)
    stiffness = np.zeros((4 * len(corners), 4 * len(corners)))
    for start, end, thickness in ring.walls.values():
        shell = ConicalShell(ring.corners[start], ring.corners[end], thickness, ring.material)
        root = np.linalg.inv(shell.flexibility_factor(np.array([m]))[0])
        rows = [4 * corners.index(corner) + i for corner in (start, end) for i in range(4)]
        stiffness[np.ix_(rows, rows)] += root.T @ root
    return np.linalg.inv(stiffness)


def errors(ratio, m):
    """Each model's error in per cent."""
    centre = (WIDTH / ratio, 0)
    rings = {name: ThinWalledRing.box(centre, WIDTH, HEIGHT, WALL, STEEL, theory=name) for name in THEORIES}
    rings["beam"] = RingGirder(centre, BoxSection(WIDTH, HEIGHT, WALL), STEEL, rings["vlasov"].edges)
    in_plane = np.arange(16) % 4 < 2
    wanted = shell_flexibility(rings["vlasov"], m)[in_plane, 1]
    found = {name: ring.flexibility(np.array([m]))[0, in_plane, 1] for name, ring in rings.items()}
    return {name: 100 * np.linalg.norm(value - wanted) / np.linalg.norm(wanted) for name, value in found.items()}


def error_table():
    rows = {(case, ratio, m(ratio)): errors(ratio, m(ratio)) for case, m in WAVES.items() for ratio in RATIOS}
    return pd.DataFrame(rows).T.rename_axis(["case", "width/radius", "m"])


def main():
    table = error_table()
    print("Error against four Sanders walls, in %")
    print(table.to_string(float_format="{:.1f}".format))
    figure, panels = plt.subplots(1, 2, figsize=(9, 3.6), sharey=True, layout="constrained")
    for axes, case in zip(panels, WAVES, strict=True):
        for (name, values), marker in zip(table.loc[case].items(), "os^d", strict=True):
            axes.loglog(RATIOS, values, marker=marker, label=name)
        axes.set(title=case.capitalize(), xlabel="width / radius")
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("error against four Sanders walls, %")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig("ring_models.png", dpi=110)
    plt.close(figure)


if __name__ == "__main__":
    main()
