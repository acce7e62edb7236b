"""Girkmann's dome and ring, as public verification sets quote it. m and N."""

import numpy as np
import pytest
from documented import assert_documented

from assembly import Assembly, Pressure, Weight
from components import ArcShell, GivenSection, Material, RingGirder


def pentagon(corners):
    """The centroid and the section of a polygon."""
    a, b = corners, np.roll(corners, -1, axis=0)
    twice = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    centre = twice @ (a + b) / (3 * twice.sum())
    a, b = a - centre, b - centre
    twice = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    second = sum(np.einsum("e,ei,ej->ij", twice, p, p) for p in (a, b, a + b)) / 24
    # The torsion constant plays no part at m = 0.
    return centre, GivenSection(twice.sum() / 2, second[1, 1], second[0, 0], 0.012, product=second[0, 1], outline=a)


def test_dome_on_a_ring():
    angle, t, weight = np.radians(40), 0.06, 32.69e3
    radius, normal = 15 / np.sin(angle), np.array([np.sin(angle), np.cos(angle)])
    edge = radius * normal
    inner, outer = edge - t / 2 * normal, edge + t / 2 * normal
    left, right, top, bottom = inner[0], inner[0] + 0.6, outer[1], outer[1] - 0.5
    centre, section = pentagon(np.array([(left, bottom), (right, bottom), (right, top), outer, inner]))
    bearing = weight * t * 2 * radius**2 * (1 - np.cos(angle)) / (right**2 - left**2)
    assert bearing == pytest.approx(27.26e3, rel=1e-3)

    vessel = Assembly()
    vessel.add("dome", ArcShell((0, radius), edge, (0, 0), t, Material(20.59e9, 0, density=weight)))
    vessel.add("ring", RingGirder(centre, section, Material(20.59e9, 0, density=0), {"seat": edge}))
    vessel.join("ring.seat", "dome.end")
    vessel.load("weight", Weight((0, 0, -1)), Pressure("ring.side 1", bearing))
    at = np.linspace(0.9, 1, 2001)
    table = vessel.solve().resultants("dome", at, 0)
    moment = -table["M_meridional"]  # his positive moment stretches the inner face
    shear, largest = abs(table["Q_meridional"].iloc[-1]), moment.abs().idxmax()

    assert shear == pytest.approx(942.6, rel=3e-3)
    assert moment.iloc[-1] == pytest.approx(-37.4, rel=2e-2)
    assert moment[largest] == pytest.approx(254.3, rel=3e-3)
    assert 40 * at[largest] == pytest.approx(38.13, abs=0.02)
    assert_documented("Shear at the joint", shear, 1)
    assert_documented("Moment at the joint", moment.iloc[-1], 1)
    assert_documented("Largest moment,", moment[largest], 1)
    assert_documented("Its angle", 40 * at[largest], 2)
