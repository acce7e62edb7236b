"""Ribs, heat and shear forces in a wall, in states that statics alone decides."""

import numpy as np
import pytest
from vessels import ALPHA, STEEL, E, R, T, face, single

from assembly import Harmonic, LineLoad, Temperature
from components import ConicalShell, HoopRibs, Material, MeridionalRibs, OrthotropicMaterial

pytestmark = pytest.mark.filterwarnings("ignore::components.ModelWarning")

NO_POISSON = Material(E, 0, alpha=ALPHA)


def free_tube(material, load, ribs=()):
    tube = ConicalShell((R, 0), (R, 4000), T, material, ribs=ribs)
    return single(tube, load, support="start", hold=["axial", "tangential"]).solve()


def test_rib_stresses_are_read_at_the_given_depth():
    solution = free_tube(NO_POISSON, LineLoad("p.end", moment=100), [MeridionalRibs(200, 50, 2000, depth=36)])
    inertia = T**3 / 12 + 200 * 2000 / (2 * np.pi * R)
    found = face(solution.rib_stresses("p", 1, 0), "outer")["stress"].item()
    assert abs(found) == pytest.approx(100 * 18 / inertia, rel=1e-3)


@pytest.mark.parametrize(("offset", "temperature"), [(T / 4, 75), (-T / 4, 25), (2 * T, 100)])
def test_a_rib_is_as_hot_as_the_wall_at_its_depth(offset, temperature):
    """Far from the ends, rib and wall have one hoop strain and no hoop force between them."""
    solution = free_tube(NO_POISSON, Temperature("p", 0, 100), [HoopRibs(20, 40, 50, eccentricity=offset)])
    found = face(solution.rib_stresses("p", 0.5, 0), "middle")["stress"].item()
    assert found == pytest.approx(E * ALPHA * (50 - temperature) * T / (T + 40 / 20), rel=1e-3)


def test_an_orthotropic_tube_grows_by_each_of_its_two_expansions():
    material = OrthotropicMaterial(2e4, 4e4, 0.2, 5e3, alpha=(3e-5, 1e-5))
    moved = free_tube(material, Temperature("p", 50)).displacements("p.end", 0)
    assert moved.loc[0, ["axial", "radial"]].tolist() == pytest.approx([3e-5 * 50 * 4000, 1e-5 * 50 * R])


def test_the_shear_forces_of_an_unloaded_piece_of_plate_balance():
    """∂(r·Q_r)/∂r + ∂Q_β/∂β = 0, at r = 0.75 R."""
    plate, m, step = ConicalShell((R / 2, 0), (R, 0), T, STEEL), 3, 0.01
    solution = single(plate, LineLoad("p.end", axial=1, around=Harmonic(m)), support="start").solve()
    at = np.array([0.5 - step, 0.5 + step])
    r = R / 2 * (1 + at)
    outflow = np.diff(r * solution.resultants("p", at, 0)["Q_meridional"]) / np.diff(r)
    assert solution.resultants("p", 0.5, 90 / m)["Q_hoop"].item() == pytest.approx(-outflow.item() / m, rel=1e-2)
