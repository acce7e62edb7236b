"""Lugs and a saddle beside CalculiX solids. Needs ccx and about two minutes. N and mm.

python benchmarks/footprints.py [NAME ...]
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from assembly import Assembly, LineLoad, Pressure, Weight
from assembly.calculix import calculix_deck, compare_calculix
from components import ConicalShell, EllipsoidalHead, Material

STEEL = Material(E=2.1e5, nu=0.3, density=7.85e-9, alpha=1.2e-5)


def lugs():
    """Four lugs on a cylinder with r/t = 100, loaded by its lower edge and by pressure."""
    model = Assembly()
    model.add("wall", ConicalShell((1000, 0), (1000, 1500), 10, STEEL))
    model.lug("wall", [0, 90, 180, 270], z=750, height=300, width_length=250, arm=200)
    model.support("wall.start", hold=["radial", "tangential"])
    model.load("hung", LineLoad("wall.start", axial=-25))
    model.load("pressure", Pressure("wall", 1.0))
    return model, {"along": 2.0, "around": 240, "layers": 2}


def cone():
    """Six sprung lugs on a hopper with r/t = 50."""
    model = Assembly()
    model.add("wall", ConicalShell((300, 0), (900, 1040), 12, STEEL))
    springs = {"axial": 2e6, "radial": 2e4}
    model.lug("wall", range(0, 360, 60), at=0.5, height=200, width_degrees=15, arm=150, drop=100, springs=springs)
    model.load("hung", LineLoad("wall.start", axial=-100))
    return model, {"along": 3.0, "around": 360, "layers": 3}


def head():
    """Three feet under a 2:1 head."""
    model = Assembly()
    model.add("wall", EllipsoidalHead(rim=(800, 0), depth=400, thickness=8, material=STEEL, crown="down"))
    model.lug("wall", [0, 120, 240], at=0.6, height=160, width_length=160, arm=40, drop=300)
    model.load("standing", LineLoad("wall.rim", axial=-10))
    return model, {"along": 2.6, "around": 360, "layers": 2}


def saddle():
    """Half of a drum with r/t = 40 on a welded saddle of 120°, under its weight."""
    model = Assembly()
    model.add("wall", ConicalShell((400, 0), (400, 1000), 10, STEEL))
    model.saddle("wall", beta=180, z=400, length=150, width_degrees=120, hold=["radial", "tangential"])
    model.support("wall.end", hold=["axial", "rotation"])
    model.load("weight", Weight(gravity=(-1e5, 0, 0)))
    return model, {"along": 1.8, "around": 200, "layers": 2}


def run_solid(model, folder, **mesh):
    (Path(folder) / "job.inp").write_text(calculix_deck(model, **mesh))
    subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, check=True)
    return Path(folder) / "job.frd"


def differences(solution, result):
    """By case: of the largest displacement, the worst of any stress, and of the largest von Mises stress."""
    found = {}
    for case, rows in compare_calculix(solution, result).groupby("case"):
        moved, stresses = rows[rows["kind"] == "displacement"], rows[rows["kind"] == "stress"]
        peak = stresses[stresses["quantity"] == "von_mises"]
        found[case] = (
            np.abs(moved["deltaik"]).max() / np.abs(moved["calculix"]).max() - 1,
            stresses["difference"].abs().max(),
            peak["deltaik"].max() / peak["calculix"].max() - 1,
        )
    return found


def main():
    print(f"{'':20}{'displacement':>14}{'any stress':>12}{'peak':>8}{'deltaik':>10}{'CalculiX':>10}")
    for build in (lugs, cone, head, saddle):
        if build.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            (model, mesh), start = build(), time.perf_counter()
            model.accept("buckling")
            solution, solved = model.solve(), time.perf_counter()
            with tempfile.TemporaryDirectory() as folder:
                result = run_solid(model, folder, **mesh)
                times = f"{solved - start:9.1f}s{time.perf_counter() - solved:9.1f}s"
                for case, (moved, stress, peak) in differences(solution, result).items():
                    print(f"{f'{build.__name__}, {case}':20}{moved:+14.1%}{stress:12.1%}{peak:+8.1%}{times}")


if __name__ == "__main__":
    main()
