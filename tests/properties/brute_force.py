"""Loads as clouds of Cartesian forces, from their definitions in the manual and without any Fourier series."""

from dataclasses import dataclass

import numpy as np
from properties.changes import PROFILES, TRACTIONS, rows_of

import assembly as a
import components as c
from components.around import AngleFunction

FORCES = ("radial", "axial", "moment", "tangential")


def gauss(nodes, order=8):
    nodes, (x, w) = np.unique(nodes), np.polynomial.legendre.leggauss(order)
    half = np.diff(nodes)[:, None] / 2
    return (nodes[:-1, None] + half * (x + 1)).ravel(), (half * w).ravel()


def value_of(profile, at):
    return np.interp(at, *zip(*rows_of(profile), strict=True))[:, None]


def circle(around, steps=12):
    """Angles, their weights in radians, and the function there."""
    breaks = []
    if isinstance(around, a.Sectors):
        breaks = [x + side * around.width / 2 for x in around.angles for side in (-1, 1)]
    elif isinstance(around, a.AngleTable | AngleFunction):
        breaks = around.pieces.nodes
    beta, weights = gauss([*np.linspace(0, 360, steps + 1), *np.mod(breaks, 360)], 12)
    match around:
        case a.Harmonic(m, phase):
            values = np.cos(np.radians(m * (beta - phase)))
        case a.Fourier(cos, sin, phase):
            turn = np.radians(beta - phase)
            values = sum(x * f(m * turn) for f, terms in ((np.cos, cos), (np.sin, sin)) for m, x in enumerate(terms))
        case a.Sectors(angles, width):
            values = sum(np.abs((beta - x + 180) % 360 - 180) < width / 2 for x in angles)
        case a.AngleTable(rows):
            x, y = zip(*rows, (rows[0][0] + 360, rows[0][1]), strict=True)
            values = np.interp((beta - x[0]) % 360 + x[0], x, y)
        case _:
            values = around.pieces(beta)
    return beta, np.radians(weights), values


def meridian(part, load):
    """Positions and weights that follow the edge zones and the jumps of the wall and the load."""
    profiles = [getattr(load, name) for name in PROFILES.get(type(load), ())] + [getattr(part, "thickness", 0.0)]
    breaks = [x for profile in profiles for x, _ in rows_of(profile)] + list(np.ravel(getattr(load, "at", [])))
    breaks += getattr(getattr(part, "meridian", None), "breaks", ())
    return gauss([*np.linspace(0, 1, 97), *breaks], 5)


@dataclass
class Cloud:
    """Radial, axial, moment and tangential totals (4, circles, angles) on the circles (r, z)."""

    place: str
    at: np.ndarray | None
    r: np.ndarray
    z: np.ndarray
    beta: np.ndarray
    forces: np.ndarray

    def vectors(self):
        """(Fx, Fy, Fz, Mx, My, Mz) of each point, about the origin."""
        radial, axial, moment, tangential = self.forces
        cos, sin = np.cos(np.radians(self.beta)), np.sin(np.radians(self.beta))
        force = np.stack([radial * cos - tangential * sin, radial * sin + tangential * cos, axial])
        r, z = np.reshape(self.r, (-1, 1)), np.reshape(self.z, (-1, 1))
        place = np.stack(np.broadcast_arrays(r * cos, r * sin, z))
        couple = np.stack([moment * sin, -moment * cos, 0 * moment])  # turns r toward z
        return np.concatenate([force, np.cross(place, force, axis=0) + couple]).reshape(6, -1)


def on_edge(model, edge, beta, forces):
    return Cloud(edge, None, *model.edges[edge], beta, np.asarray(forces)[:, None])


def clouds(model, load):
    if isinstance(load, a.LineLoad | a.PointLoad):
        point = isinstance(load, a.PointLoad)
        beta, weights, values = circle(a.Sectors(load.angles, load.width) if point else load.around)
        share = weights * values * (1 / np.radians(load.width) if point else model.edges[load.edge][0])
        yield on_edge(model, load.edge, beta, np.outer([getattr(load, name) for name in FORCES], share))
    elif not isinstance(load, a.Temperature | a.SupportMotion | a.Settlement):
        for name in load.parts or model.parts:
            yield from _inside(name, model.parts[name], load)


