"""A vacuum vessel with three rings and dished heads, on a skirt, and its buckling resistance. N and mm."""

from assembly import Assembly, Pressure, Units, Weight
from components import ConicalShell, Material, TorisphericalHead

STEEL = Material(E=2.0e5, nu=0.3, density=7.85e-9)
R, BOTTOM, BAY = 1000.0, 1500.0, 1500.0
WALL, HEAD = 8.0, 8.0
BAYS = ["bay1", "bay2", "bay3", "bay4"]


def build():
    vessel = Assembly("Vacuum vessel with rings", units=Units(length="mm", force="N"))
    vessel.add("skirt", ConicalShell((R, 0.0), (R, BOTTOM), 8.0, STEEL))
    vessel.add("bottom", TorisphericalHead((R, BOTTOM), 1.6 * R, 0.308 * R, HEAD, STEEL, crown="down"))
    for i, name in enumerate(BAYS):
        vessel.add(name, ConicalShell((R, BOTTOM + i * BAY), (R, BOTTOM + (i + 1) * BAY), WALL, STEEL))
    vessel.add("top", TorisphericalHead((R, BOTTOM + 4 * BAY), 1.6 * R, 0.308 * R, HEAD, STEEL))
    vessel.join("bay1.start", "bottom.rim", "skirt.end")
    for i in (1, 2, 3):  # each ring is a flat bar, which can trip as a plate
        z = BOTTOM + i * BAY
        vessel.add(f"ring{i}", ConicalShell((R, z), (R + 100.0, z), 12.0, STEEL))
        vessel.join(f"bay{i}.end", f"bay{i + 1}.start", f"ring{i}.start")
    vessel.join("bay4.end", "top.rim")
    vessel.support("skirt.start")
    vessel.load("vacuum", Pressure(["bottom", *BAYS, "top"], -0.1), Weight((0.0, 0.0, -9810.0)))
    vessel.check_buckling(235.0, "B")
    return vessel


def main():
    table = build().solve().buckling()
    print(table[["part", "factor", "m", "kind", "alpha", "chi", "resistance"]].round(2).to_string(index=False))


if __name__ == "__main__":
    main()
