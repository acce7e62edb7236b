"""The buckling screen beside a linear buckling analysis, on random vessels under axisymmetric load.

The analysis is a plain finite element one: cubic conical frusta with Sanders' strains, one harmonic at a time, with
the prestress of the solve. Pressure does not follow the wall, which raises a factor by a third at most.
"""

import sys
import warnings

import numpy as np
from scipy import sparse
from scipy.linalg import cholesky_banded
from scipy.sparse.csgraph import reverse_cuthill_mckee

from assembly import Assembly, LineLoad, Pressure, Temperature, Weight
from assembly.static.screens import buckling
from assembly.static.screens.survey import Survey
from components import ConicalShell, EllipsoidalHead, HemisphericalHead, Material, TorisphericalHead
from components.kinematics import MOTIONS

STEEL, R = Material(2e5, 0.3, density=7.85e-9, alpha=1.2e-5), 1000.0
X, W = np.polynomial.legendre.leggauss(4)
X, W = (X + 1) / 2, W / 2
HERMITE = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]])
BUBBLES = np.array([[1, -1, 0, 0], [0, 1, 0, 0], [0, 1, -1, 0], [0, 1, -3, 2]])


def shapes(table, order):
    return np.polynomial.polynomial.polyval(X, np.polynomial.polynomial.polyder(table.T, order)).T


def frusta(solution, name, numbers):
    """Freedoms (radial, axial, rotation, tangential at each node, and four inside), and what gives K and G for an m."""
    part = solution.model.parts[name]
    even = part.stations(np.linspace(0, 1, 65))
    zone = np.sqrt(even.r.max() * even.thickness.min()) / even.length
    near = np.array([0.3, 0.7, 1.2, 1.8, 2.6, 3.6]) * zone
    count = int(np.clip(0.7 / zone, 8 if part.meridian.straight else 48, 70))
    at = np.unique(np.r_[np.linspace(0, 1, count + 1), near[near < 0.4], 1 - near[near < 0.4]].round(3))
    s = part.stations(at)
    nodes = np.array(
        [[numbers.setdefault((*np.round(p, 5), d), len(numbers)) for d in range(4)] for p in zip(s.r, s.z, strict=True)]
    )
    inner = np.array([[numbers.setdefault((name, e, d), len(numbers)) for d in range(4)] for e in range(len(at) - 1)])
    h = np.hypot(np.diff(s.r), np.diff(s.z))[:, None, None]
    c, n = np.diff(s.r)[:, None, None] / h, np.diff(s.z)[:, None, None] / h
    r = s.r[:-1, None, None] + c * h * X[:, None]
    unit = np.eye(12)[None, None]
    along = [c * unit[..., i, :] + n * unit[..., i + 1, :] for i in (0, 4)]
    across = [n * unit[..., i, :] - c * unit[..., i + 1, :] for i in (0, 4)]

    def field(table, rows, order):
        return sum(shapes(table, order)[:, i, None] * row for i, row in enumerate(rows)) / h**order

    u, du = (field(BUBBLES, [*along, unit[..., 8, :], unit[..., 9, :]], k) for k in (0, 1))
    v, dv = (field(BUBBLES, [unit[..., i, :] for i in (3, 7, 10, 11)], k) for k in (0, 1))
    w, dw, ddw = (
        field(HERMITE, [across[0], -h * unit[..., 2, :], across[1], -h * unit[..., 6, :]], k) for k in range(3)
    )
    points = (at[:-1, None] + np.diff(at)[:, None] * X).ravel()
    law = part.wall.stiffness(part.stations(points)).reshape(-1, 4, 6, 6)
    forces = solution.resultants(name, points, 0)[["N_meridional", "N_hoop"]].to_numpy().reshape(-1, 4, 2)
    weight = (r * h)[..., 0] * W

    def matrices(m):
        roll, spin = (m * w + n * v) / r, (dv + (c * v + m * u) / r) / 2
        twist = (m * dw + n * dv) / r - 2 * c * roll / r + m * dw / r + n / r * spin
        strains = [du, (m * v + c * u + n * w) / r, dv - (c * v + m * u) / r, -ddw, (m * roll - c * dw) / r, twist]
        B, turns = np.stack(strains, axis=2), np.stack([dw, roll, spin], axis=2)
        prestress = np.concatenate([forces, forces.sum(axis=2, keepdims=True)], axis=2) * weight[..., None]
        K = (B.swapaxes(2, 3) @ (law * weight[..., None, None]) @ B).sum(axis=1)
        return K, -(turns.swapaxes(2, 3) @ (prestress[..., None] * turns)).sum(axis=1)

    return np.hstack([nodes[:-1], nodes[1:], inner]), matrices


