"""Random closed vessels with lids, dents, steps, rings and jackets, drawn in any direction and order. Metres and MN."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from properties.vessels import STEEL, Dice

import assembly as a
import components as c


@dataclass
class Drawn:
    """`outline` runs anticlockwise round the inside from the lower pole to the upper, along `wetted`."""

    model: a.Assembly
    wetted: list = field(default_factory=list)
    outline: list = field(default_factory=list)
    inside: a.Space = None
    jacket: list = field(default_factory=list)
    in_jacket: a.Space = None

    def volume(self, level=np.inf):
        """Of frusta, cut at the level."""
        total = 0.0
        for (r0, z0), (r1, z1) in pairwise(self.outline):
            if z0 != z1:
                y0, y1 = min(z0, level), min(z1, level)
                s0, s1 = (r0 + (r1 - r0) * (y - z0) / (z1 - z0) for y in (y0, y1))
                total += np.pi / 3 * (s0**2 + s0 * s1 + s1**2) * (y1 - y0)
        return total


def closed_vessel(seed, *, held=True, rigid=True):
    d, parts, joints, drawn = Dice(seed, 7), {}, [], Drawn(a.Assembly())

    def wall(name, start, end):
        """Returns its edges at the two points."""
        turned = d.chance(0.5)
        parts[name] = c.ConicalShell(*((end, start) if turned else (start, end)), d.between(0.01, 0.02), STEEL)
        return (f"{name}.end", f"{name}.start") if turned else (f"{name}.start", f"{name}.end")

    def closure(name, rim, up):
        """Flat, rigid, pointed outward or inward, or with a well. Returns its edge, and its points from the axis."""
        (r, z), kind = rim, d.pick(["flat", "out", "dent", "well", *["rigid"] * rigid])
        if kind == "rigid":
            parts[name] = c.RigidPlate(rim, mass=0)
            drawn.wetted.append(name)
            return f"{name}.rim", [(0, z), rim]
        depth = {"flat": 0, "out": up * d.between(0.2, 0.8), "dent": -up * d.between(0.01, 0.3)}.get(kind)
        sunk = z + d.signed(0.3)
        points = [(0, sunk), (0.4 * r, sunk), (0.4 * r, z), rim] if depth is None else [(0, z + depth), rim]
        ends = [wall(f"{name}{i}", *pair) for i, pair in enumerate(pairwise(points))]
        drawn.wetted += [f"{name}{i}" for i in range(len(ends))]
        joints.extend((inner[1], outer[0]) for inner, outer in pairwise(ends))
        return ends[-1][1], points

    r, z = d.between(1, 2), d.between(-2, 2)
    foot, drawn.outline = closure("floor", (r, z), -1)
    below, seams, base = foot, [], (r, z)
    for i in range(d.pick((2, 3, 4))):
        r += d.signed(0.01) * d.chance(0.4)
        top = (r + d.signed(0.2) * d.chance(0.4), z + d.between(0.7, 1.5))
        low, high = wall(f"s{i}", (r, z), top)
        joints.append((below, low))
        seams.append((low, (r, z), high, top))
        drawn.wetted.append(f"s{i}")
        drawn.outline += [(r, z), top]
        below, (r, z) = high, top
        if d.chance(0.25):  # a stiffener outside, which the contents do not reach
            parts[f"ring{i}"] = c.RingGirder((r + 0.04, z), c.RectangleSection(0.07, 0.02), STEEL, {"weld": top})
            joints.append((high, f"ring{i}.weld"))
        elif d.chance(0.25):  # a ring that is part of the wall
            centre, edges = (r + 0.05, z + 0.1), {"inner_bottom": top, "inner_top": (r, z + 0.2)}
            girder = c.RingGirder(centre, c.RectangleSection(0.1, 0.2), STEEL, edges)
            parts[f"ring{i}"] = d.pick([girder, c.ThinWalledRing.box(centre, 0.1, 0.2, 0.01, STEEL)])
            joints.append((high, f"ring{i}.inner_bottom"))
            drawn.wetted.append(f"ring{i}.inner")
            below, z = f"ring{i}.inner_top", z + 0.2
            drawn.outline.append((r, z))
    edge, points = closure("lid", (r + d.signed(0.01) * d.chance(0.4), z), 1)
    joints.append((below, edge))
    drawn.outline += points[::-1]
    low, start, high, end = seams[1]
    drawn.inside = a.Space(0.7 * min(start[0], end[0]), (start[1] + end[1]) / 2)
    if d.chance(0.5):
        gap, drawn.jacket = d.between(0.15, 0.2), ["s1", "jacket"]
        drawn.in_jacket = a.Space((start[0] + end[0] + gap) / 2, drawn.inside.z)
        closed = d.chance(0.5) or any(name.startswith("ring") for name in parts)  # by cones, or else by the arms
        outer = [(r + gap, z + closed * rise) for (r, z), rise in ((start, 0.2), (end, -0.2))]
        ends = wall("jacket", *outer)
        for i, (edge, inner) in enumerate(((low, start), (high, end))):
            if closed:
                near, far = wall(f"closure{i}", inner, outer[i])
                drawn.jacket.append(f"closure{i}")
            joints += [(edge, near), (far, ends[i])] if closed else [(edge, ends[i])]
    if d.chance(0.5):
        top, foot = wall("skirt", (base[0] + 0.02, base[1]), (base[0] + 0.02, base[1] - 1.2))
        joints.append((seams[0][0], top))
    model = drawn.model
    for name in d.rng.permutation(list(parts)).tolist():
        model.add(name, parts[name])
    for i in d.rng.permutation(len(joints)):
        edges = joints[i][:: d.pick((1, -1))]
        model.join(*edges, eccentric=not np.allclose(*(model.edges[edge] for edge in edges), rtol=0, atol=1e-9))
    if held:
        model.support(foot, springs=dict.fromkeys(("radial", "axial", "tangential"), 1e4))
    drawn.wetted = d.rng.permutation(drawn.wetted).tolist()
    return drawn
