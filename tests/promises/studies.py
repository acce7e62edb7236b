"""The sweeps whose checkpoints are frozen, and the numbers that are kept of a model file."""

from pathlib import Path

from assembly import Assembly, Pressure, Units, sweep
from components import ConicalShell, Material

GRIDS = {
    "scalars": {"t": [1, 2.5]},
    "objects": {
        "t": 2,
        "material": [Material(2e5, 0.3), Material(7e4, 0.3)],
        "load": [Pressure("pipe", 2.0), Pressure("pipe", 3.0)],
        "units": Units("mm", "N"),
    },
}
COMMAND = ["sweep", str(Path(__file__).parent / "small.toml"), "--set", "t=8,10", "--harmonics", "0", "--workers", "1"]
CHEAP = ("converter", "converter_hot", "pressure_vessel")


def pipe(t, material=None, load=None, units=None):
    model = Assembly(units=units)
    model.add("pipe", ConicalShell((100, 0), (100, 200), t, material or Material(2e5, 0.3)))
    model.load("inside", load or Pressure("pipe", 2.0))
    return model


def growth(solution):
    return {"growth": solution.deflections("pipe", 0.5, 0)["radial"].iloc[0]}


def swept(grid, checkpoint, study):
    return sweep(pipe, GRIDS[grid], growth, workers=1, checkpoint=checkpoint, study=study)


def movements(model):
    """The radial and axial displacement of every edge at 20°, by case."""
    solution = model.solve(range(5))
    return {
        case: [solution.displacements(edge, 20, case)[["radial", "axial"]].iloc[0].tolist() for edge in model.edges]
        for case in solution.cases
    }
