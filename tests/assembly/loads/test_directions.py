"""Where a load acts and which way, against its resultant or the rigid motion that it causes."""

import numpy as np
import pytest
from vessels import STEEL, R, T, cylinder, single

from assembly import Harmonic, Janssen, Lining, Liquid, SupportMotion, Traction, Wind
from components import ConicalShell, RigidPlate

pytestmark = pytest.mark.filterwarnings("ignore::components.ModelWarning")


@pytest.mark.parametrize(("side", "sign"), [("inner", 1), ("outer", -1)])
def test_a_liquid_outside_squeezes_the_wall(side, sign):
    solution = single(cylinder(), Liquid("p", 1e-9, 3500, (0, 0, -9810), face=side), support="start").solve()
    assert solution.resultants("p", 0.5, 0)["N_hoop"].item() == pytest.approx(sign * 9.81e-6 * 1500 * R, rel=1e-3)


def test_a_bulk_solid_follows_its_pattern_round_the_circle():
    """The pressure γ·K·z₀·(1 - exp(-d/z₀))·cos β pushes sideways with π·R times its integral over the depth."""
    reach, load = R / (2 * 0.5 * 0.4), Janssen("p", 9e-6, 0.5, 0.4, level=4000, around=Harmonic(1))
    push = np.pi * R * 9e-6 * 0.5 * reach * (4000 + reach * np.expm1(-4000 / reach))
    assert single(cylinder(), load, support="start").solve().reactions()["Fx"].item() == pytest.approx(-push)


def test_the_lining_of_a_rigid_floor_lies_above_it():
    vessel = single(cylinder(), support="end")
    vessel.add("floor", RigidPlate((R, 0), mass=0))
    vessel.join("p.start", "floor.rim")
    vessel.load("case", Lining("floor", 300, 2e-9, (9810, 0, 0)))
    weight = 2e-9 * 9810 * np.pi * R**2 * 300
    assert vessel.solve().reactions().loc[0, ["Fx", "My"]].tolist() == pytest.approx([-weight, -weight * 150])


@pytest.mark.parametrize(("name", "direction"), [("meridional", (-0.6, 0.8)), ("normal", (0.8, 0.6))])
def test_a_traction_on_a_cone_follows_the_wall(name, direction):
    """Times cos β, its radial part pushes sideways; when even, its axial part lifts."""
    cone, area = ConicalShell((R, 0), (R - 600, 800), T, STEEL), 2 * np.pi * (R - 300) * 1000
    loads = Traction("p", **{name: 1}), Traction("p", **{name: 1}, around=Harmonic(1))
    found = single(cone, *loads, support="start").solve().reactions().loc[0, ["Fx", "Fz"]]
    assert found.tolist() == pytest.approx([-direction[0] * area / 2, -direction[1] * area])


@pytest.mark.parametrize("motion", ["radial", "axial", "rotation", "tangential"])
def test_a_held_edge_follows_the_ground(motion):
    solution = single(cylinder(), SupportMotion("p.start", **{motion: 1e-3}), support="start").solve()
    assert solution.displacements("p.start", 0)[motion].item() == pytest.approx(1e-3)


def test_the_wind_round_a_silo_has_the_full_pressure_to_windward():
    for diameter in (0.2, 1, 2):
        assert sum(Wind.silo_coefficients(diameter, 1)) == pytest.approx(1)
