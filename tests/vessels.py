"""Small models that many tests share. N and mm."""

from assembly import Assembly
from components import ConicalShell, Material, RectangleSection, RingGirder

E, NU, DENSITY, ALPHA = 2e5, 0.3, 7.85e-9, 1.2e-5
STEEL = Material(E, NU, density=DENSITY, alpha=ALPHA)
R, T = 1000.0, 10.0
BETA = (3 * (1 - NU**2)) ** 0.25 / (R * T) ** 0.5
RIGIDITY = E * T**3 / (12 * (1 - NU**2))


def single(part, *loads, support=None, hold=None):
    """One part called "p", with one load case."""
    vessel = Assembly()
    vessel.add("p", part)
    if support:
        vessel.support(f"p.{support}", hold)
    if loads:
        vessel.load("case", *loads)
    return vessel


def cylinder(length=4000.0):
    return ConicalShell((R, 0), (R, length), T, STEEL)


def bar_ring(width=40.0, height=60.0):
    return RingGirder((R, 0), RectangleSection(width, height), STEEL, {"axis": (R, 0)})


def face(table, name):
    return table[table["face"] == name].reset_index(drop=True)


def cone(start, end, thickness=T):
    return ConicalShell(start, end, thickness, STEEL)


def joined(support=None, hold=None, **parts):
    """Edges on one circle are joined."""
    model, circles = Assembly(), {}
    for name, part in parts.items():
        model.add(name, part)
    for edge, (r, z) in model.edges.items():
        circles.setdefault((round(r, 6), round(z, 6)), []).append(edge)
    for edges in circles.values():
        if len(edges) > 1:
            model.join(*edges)
    if support:
        model.support(support, hold)
    return model