def _inside(name, part, load):
    around = getattr(load, "around", a.Harmonic(0))
    if isinstance(load, a.PatchLoad):
        around = a.Sectors(load.angles, load.width)
    elif isinstance(load, a.Wind):
        around = a.Fourier(load.coefficients, phase=load.windward)
    beta, turn, pattern = circle(around, 60 if isinstance(load, a.Liquid) else 12)
    cos, sin = np.cos(np.radians(beta)), np.sin(np.radians(beta))
    gx, gy, gz = getattr(load, "gravity", (0, 0, 0))
    gravity = np.stack([gx * cos + gy * sin, gz + 0 * cos, 0 * cos, gy * cos - gx * sin])[:, None]
    if isinstance(load, a.CircleLoad):
        s = part.stations(np.array([load.at]))
        forces = np.outer([getattr(load, name) for name in FORCES], s.r * turn * pattern)
        yield Cloud(name, s.at, s.r, s.z, beta, forces[:, None])
        return
    if isinstance(part, c.RingGirder | c.ThinWalledRing):  # only weight has a resultant here
        if isinstance(part, c.RingGirder):
            (r, z), area = part.centre, part.section.properties.area
        else:
            corners = np.array(list(part.corners.values()))
            (r, z), area = corners.mean(axis=0), 2 * np.ptp(corners, axis=0).sum() * part.walls["top"][2]
        yield Cloud(name, None, r, z, beta, gravity * part.material.density * area * r * turn)
        return
    at, weights = meridian(part, load)
    s, zero = part.stations(at), np.zeros(len(at))
    r, z, area = s.r[:, None], s.z[:, None], np.outer(weights * s.length * s.r, turn * pattern)
    normal = np.stack([s.normal_r, s.normal_z, zero, zero])[..., None]
    along = np.stack([-s.normal_z, s.normal_r, zero, zero])[..., None]
    units = dict(zip(TRACTIONS, [*np.eye(4)[[0, 1, 3], :, None, None], normal, along], strict=True))
    downhill = -along * np.sign(along[1])
    match load:
        case a.Pressure():
            traction = normal * value_of(load.value, at)
        case a.Traction() | a.PatchLoad():
            low, high = getattr(load, "at", (0, 1))
            inside = ((low < at) & (at < high))[:, None]
            traction = inside * sum(unit * value_of(getattr(load, key), at) for key, unit in units.items())
        case a.Wind():
            traction = -normal * load.pressure * np.interp(z, *zip(*(load.heights or [(0, 1)]), strict=True))
        case a.Weight() | a.Spin():
            rigid = isinstance(part, c.RigidPlate)
            mass = (
                part.mass / (np.pi * part.rim[0] ** 2)
                if rigid
                else part.material.density * value_of(part.thickness, at)
            )
            traction = mass * (gravity + units["radial"] * getattr(load, "speed", 0) ** 2 * r)
        case a.Liquid():
            head = np.linalg.norm(load.gravity) * load.level + gravity[0] * r + gz * z
            traction = normal * load.density * np.maximum(head, 0) * (1 if load.face == "inner" else -1)
        case a.Janssen():
            reach = r / (2 * load.K * load.mu)
            pressure = load.unit_weight * load.K * reach * (1 - np.exp(-np.maximum(load.level - z, 0) / reach))
            traction = pressure * (normal + load.mu * downhill)
        case a.Hopper():
            slope = abs(s.normal_z[0] / s.normal_r[0])
            n, x = 2 * (load.F * load.mu / slope + load.F - 1), r / load.radius
            vertical = load.unit_weight * load.radius / slope * (x - x**n) / (n - 1) + load.surcharge * x**n
            traction = load.F * vertical * (normal + load.mu * downhill)
        case a.Lining():
            depth = value_of(load.thickness, at)
            for share, weight in zip(*gauss([0, 1], 3), strict=True):
                offset = -value_of(part.thickness, at) / 2 - share * depth
                r_layer, z_layer = r + offset * normal[0], z + offset * normal[1]
                volume = weight * depth * np.maximum(r_layer / r, 0) * (1 + offset * s.curvature[:, None])
                yield Cloud(name, None, r_layer, z_layer, beta, load.density * gravity * volume * area)
            return
    yield Cloud(name, at, s.r, s.z, beta, traction * area)
