"""A check must be able to fail: each is shown a fault of a known size, on either side of its limit."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from new_component import Hoop
from vessels import STEEL, E, R, T, bar_ring, cylinder, single

from assembly import Harmonic, LineLoad, ModelError, ModelWarning, PointLoad
from assembly.static import state
from assembly.static.harmonics import BlockSolver

pytestmark = pytest.mark.filterwarnings("ignore::components.ModelWarning")

LENGTH = 40_000.0
STRETCH = LENGTH / (E * T)


def check(solution, name):
    return solution.checks().set_index("check").loc[name]


def pulled_tube():
    return single(cylinder(LENGTH), LineLoad("p.end", axial=1), support="start", hold=["axial", "tangential"])


def disturb(monkeypatch, name, change):
    """Spoil one result of the equations, before anything else reads it."""
    solve = BlockSolver.solve

    def spoiled(*arguments):
        block = solve(*arguments)
        return replace(block, **{name: change(getattr(block, name))})

    monkeypatch.setattr(BlockSolver, "solve", spoiled)


def lifted(height):
    return lambda displacements: displacements + height * np.outer([0, 1, 0, 0] * 2, [1, 0])


@pytest.mark.parametrize(("share", "ok"), [(3e-6, True), (3e-5, False)])
def test_a_wrong_reaction_shows_in_the_equilibrium(monkeypatch, share, ok):
    disturb(monkeypatch, "cut_forces", lambda forces: forces * (1 - share))
    found = check(pulled_tube().solve(), "equilibrium")
    assert (found["value"], found["ok"]) == (pytest.approx(share, rel=1e-3), ok)


@pytest.mark.parametrize(("share", "ok"), [(3e-7, True), (3e-6, False)])
def test_a_tube_that_has_left_its_support_shows_in_the_gaps(monkeypatch, share, ok):
    disturb(monkeypatch, "displacements", lifted(share * STRETCH))
    found = check(pulled_tube().solve(), "gaps")
    assert (found["value"], found["ok"]) == (pytest.approx(share, rel=1e-3), ok)


@pytest.mark.parametrize(
    ("name", "result", "change"),
    [("equilibrium", "cut_forces", lambda forces: 1.01 * forces), ("gaps", "displacements", lifted(STRETCH / 100))],
)
def test_a_failed_check_warns(monkeypatch, name, result, change):
    disturb(monkeypatch, result, change)
    with pytest.warns(ModelWarning, match=name):
        pulled_tube().solve()


def test_a_pad_that_carries_without_touching_shows_in_the_gaps(monkeypatch):
    vessel = single(bar_ring(), LineLoad("p.axis", axial=-1))
    vessel.support_points("p.axis", [0, 120, 240], 10, "axial")
    assert check(vessel.solve(range(12)), "gaps")["ok"]
    solve = state.solve_points

    def spoiled(*arguments):
        points = solve(*arguments)
        return replace(points, motions=points.motions + 0.01)

    monkeypatch.setattr(state, "solve_points", spoiled)
    with pytest.warns(ModelWarning, match="gaps"):
        assert not check(vessel.solve(range(12)), "gaps")["ok"]


def free_tube(excess):
    return single(cylinder(), LineLoad("p.end", axial=1 + excess), LineLoad("p.start", axial=-1))


def test_an_imbalance_as_of_rounded_input_is_solved_and_shown():
    solution = free_tube(1e-6).solve()
    assert check(solution, "equilibrium")["value"] == pytest.approx(1e-6 / 2, rel=1e-3)  # of two loads
    assert solution.equilibrium().set_index("of").loc["sum", "Fz"] == pytest.approx(2 * np.pi * R * 1e-6, rel=1e-3)
    with pytest.raises(ModelError, match="balance"):
        free_tube(1e-5).solve()


@dataclass(frozen=True)
class SkewHoop(Hoop):
    skew: float

    def flexibility(self, harmonics):
        matrix = super().flexibility(harmonics)
        matrix[:, 0, 3] += self.skew * np.sqrt(matrix[:, 0, 0] * matrix[:, 3, 3])
        return matrix


@pytest.mark.parametrize(("skew", "ok"), [(3e-9, True), (3e-8, False)])
def test_a_part_that_misses_betti_by_a_known_share(skew, ok):
    vessel = single(SkewHoop((R, 0), 50, STEEL, skew), LineLoad("p.axis", radial=1, around=Harmonic(2)))
    found = check(vessel.solve(), "Betti")
    assert (found["value"], found["ok"]) == (pytest.approx(skew, rel=1e-3), ok)


def test_the_stress_under_a_load_of_no_width_never_converges():
    vessel = single(cylinder(), PointLoad("p.end", [0], radial=1), support="start")
    assert not check(vessel.solve(tolerance=0.5, highest=32), "convergence")["ok"]