def true_factor(solution, start):
    """By bisection on whether K - λG has a Cholesky factor, for each harmonic that could lower it."""
    model, numbers = solution.model, {}
    freedoms, makers = zip(*(frusta(solution, name, numbers) for name in model.parts), strict=True)
    freedoms = np.vstack(freedoms)
    rows, columns = np.repeat(freedoms, 12, axis=1).ravel(), np.tile(freedoms, 12).ravel()
    held = {numbers[(*np.round(model.edges[s.edge], 5), MOTIONS.index(d))] for s in model.supports for d in s.hold}
    order = reverse_cuthill_mckee(sparse.csr_matrix((np.ones(len(rows)), (rows, columns))), True)
    lowest = 300 * start
    for m in np.unique(np.r_[0, 1, np.geomspace(2, 90, 20).round()]):
        poles = {i for key, i in numbers.items() if key[0] == 0 and (m > 1 or key[2] != (1, 2)[int(m)])}
        kept = [i for i in order if i not in held and i not in poles]
        place = np.full(len(numbers), -1)
        place[kept] = np.arange(len(kept))
        i, j = place[rows], place[columns]
        used = (j >= 0) & (i >= j)
        K, G = bands = np.zeros((2, (i - j)[used].max() + 1, len(kept)))
        for band, values in zip(bands, zip(*(make(m) for make in makers), strict=True), strict=True):
            np.add.at(band, ((i - j)[used], j[used]), np.concatenate(values).ravel()[used])

        def stable(factor, K=K, G=G):
            try:
                return cholesky_banded(K - factor * G, lower=True) is not None
            except np.linalg.LinAlgError:
                return False

        if stable(0) and not stable(lowest):
            low = start / 300
            while lowest > 1.02 * low:
                middle = (low * lowest) ** 0.5
                low, lowest = (middle, lowest) if stable(middle) else (low, middle)
    return lowest


def vessel(random):
    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def closure(kind, z, way):
        crown, wall = ("down", "up")[way > 0], t * between(0.7, 1.6)
        return {
            "flat": lambda: ConicalShell((0, z), (R, z), wall * between(1, 6), STEEL),
            "cone": lambda: ConicalShell(
                (R, z), (random.choice([0, 200, 500]), z + way * R * between(0.15, 2)), wall, STEEL
            ),
            "sphere": lambda: HemisphericalHead((R, z), wall, STEEL, crown=crown),
            "ellipse": lambda: EllipsoidalHead((R, z), R / 2, wall, STEEL, crown=crown),
            "dished": lambda: TorisphericalHead((R, z), 2 * R, R * between(0.12, 0.3), wall, STEEL, crown=crown),
            "flange": lambda: ConicalShell((R, z), (R + between(20, 150), z), wall, STEEL),
        }[kind]()

    t, length, count = R / between(40, 1200), R * between(0.5, 30), random.integers(1, 4)
    levels = np.linspace(0, length, count + 1)
    parts = {f"wall {i}": ConicalShell((R, levels[i]), (R, levels[i + 1]), t * 0.8**i, STEEL) for i in range(count)}
    kinds = ["open", "flat", "cone", "sphere", "ellipse", "dished", "flange"]
    ends = {name: random.choice(kinds) for name in ("top", "bottom")}
    parts |= {k: closure(kind, *((length, 1) if k == "top" else (0, -1))) for k, kind in ends.items() if kind != "open"}
    wetted = [name for name in parts if ends.get(name) != "flange"]
    if ringed := random.random() < 0.4:
        width = t * between(3, 20)
        parts |= {f"ring {z:g}": ConicalShell((R, z), (R + width, z), t, STEEL) for z in levels[1:-1]}
    if skirt := random.random() < 0.3:
        parts["skirt"] = ConicalShell((R, -1.5 * R), (R, 0), t, STEEL)
    model, circles = Assembly(), {}
    for name, part in parts.items():
        model.add(name, part)
    for edge, circle in model.edges.items():
        circles.setdefault(tuple(np.round(circle, 5)), []).append(edge)
    for edges in (edges for edges in circles.values() if len(edges) > 1):
        model.join(*edges)
    hold = [MOTIONS, ("radial", "axial", "tangential")][random.integers(2)]
    model.support("skirt.start" if skirt else "wall 0.start", hold)
    loads = {
        "vacuum": [Pressure(wetted, -0.1)],
        "pressure": [Pressure(wetted, 0.1)],
        "weight": [Weight((0, 0, -9810))],
        "thrust": [LineLoad(f"wall {count - 1}.end", axial=-10)],
        "heat": [Temperature(wetted, 100)],
    }
    load = random.choice(list(loads), p=[0.4, 0.25, 0.15, 0.1, 0.1])
    model.load(str(load), *loads[load])
    about = f"{load}, {ends['bottom']}/{ends['top']}, r/t {R / t:.0f}, L/r {length / R:.1f}, {count} strakes"
    return model, about + ", rings" * ringed + ", skirt" * skirt + ", hinged" * (len(hold) == 3)


def main(first=0, count=200):
    warnings.simplefilter("ignore")
    ratios = []
    for seed in range(first, first + count):
        model, about = vessel(np.random.default_rng(seed))
        solution = model.solve()
        survey = Survey(solution._state)
        values = {k: v[0] for k, v in buckling.inverse_factors(survey).items()}
        part = max(values, key=values.get)
        estimate = 1 / max(values[part], 1e-9)
        true = true_factor(solution, min(estimate, 1e4))
        if min(true, estimate) * np.abs(survey.forces[0, :, :2, 0, 0] / survey.law[:, :1, 0]).max() < 0.1:
            ratios.append(estimate / true)
            if not buckling.LIMIT / 50 < ratios[-1] < buckling.LIMIT / 10:
                print(f"{seed}: {about}: {estimate:.3g} on {part} for {true:.3g}, ratio {ratios[-1]:.2f}")
    ratios = np.array(ratios)
    print(f"{len(ratios)} vessels that buckle below a strain of 10 %")
    print(f"Estimate / true at 0, 5, 50, 95 and 100 %: {np.percentile(ratios, [0, 5, 50, 95, 100]).round(2)}")
    print(f"Silent at a true factor of 10: {(ratios > buckling.LIMIT / 10).sum()}")
    print(f"Warning at a true factor of 50: {(ratios < buckling.LIMIT / 50).sum()}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
