"""Buckling factors and frequencies beside CalculiX, in processor time. Needs `ccx`; run with OPENBLAS_NUM_THREADS=1.

Name the problems to run, and add meshes as ALONG/AROUND to try others than the peer's. CalculiX is charged for `ccx`
alone. Our time has the static solution in it, with nothing cached. Loads keep their direction on both sides.
"""

import os
import resource
import subprocess
import sys
import time
import warnings
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from assembly import Assembly, Pressure, Wind
from assembly.calculix import calculix_deck, calculix_modes
from components import ConicalShell, Material, clear_cache

sys.path.append(str(Path(__file__).parents[1] / "examples"))
import converter
import silo
import silo_on_columns

STEEL = Material(2e5, 0.3, density=7.85e-9)


def tank():
    model = Assembly()
    model.add("wall", ConicalShell((5000, 0), (5000, 8000), 8, STEEL))
    model.add("roof", ConicalShell((5000, 8000), (0, 9500), 12, STEEL))
    model.join("wall.end", "roof.start")
    model.support("wall.start")
    model.load("wind", Wind("wall", 1e-3, "silo"))
    model.load("vacuum", Pressure(["wall", "roof"], -1e-3))
    return model


def dry_converter():
    """With its ring as walls, of steel, with a bottom of 10 t, and free."""
    model = converter.plated(diaphragms=0)
    steel = replace(converter.STEEL, density=8e-6)
    for name in ("K2", "K1", "K1'"):
        model.replace(name, replace(model.parts[name], material=steel))
    model.replace("T", replace(model.compounds["T"], material=steel))
    model.replace("bottom", replace(model.parts["bottom"], mass=10.2))
    return model


# The model, the case or the count of frequencies, the sector, and the peer's mesh.
PROBLEMS = {
    "vacuum": (tank, "vacuum", 180, "0.5/72"),
    "wind": (tank, "wind", 180, "0.5/72"),
    "columns": (silo_on_columns.build, "fill", 30, "0.7/96"),
    "skirt-frequencies": (silo.build, 10, 180, "0.5/54"),
    "converter-frequencies": (dry_converter, 6, 180, "0.5/36"),
    "columns-frequencies": (silo_on_columns.build, 6, 180, "0.5/36"),
}


def theirs(model, what, sector, mesh):
    along, around = mesh.split("/")
    task = {"case": what, "buckle": 1} if isinstance(what, str) else {"vibrate": what}
    with TemporaryDirectory() as folder:
        deck = calculix_deck(model, along=float(along), around=int(around), sector=sector, **task)
        Path(folder, "job.inp").write_text(deck)
        before = sum(os.times()[2:4])
        log = subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, text=True).stdout
        if "Job finished" not in log:
            raise RuntimeError(f"ccx failed:\n{log[-2000:]}")
        return calculix_modes(Path(folder, "job.dat")).iloc[:, 1].to_numpy(), sum(os.times()[2:4]) - before


def ours(model, what):
    clear_cache()
    start = time.process_time()
    if isinstance(what, str):
        values = model.buckle(what, follow=False).factors()["factor"]
    else:
        values = model.vibrate(count=what).frequencies()["frequency"]
    return values.to_numpy(), time.process_time() - start


def main(arguments):
    warnings.simplefilter("ignore")
    np.set_printoptions(precision=4, suppress=True, linewidth=150)
    tank().buckle("wind")  # the imports
    for name in [item for item in arguments if "/" not in item] or PROBLEMS:
        build, what, sector, peer = PROBLEMS[name]
        values, seconds = ours(build(), what)
        seconds = min(seconds, *(ours(build(), what)[1] for _ in range(2))) if seconds < 1 else seconds
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
        print(f"{name}: {values} in {seconds:.3f} s and {memory:.2f} GB", flush=True)
        for mesh in [item for item in arguments if "/" in item] or [peer]:
            found, spent = theirs(build(), what, sector, mesh)
            print(f"  {mesh}: {found} in {spent:.1f} s, {spent / seconds:.1f} times ours", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
