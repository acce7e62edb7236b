"""`radius=` of the bulk loads, against the equilibrium of a horizontal slice."""

import numpy as np
import pytest
from vessels import STEEL, R, T, cylinder, single

from assembly import Hopper, Janssen
from components import ConicalShell

pytestmark = pytest.mark.filterwarnings("ignore::components.ModelWarning")

GAMMA, K, MU = 9e-6, 0.6, 0.4


def janssen(depth, radius):
    """The vertical stress from dσ/dd = γ - 2·K·μ·σ/radius."""
    rate = 2 * K * MU / radius
    return GAMMA / rate * (1 - np.exp(-rate * depth))


@pytest.mark.parametrize("radius", [None, 0.4 * R, 3 * R])
def test_janssens_wall_pressure(radius):
    vessel = single(cylinder(8000), Janssen("p", GAMMA, K, MU, level=7000, radius=radius), support="start")
    hoop = vessel.solve().resultants("p", [0.25, 0.5], 0)["N_hoop"]
    assert hoop.tolist() == pytest.approx(R * K * janssen(np.array([5000, 3000]), radius or R), rel=1e-3)


@pytest.mark.parametrize("radius", [None, 3 * R])
def test_janssens_pressure_on_a_floor(radius):
    floor = ConicalShell((0, 0), (R, 0), 5 * T, STEEL)
    solution = single(floor, Janssen("p", GAMMA, K, MU, level=7000, radius=radius), support="end").solve()
    assert solution.reactions()["Fz"].item() == pytest.approx(np.pi * R**2 * janssen(7000, radius or R))


@pytest.mark.parametrize("radius", [None, 2.5 * R])
def test_the_tip_of_a_hopper_carries_its_own_solid_and_the_stress_from_above(radius):
    depth, surcharge, ratio = 1500, 0.02, 0.9
    cone = ConicalShell((0, 0), (R, depth), T, STEEL)
    load = Hopper("p", GAMMA, MU, surcharge=surcharge, F=ratio, radius=radius)
    # Walker's solution, at the share x of the whole hopper's height.
    x, n = R / (radius or R), 2 * (ratio * MU * depth / R + ratio - 1)
    above = GAMMA * depth / x * (x - x**n) / (n - 1) + surcharge * x**n
    carried = single(cone, load, support="end").solve().reactions()["Fz"].item()
    assert carried == pytest.approx(np.pi * R**2 * (above + GAMMA * depth / 3), rel=1e-5)
