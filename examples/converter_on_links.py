"""A converter hung in its ring on eight links and tilted from 0° to 180° with its melt. kp, cm and s.

The melt is taken to fill the steel shell, as if the lining took no room.
"""

import numpy as np
import pandas as pd
from converter import MOUTH, A, B
from converter_hot import BRICK, MELT, SHELLS, STEEL, add_cones, add_ring, gravity
from matplotlib.figure import Figure
from scipy.optimize import brentq

from assembly import Assembly, Lining, Liquid, Units, Weight
from components import ConicalShell, RectangleSection, RingGirder

TILTS = range(0, 181, 15)
MELT_VOLUME = 40.0e6
WETTED = [*SHELLS, "barrel"]


def melt_level(vessel, tilt):
    """The level that holds the melt's volume, or that of the lip once it pours."""
    at = np.linspace(0, 1, 201)
    walls = [vessel.parts[name].stations(at) for name in WETTED]
    _, sideways, up = -np.array(gravity(tilt)) / np.linalg.norm(gravity(tilt))

    def volume(level):
        total = 0.0
        for wall in walls:  # each slice is wet in a segment of its circle
            cut = np.clip((level - up * wall.z) / np.maximum(abs(sideways) * wall.r, 1e-9), -1, 1)
            total += abs(np.trapezoid(wall.r**2 * (np.arccos(-cut) + cut * np.sqrt(1 - cut**2)), wall.z))
        return total

    lip = up * MOUTH[1] - abs(sideways) * MOUTH[0]
    return round(lip if volume(lip) <= MELT_VOLUME else brentq(lambda h: volume(h) - MELT_VOLUME, -1e3, lip), 1)


def build():
    vessel = Assembly("Converter on links", units=Units(length="cm", force="kp"))
    add_cones(vessel)
    vessel.add("barrel", ConicalShell(B, A, 5.5, STEEL))
    edges = {"wall": B, "lug": (400.0, B[1])}
    vessel.add("belt", RingGirder((B[0] + 10.0, B[1]), RectangleSection(20.0, 30.0), STEEL, edges))
    vessel.join("barrel.end", "K1.start")
    vessel.join("belt.wall", "barrel.start", "K1'.start")

    add_ring(vessel, (440.0, 0.0), (556.5, 0.0), {"hanger": (400.0, A[1]), "stay": (410.75, B[1])})
    vessel.link("T.hanger", "belt.lug", [45.0, 135.0, 225.0, 315.0], 10.0, stiffness=4.0e6, name="hangers")
    vessel.link("T.stay", "belt.lug", [0.0, 90.0, 180.0, 270.0], 10.0, (0.0, 0.0, 1.0), stiffness=4.0e6, name="stays")

    for tilt in TILTS:
        down = gravity(tilt)
        vessel.load(f"tilt {tilt}", Weight(down), Lining(WETTED, 60.0, BRICK, down))
        if tilt < 180:
            vessel.load(f"tilt {tilt}", Liquid(WETTED, MELT, melt_level(vessel, tilt), down))
    return vessel


def against_tilt(solution):
    """Torque in Mp·m, link forces in Mp with tension positive, and the peak stress in kp/cm²."""
    rows = {}
    for tilt, case in zip(TILTS, solution.cases, strict=True):
        links = solution.point_forces(case).query("direction == 'along'")
        rows[tilt] = {
            "torque": solution.reactions(case)["Mx"].sum() / 1e5,
            **{f"{row.connection[:-1]} {row.angle:g}°": row.force / 1e3 for row in links.itertuples()},
            "peak stress": solution.peak_stresses(case=case).query("criterion == 'von_mises'")["stress"].max(),
        }
    return pd.DataFrame(rows).T.rename_axis("tilt")


def main():
    table = against_tilt(build().solve(tolerance=1e-2))
    print(table.round(0).to_string())
    figure = Figure(figsize=(7, 8), layout="constrained")
    top, middle, bottom = figure.subplots(3, sharex=True)
    table["torque"].plot(ax=top, marker="o", grid=True, ylabel="tilting torque [Mp·m]")
    table.filter(like="°").plot(ax=middle, grid=True, ylabel="link force [Mp]").legend(loc=(1.01, 0), fontsize="small")
    table["peak stress"].plot(ax=bottom, marker="o", grid=True, ylabel="von Mises stress [kp/cm²]", xlabel="tilt [°]")
    figure.savefig("converter_on_links.png")


if __name__ == "__main__":
    main()
