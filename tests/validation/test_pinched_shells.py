"""The pinched cylinder, and MacNeal and Harder's pinched hemisphere, as public verification sets quote them."""

from math import cos, radians, sin

import pytest
from documented import assert_documented

from assembly import Assembly, ModelWarning, PointLoad
from components import ArcShell, ConicalShell, Material


def test_pinched_cylinder():
    vessel, material = Assembly(), Material(E=3e6, nu=0.3)
    for name, z in (("lower", -300), ("upper", 300)):
        vessel.add(name, ConicalShell((300, 0), (300, z), 3, material))
        vessel.support(f"{name}.end", hold=["radial", "tangential"])
    vessel.join("lower.start", "upper.start")
    vessel.load("pinch", PointLoad("lower.start", (0, 180), radial=-1))
    deflection = -vessel.solve(range(0, 401, 2)).displacements("lower.start", 0)["radial"].item()
    assert deflection == pytest.approx(1.827e-5, rel=3e-3)
    assert_documented("Pinched cylinder", deflection * 1e5, 4)
    with pytest.warns(ModelWarning, match="not converged.*no width"):
        chosen = vessel.solve()
    assert -chosen.displacements("lower.start", 0)["radial"].item() == pytest.approx(1.827e-5, rel=3e-3)


def test_pinched_hemisphere():
    vessel, hole = Assembly(), radians(18)
    shell = ArcShell((10, 0), (10 * sin(hole), 10 * cos(hole)), (0, 0), 0.04, Material(E=6.825e7, nu=0.3))
    vessel.add("dome", shell)
    vessel.load("pinch", PointLoad("dome.start", (0, 180), radial=2), PointLoad("dome.start", (90, 270), radial=-2))
    with pytest.warns(ModelWarning, match="no width"):
        deflection = vessel.solve().displacements("dome.start", 0)["radial"].item()
    assert deflection == pytest.approx(0.09352, rel=3e-3)
    assert_documented("Pinched hemisphere", deflection, 5)
