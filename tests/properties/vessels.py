"""Random vessels under random loads, in metres and meganewtons. A seed fixes everything."""

import os
from dataclasses import dataclass
from math import atan2, hypot

import numpy as np

import assembly as a
import components as c

STEEL = c.Material(E=2.1e5, nu=0.3, density=7.85e-3, alpha=1.2e-5)
LIGHT = c.Material(E=7e4, nu=0.34, density=2.7e-3, alpha=2.3e-5)
MOTIONS = ("radial", "axial", "rotation", "tangential")
HARMONICS = range(17)
"""Every property holds for any list of harmonics; these are enough to tell five points apart."""


def seeds(count):
    """DELTAIK_SEEDS=100:400 runs those seeds instead of the first few."""
    return range(*map(int, os.environ.get("DELTAIK_SEEDS", f"0:{count}").split(":")))


@dataclass(frozen=True)
class Lobes:
    """A user's function of β, with a kink at `phase`."""

    phase: float

    def __call__(self, beta):
        return (
            np.abs(np.sin(np.radians(beta - self.phase) / 2)) ** 3 - np.abs((beta - self.phase + 180) % 360 - 180) / 99
        )


class Dice:
    def __init__(self, *seed):
        self.rng = np.random.default_rng(seed)

    def between(self, low, high):
        return float(self.rng.uniform(low, high))

    def chance(self, share):
        return self.rng.random() < share

    def pick(self, items):
        items = list(items)
        return items[self.rng.integers(len(items))]

    def signed(self, size):
        return self.pick((-1, 1)) * size * self.between(0.2, 1)

    def some(self, **sizes):
        """Values for at least one of the names."""
        sure = self.pick(sizes)
        return {name: self.signed(size) for name, size in sizes.items() if name == sure or self.chance(0.5)}

    def angles(self, count):
        first = self.between(0, 360)
        return [first + 360 / count * (i + self.between(-0.15, 0.15)) for i in range(count)]

    def profile(self, draw):
        knee = self.between(0.15, 0.85)
        jump = [(0, draw()), (knee, draw()), (knee, draw()), (1, draw())]
        return self.pick([draw(), draw(), (draw(), draw()), jump[:2] + jump[3:], jump])

    def around(self):
        phase = self.between(0, 360)
        return self.pick(
            [
                None,
                a.Harmonic(self.pick(range(5)), phase),
                a.Fourier([self.signed(1) for _ in range(4)], [0, self.signed(1), self.signed(1)], phase),
                a.Sectors(self.angles(self.pick((1, 2))), self.between(15, 90)),
                a.AngleTable([(phase, 0.0), (phase + 70, 1.0), (phase + 70, self.signed(1)), (phase + 200, -0.4)]),
                Lobes(phase),
            ]
        )


def vessel(seed, *, one_sided=True):
    """A stack of shells and rings with closures, maybe a jacket, a branch and a carrier ring, held somehow."""
    builder = _Builder(Dice(seed), one_sided)
    for case in ("A", "B"):
        builder.model.load(case, *(random_load(builder.dice, builder.model) for _ in range(4)))
        if builder.ballast:
            builder.model.load(case, a.LineLoad(builder.ballast, axial=-40.0))
    return builder.model


