"""An upright pressure vessel with dished heads on a skirt, in N and mm."""

from assembly import Assembly, Liquid, Pressure, Temperature, Units, Weight
from components import ConicalShell, Material, TorisphericalHead

STEEL = Material(E=2.0e5, nu=0.3, density=7.85e-9, alpha=1.2e-5)
GRAVITY = (0.0, 0.0, -9810.0)
R, BOTTOM, TOP = 1000.0, 1500.0, 6500.0
WETTED = ["bottom head", "shell", "top head"]


def build():
    vessel = Assembly("Pressure vessel on a skirt", units=Units(length="mm", force="N"))
    vessel.add("skirt", ConicalShell((R, 0.0), (R, BOTTOM), 10.0, STEEL))
    vessel.add("bottom head", TorisphericalHead((R, BOTTOM), 1600.0, 308.0, 16.0, STEEL, crown="down"))
    vessel.add("shell", ConicalShell((R, BOTTOM), (R, TOP), 12.0, STEEL))
    vessel.add("top head", TorisphericalHead((R, TOP), 1600.0, 308.0, 16.0, STEEL))
    vessel.join("shell.start", "bottom head.rim", "skirt.end")
    vessel.join("shell.end", "top head.rim")
    vessel.support("skirt.start")

    vessel.load("pressure", Pressure(WETTED, 1.5))
    vessel.load("weight", Weight(GRAVITY))
    vessel.load("water", Liquid(WETTED, density=1.0e-9, level=7100.0, gravity=GRAVITY))
    vessel.load("heat", Temperature(WETTED, 130.0), Temperature("skirt", (0.0, 130.0)))
    vessel.load("earthquake", Weight((0.2 * 9810.0, 0.0, 0.0)))
    vessel.combine("operation", {"pressure": 1.0, "weight": 1.0, "heat": 1.0, "earthquake": 1.0})
    vessel.combine("water test", {"pressure": 1.43, "weight": 1.0, "water": 1.0})
    return vessel


def main():
    solution = build().solve()
    table = solution.utilisation(membrane=190.0, total=285.0, case=["operation", "water test"])
    print(table[["part", "kind", "stress", "case", "at", "face", "utilisation"]].round(3).to_string(index=False))
    print("\nReactions, in N and N·mm")
    print(solution.reactions().round(0).to_string(index=False))


if __name__ == "__main__":
    main()
