"""Models for the tests of pictures, reports and exports. N and mm."""

from dataclasses import dataclass

from assembly import Assembly, Harmonic, PointLoad, Pressure, Units, Weight
from components import BoxSection, Component, ConicalShell, RigidPlate, RingGirder
from tests.vessels import STEEL, R, T, cylinder

NAMES = [
    "<script>alert(1)</script>",
    r"$\bad{$ & '\"",
    "=SUM(A1:A9)",
    "{=1+1}",
    "<r>_x0041_</r>",
    "_壳体 é\x07",
    "@home, {{ 7*7 }}",
    "+1",
]
"""Each means something to one of the formats."""


@dataclass(frozen=True)
class Bellows(Component):
    """Gives only what a part must."""

    z: float

    @property
    def edges(self):
        return {"start": (R, self.z), "end": (R, self.z + 300)}

    def flexibility(self, harmonics):
        return cylinder(300.0).flexibility(harmonics)


def tank(names=("wall", "ring", "floor", "bellows", "neck"), cases=("pressure", "wind", "both"), title="Tank"):
    """Every kind of part and connection, with three harmonics' worth of load."""
    wall, ring, floor, bellows, neck = names
    model = Assembly(title, units=Units("mm", "N"))
    model.add(wall, cylinder(2000.0))
    model.add(ring, RingGirder((R + 40, 0), BoxSection(80, 120, 8), STEEL, {"in": (R, 0), "out": (R + 150, 0)}))
    model.add(floor, RigidPlate((R, 0), mass=0))
    model.add(bellows, Bellows(2000.0))
    model.add(neck, ConicalShell((R, 2300), (600, 2900), T, STEEL))
    model.join(f"{ring}.in", f"{wall}.start")
    model.join(f"{ring}.in", f"{floor}.rim", release=["radial", "rotation"])
    model.join(f"{wall}.end", f"{bellows}.start")
    model.join(f"{bellows}.end", f"{neck}.start")
    model.support(f"{ring}.out", springs={"axial": 500.0, "tangential": 500.0})
    model.load(cases[0], Pressure([wall, floor, neck], 0.5))
    model.load(cases[1], Pressure(wall, 0.02, Harmonic(2, 20)), Weight((2000, 0, -9810), [wall, ring]))
    model.combine(cases[2], {cases[0]: 1.5, cases[1]: 1.0})
    return model


def named_tank():
    return tank(NAMES[:5], NAMES[5:8], title=NAMES[0] + NAMES[1])


def tower(count, height=60_000.0):
    """A tall thin cylinder in strakes, under pressure."""
    model, step = Assembly(), height / count
    for i in range(count):
        model.add(f"strake {i}", ConicalShell((R, i * step), (R, (i + 1) * step), T, STEEL))
        if i:
            model.join(f"strake {i - 1}.end", f"strake {i}.start")
    model.support("strake 0.start")
    model.load("pressure", Pressure(list(model.parts), 1.0))
    return model


def hung_ring():
    """A ring on links and brackets in a ring on pads."""
    model = Assembly()
    for name, r in (("inner", R), ("outer", R + 200)):
        model.add(name, RingGirder((r, 0), BoxSection(60, 90, 8), STEEL, {"axis": (r, 0)}))
    model.link("outer.axis", "inner.axis", [45, 165, 285], 20, (0, 1, 0), name="hangers")
    model.support_points("outer.axis", [0, 90, 200, 270], 20, "axial", name="feet")
    model.bracket("outer.axis", "inner.axis", [45, 165, 285], 20, "tangential", name="stays")
    model.load("load", PointLoad("inner.axis", [90], axial=-1000, width=30))
    return model
