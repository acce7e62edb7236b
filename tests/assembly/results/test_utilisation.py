"""Which allowable each stress is held to. Without Poisson's effect, a ribbed tube is in a plain membrane state."""

import numpy as np
import pytest
from vessels import E, R, T, single

from assembly import LineLoad, Pressure
from components import ConicalShell, Material, MeridionalRibs

pytestmark = pytest.mark.filterwarnings("ignore::components.ModelWarning")

AXIAL, HOOP = 90.0, 40.0
WALL, RIBS = (AXIAL**2 - AXIAL * HOOP + HOOP**2) ** 0.5, 2 * AXIAL


@pytest.fixture(scope="module")
def solution():
    ribs = MeridionalRibs(200, 50, 2000, material=Material(2 * E, 0))
    tube = ConicalShell((R, 0), (R, 2000), T, Material(E, 0), ribs=[ribs])
    pull = LineLoad("p.end", axial=AXIAL * T + RIBS * 200 * 50 / (2 * np.pi * R))
    return single(tube, pull, Pressure("p", HOOP * T / R), support="start", hold=["axial", "tangential"]).solve()


@pytest.mark.parametrize(
    ("membrane", "total", "wanted"),
    [
        (100, 150, {"ribs": RIBS / 150, "membrane": WALL / 100, "membrane+bending": WALL / 150}),
        ({"p": 50}, {"p": 300}, {"membrane": WALL / 50, "ribs": RIBS / 300, "membrane+bending": WALL / 300}),
        (None, 150, {"ribs": RIBS / 150, "membrane+bending": WALL / 150}),
        (100, None, {"ribs": RIBS / 100, "membrane": WALL / 100}),
    ],
)
def test_each_stress_has_its_allowable_and_the_worst_comes_first(solution, membrane, total, wanted):
    table = solution.utilisation(membrane, total)
    assert table["kind"].tolist() == list(wanted)
    assert table["utilisation"].tolist() == pytest.approx(list(wanted.values()))


def test_tresca_counts_the_zero_stress_through_the_wall(solution):
    table = solution.utilisation(100, criterion="tresca").set_index("kind")
    assert table.loc["membrane", "utilisation"] == pytest.approx(AXIAL / 100)
