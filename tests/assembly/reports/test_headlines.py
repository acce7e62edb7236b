"""The figures that lead the page."""

import pytest
from vessels import STEEL, R, T, cylinder, single

from assembly import PointLoad, Pressure
from assembly.reports.page.summary import Summary
from components import ConicalShell

pytestmark = pytest.mark.filterwarnings("ignore::components.ModelWarning")


def headlines(solution, *allowables):
    return {item.name: item for item in Summary(solution, *allowables).headlines}


@pytest.mark.parametrize(("allowable", "bad"), [(100.1, False), (99.9, True)])
def test_the_largest_stress_and_the_largest_utilisation_may_be_in_two_parts(allowable, bad):
    vessel = single(cylinder(), support="start", hold=["axial", "tangential"])
    vessel.add("thin", ConicalShell((2 * R, 0), (2 * R, 1000), T / 2, STEEL))
    vessel.support("thin.start", ["axial", "tangential"])
    vessel.load("case", Pressure("p", 1), Pressure("thin", 1))
    found = headlines(vessel.solve(), {"p": allowable, "thin": 1000})
    assert float(found["Membrane"].value) == pytest.approx(2 * R / (T / 2))
    assert (found["Utilisation"].detail.split(",")[0], found["Utilisation"].bad) == ("p", bad)
    assert not found["Numerical checks"].bad


def test_a_failed_check_is_marked():
    vessel = single(cylinder(), PointLoad("p.end", [0], radial=1, width=2), support="start")
    found = headlines(vessel.solve(range(3)))["Numerical checks"]
    assert found.bad and found.value.startswith("1 of")