class _Builder:
    def __init__(self, dice, one_sided):
        self.dice, self.one_sided, self.model, self.ballast = dice, one_sided, a.Assembly(), None
        d, model = dice, self.model
        bottom = top = self.shell("s0", (d.between(0.8, 2), d.between(-3, 1)))
        bottom, top, seams = "s0.start", "s0.end", []
        for i in range(1, d.pick((2, 2, 3))):
            if d.chance(0.4):
                top = self.ring(f"ring{i}", top)
            r, z = model.edges[top]
            step = d.signed(0.02) * d.chance(0.25)
            self.shell(f"s{i}", (r + step, z + step / 2))
            edges = d.pick([(top, f"s{i}.start"), (f"s{i}.start", top)])
            model.join(*edges, release=d.pick([(), (), (), "rotation", ("radial", "rotation")]), eccentric=bool(step))
            seams.append(f"s{i}.start")
            top = f"s{i}.end"
        if d.chance(0.3):
            self.jacket(bottom, d.pick(seams))
        if d.chance(0.3):
            r, z = model.edges[seams[0]]
            model.add("deck", c.ConicalShell((r, z), (r * d.between(0.3, 0.7), z), self.wall(), STEEL))
            model.join(seams[0], "deck.start")
        self.closure("roof", top, 1)
        foot = bottom
        if d.chance(0.35):
            foot = self.carrier(seams[0])
        elif d.chance(0.5):
            r, z = model.edges[bottom]
            model.add("skirt", c.ConicalShell((r, z), (r * d.between(1, 1.3), z - d.between(0.4, 1)), 0.02, STEEL))
            model.join(bottom, "skirt.start")
            foot = "skirt.end"
        if foot != bottom:
            self.closure("floor", bottom, -1)
        self.hold(foot)

    def wall(self):
        return self.dice.profile(lambda: self.dice.between(0.008, 0.025))

    def shell(self, name, start):
        d, (r, z) = self.dice, start
        end = (d.pick((r, max(r * d.between(0.7, 1.3), 0.6))), z + d.between(0.4, 2))
        wall = (self.wall(), d.pick((STEEL, STEEL, LIGHT)))
        if d.chance(0.3):
            lean = d.pick((-1, -1, 1)) * d.between(1.2, 3)
            centre = ((r + end[0]) / 2 + lean * (end[1] - z), (z + end[1]) / 2 - lean * (end[0] - r))
            self.model.add(name, c.ArcShell(start, end, centre, *wall))
        else:
            self.model.add(name, c.ConicalShell(start, end, *wall, flip_faces=d.chance(0.15)))

    def ring(self, name, below):
        """Put a ring on the edge `below`, and return its upper edge."""
        d, (r, z) = self.dice, self.model.edges[below]
        width, height = d.between(0.08, 0.15), d.between(0.1, 0.25)
        centre = (r + width / 2, z + height / 2)
        part = c.ThinWalledRing.box(centre, width, height, 0.012, STEEL)
        if d.chance(0.6):
            section = d.pick((c.BoxSection(width, height, 0.012), c.RectangleSection(width, height)))
            part = c.RingGirder(centre, section, STEEL, {"inner_bottom": (r, z), "inner_top": (r, z + height)})
        self.model.add(name, part)
        self.model.join(below, f"{name}.inner_bottom")
        return f"{name}.inner_top"

    def jacket(self, low, high):
        """Two cones that close a loop."""
        d, model = self.dice, self.model
        (r0, z0), (r1, z1) = model.edges[low], model.edges[high]
        belt = (max(r0, r1) + d.between(0.3, 0.6), (z0 + z1) / 2)
        model.add("j0", c.ConicalShell((r0, z0), belt, self.wall(), STEEL))
        model.add("j1", c.ConicalShell(belt, (r1, z1), self.wall(), STEEL))
        model.join(low, "j0.start")
        model.join("j0.end", "j1.start", release=[motion for motion in MOTIONS[1:] if d.chance(0.3)])
        model.join(high, "j1.end")

    def closure(self, name, edge, up):
        d, (r, z), crown = self.dice, self.model.edges[edge], "up" if up > 0 else "down"
        part = d.pick(
            [
                None,
                c.RigidPlate((r, z), mass=2e-3),
                c.ConicalShell((0, z), (r, z), 0.05, STEEL),
                c.ConicalShell((d.pick((0, 0.3 * r)), z + up * r * d.between(0.4, 1.2)), (r, z), 0.012, STEEL),
                c.HemisphericalHead((r, z), self.wall(), STEEL, crown=crown),
                c.EllipsoidalHead((r, z), r / 2, 0.012, STEEL, crown=crown),
                c.TorisphericalHead((r, z), 2 * r, 0.3 * r, 0.012, STEEL, crown=crown),
            ]
        )
        if part is not None:
            self.model.add(name, part)
            self.model.join(edge, f"{name}.{list(part.edges)[-1]}")

    def carrier(self, edge):
        """A ring that holds the vessel at points only. Returns the edge to stand it on."""
        d, model, (r, z) = self.dice, self.model, self.model.edges[edge]
        edges = {"in": (r + 0.7, z + 0.4), "foot": (r + 0.8, z + 0.1)}
        model.add("carrier", c.RingGirder((r + 0.8, z + 0.25), c.BoxSection(0.2, 0.3, 0.02), STEEL, edges))
        angles, width = d.angles(d.pick((3, 4))), d.between(8, 25)
        if d.chance(0.5):
            hold = d.pick([("axial", "tangential"), MOTIONS, ("x", "y", "z")])
            model.bracket(edge, "carrier.in", angles, width, hold, springs={hold[1]: 900.0} if d.chance(0.5) else None)
            return "carrier.foot"
        model.link(edge, "carrier.in", angles, width, d.pick([None, (0, 1, 0)]), stiffness=d.pick([None, 500.0]))
        how = d.pick([{"direction": (0, 0, 1)}, {"skew": d.between(20, 40)}])
        model.link("carrier.in", edge, d.angles(4), width, **how, stiffness=300.0)
        if self.one_sided and d.chance(0.6):
            stop = {"only": d.pick(("tension", "compression")), "gap": d.pick((0, 1e-4)), "stiffness": 800.0}
            model.link(edge, "carrier.in", d.angles(3), width, (1, 0, 0), **stop)
        return "carrier.foot"

    def hold(self, edge):
        d, model = self.dice, self.model
        angles, width = d.angles(d.pick((3, 4, 5))), d.between(8, 25)
        kind = d.pick(["line", "line", "pads", "both", *["resting"] * self.one_sided])
        if kind in ("line", "both"):
            hold = ["axial", "tangential", *(motion for motion in ("radial", "rotation") if d.chance(0.5))]
            springs = {motion: 10 ** d.between(1, 3) for motion in hold if kind == "both" or d.chance(0.3)}
            model.support(edge, hold, springs=springs)
        if kind in ("pads", "both"):
            hold = d.pick([("axial", "tangential"), MOTIONS, ("x", "y", "z")])
            springs = {motion: 10 ** d.between(2, 4) for motion in hold if d.chance(0.3)}
            only = {"only": d.pick(("tension", "compression")), "gap": d.pick((0, 1e-4)), "side": d.pick((-1, 1))}
            only = only if kind == "both" and self.one_sided else {}
            model.support_points(edge, angles, width, hold, springs=springs, **only)
        if kind == "resting":
            model.support_points(edge, d.angles(5), width, ("axial", "tangential"), only="compression")
            self.ballast = edge


