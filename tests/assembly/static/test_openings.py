"""The play of one-sided pads and links, on a rigid plate whose springs alone decide how far it sinks."""

import numpy as np
import pytest
from vessels import R, bar_ring, single

from assembly import LineLoad
from components import RigidPlate

pytestmark = pytest.mark.filterwarnings("ignore::components.ModelWarning")

ANGLES, STIFFNESS, GAP = [0, 120, 240], 1e4, 2.0
SINK = 2 * np.pi * R / (3 * STIFFNESS)


def loaded_plate():
    return single(RigidPlate((R, -500), mass=0), LineLoad("p.rim", axial=-1))


def test_a_slack_link_lets_its_load_drop_by_the_gap_before_it_stretches():
    vessel = loaded_plate()
    vessel.add("ring", bar_ring())
    vessel.support("ring.axis")
    vessel.link("ring.axis", "p.rim", ANGLES, 10, stiffness=STIFFNESS, only="tension", gap=GAP)
    assert vessel.solve(range(8)).displacements("p.rim", 0)["axial"].item() == pytest.approx(-GAP - SINK)


@pytest.mark.parametrize(("side", "left"), [(-1, GAP - SINK), (1, GAP + SINK)])
def test_the_opening_of_a_stop_below_and_above(side, left):
    vessel = loaded_plate()
    vessel.support_points("p.rim", ANGLES, 10, springs={"axial": STIFFNESS})
    vessel.support_points("p.rim", [60], 10, "axial", only="compression", gap=GAP, side=side, name="stop")
    stop = vessel.solve(range(8)).point_forces().set_index("connection").loc["stop"]
    assert (stop["force"], stop["opening"]) == pytest.approx((0, left))
