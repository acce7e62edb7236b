"""The signs and the measures of the tables' columns."""

import numpy as np
import pytest
from vessels import ALPHA, STEEL, R, T, cylinder, single

from assembly import Harmonic, LineLoad, Temperature
from components import ConicalShell

pytestmark = pytest.mark.filterwarnings("ignore::components.ModelWarning")


def test_an_evenly_hot_cone_moves_along_its_meridian_and_its_normal():
    """The meridian rises along (-0.6, 0.8), and every point moves by α·ΔT·(r, z)."""
    cone = ConicalShell((R, 0), (R - 600, 800), T, STEEL)
    solution = single(cone, Temperature("p", 50), support="start", hold=["axial", "tangential"]).solve()
    moved = ALPHA * 50 * np.array([R - 300, 400])
    found = solution.deflections("p", 0.5, 0).loc[0, ["u", "w"]]
    assert found.tolist() == pytest.approx([moved @ [-0.6, 0.8], moved @ [0.8, 0.6]], rel=1e-4)


def test_the_envelope_names_its_cases_by_value_and_not_by_size():
    vessel = single(cylinder(), support="start")
    for name, force in {"pull": 2, "push": -5, "slight": 1}.items():
        vessel.load(name, LineLoad("p.end", axial=force))
    row = vessel.solve().envelope("edge_forces", "p.end", 0).set_index("quantity").loc["axial"]
    assert row[["min_case", "max_case"]].tolist() == ["push", "pull"]
    assert row[["min", "max"]].tolist() == pytest.approx([-5, 2])


def test_the_forces_of_the_convergence_table_are_per_unit_length():
    loads = LineLoad("p.end", axial=7), LineLoad("p.end", axial=3, around=Harmonic(1, 40))
    table = single(cylinder(), *loads, support="start").solve().convergence()
    assert table["force"].tolist() == pytest.approx([7, 3], rel=1e-3)


def test_flexibilities_per_unit_length_obey_betti_between_circles_of_two_sizes():
    """A unit force per length works through 2π·r times the gap, so r_i·δ_ik = r_k·δ_ki."""
    vessel = single(ConicalShell((R / 4, 0), (R, 0), T, STEEL), support="start")
    vessel.support("p.end")
    delta = vessel.solve([2]).flexibility(2)
    work = np.array([R / 4 if "p.start" in label else R for label in delta.index])[:, None] * delta.to_numpy()
    scale = np.sqrt(np.outer(work.diagonal(), work.diagonal()))
    assert work / scale == pytest.approx(work.T / scale, abs=1e-8)
