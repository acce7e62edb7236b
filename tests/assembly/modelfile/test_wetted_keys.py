from math import pi
from pathlib import Path

import pytest

from assembly import load_model

pytestmark = pytest.mark.filterwarnings("ignore::components.ModelWarning")


@pytest.mark.parametrize("suffix", ["toml", "json"])
def test_spaces_caps_and_winds_in_a_file(suffix, tmp_path):
    model = load_model(Path(__file__).parent / "format_1" / "wetted.toml")
    model.save(tmp_path / f"again.{suffix}")
    again = load_model(tmp_path / f"again.{suffix}")
    assert again.cases == model.cases
    loads = again.solve([0, 1]).equilibrium().query("of == 'loads'").set_index("case")
    grain = 9e-6 * pi / 3 * 900 * (1000**2 + 1000 * 100 + 100**2)
    axial = {"gas": 0.1 * pi * 100**2, "water": -5000 * 9.80665, "grain": -grain, "nozzle": -2000, "snow": -pi * 960}
    assert loads.loc[list(axial), "Fz"].to_dict() == pytest.approx(axial)
    drag = {"drag": -4200, "silo": -(0.28 + 0.04 * 2 / 3) * pi * 3000, "table": -4 / pi * 3000}
    assert loads.loc[list(drag), "Fx"].to_dict() == pytest.approx(drag)
    assert loads.loc["nozzle", "Mx"] == pytest.approx(1e6)