def is_shell(part):
    return hasattr(part, "meridian")


def random_load(d, model):
    """Any kind of load, on any part that takes it. All give stresses of a like order."""
    edge, gravity = d.pick(model.edges), (d.signed(6), d.signed(6), d.signed(10))
    shell = d.pick(name for name, part in model.parts.items() if is_shell(part))
    walls = [name for name, part in model.parts.items() if is_shell(part) or isinstance(part, c.RigidPlate)]
    wall, forces = d.pick(walls), {"radial": 0.02, "axial": 0.05, "moment": 5e-4, "tangential": 0.05}
    tractions = dict.fromkeys(("radial", "axial", "tangential", "normal", "meridional"), 0.02)
    middle = model.parts[shell].stations(np.array([0.5]))
    r, z, start = middle.r[0], middle.z[0], d.between(0.1, 0.6)
    tilt = d.pick([(0, 0, -9.81), gravity])
    level = -z * tilt[2] / hypot(*tilt) + d.signed(0.5 * r)
    loads = [
        a.LineLoad(edge, **d.some(**forces), around=d.around()),
        a.PointLoad(edge, d.angles(d.pick((1, 2))), **d.some(**forces), width=d.between(10, 40)),
        a.Pressure(wall, d.profile(lambda: d.signed(0.03)), d.around()),
        a.Traction(wall, **{k: d.profile(lambda: d.signed(0.02)) for k in d.some(**tractions)}, around=d.around()),
        a.PatchLoad(wall, (start, start + 0.3), d.angles(1), d.between(20, 60), **d.some(**tractions)),
        a.CircleLoad(shell, start, **d.some(**forces), around=d.around()),
        a.Wind(wall, 0.01, (-0.4, 0.3, 0.9, 0.3), d.between(0, 360), d.pick([None, [(z - 1, 0.5), (z + 0.1, 1.2)]])),
        a.Weight(gravity),
        a.Spin(d.between(5, 20)),
        a.Lining(shell, d.profile(lambda: d.between(0.02, 0.06)), 0.03, gravity, d.around()),
        a.Temperature(shell, *(d.profile(lambda: d.signed(30)) for _ in range(2)), d.around()),
        a.Liquid(wall, 2e-3, level, tilt, face=d.pick(("inner", "outer"))),
    ]
    for name, part in model.parts.items():
        if isinstance(part, c.ConicalShell) and not part.flip_faces and d.chance(0.5):
            slope = atan2(part.end[0] - part.start[0], part.end[1] - part.start[1])
            if slope == 0:
                loads.append(a.Janssen(name, 0.02, 0.5, 0.4, part.end[1] + d.signed(0.3), around=d.around()))
            elif 0.1 < slope < 1.4:
                loads.append(a.Hopper(name, 0.02, 0.4, 0.02, 1.1, radius=part.end[0], around=d.around()))
        elif isinstance(part, c.RingGirder | c.ThinWalledRing):
            loads.append(a.Temperature(name, d.signed(30), d.signed(30), d.around()))
    for support in model.supports:
        loads.append(a.SupportMotion(support.edge, **d.some(**dict.fromkeys(support.hold, 3e-4)), around=d.around()))
    for pads in model.point_connections:
        if len(pads.edges) == 1:
            loads.append(a.Settlement(pads.edge, pads.angles[:2], **d.some(**dict.fromkeys(pads.hold, 3e-4))))
    return d.pick(loads)
