"""The stresses in a beam ring's section. The ring is statically determinate, so statics gives its section forces."""

import numpy as np
import pytest
from vessels import STEEL, E, R, face, single

from assembly import Harmonic, LineLoad
from components import BoxSection, GivenSection, ISection, RingGirder

pytestmark = pytest.mark.filterwarnings("ignore::components.ModelWarning")

# Under a line load of cos 3β, the shear forces and the torque are largest at 30°.
M, CREST = 3, 30.0
AXIAL_SHEAR, RADIAL_SHEAR, TORQUE = R / M, R * M / (M**2 - 1), R**2 / (M * (M**2 - 1))

B, H, WEB, FLANGE = 60.0, 100.0, 4.0, 7.0
ARM, CLEAR = H - FLANGE, H - 2 * FLANGE
I_BEAM = ISection(B, H, WEB, FLANGE)
J_1 = WEB * CLEAR**3 / 12 + 2 * B * FLANGE * (FLANGE**2 / 12 + (ARM / 2) ** 2)
J_2 = CLEAR * WEB**3 / 12 + 2 * FLANGE * B**3 / 12
J_T = sum(length * t**3 / 3 for length, t in ((B, FLANGE), (ARM, WEB), (B, FLANGE)))
WARPING = FLANGE * B**3 / 12 * ARM**2 / 2
FREE_TORQUE = TORQUE / (1 + E * WARPING * (M / R) ** 2 / (STEEL.G * J_T))


def ring_of(section):
    return RingGirder((R, 0), section, STEEL, {"axis": (R, 0)})


def shear_at(section, places, **load):
    """The shear stress along the outline at each (side, fraction of it)."""
    ring = ring_of(section)
    at = [np.interp(fraction, [0, 1], ring.span(side)) for side, fraction in places]
    solution = single(ring, LineLoad("p.axis", **load, around=Harmonic(M))).solve()
    return face(solution.stresses("p", at, CREST), "middle")["shear"].to_numpy()


def round_and_across(section, first, second, **load):
    """At the middle of two opposite sides: the stress that runs round the outline, and that which runs one way."""
    a, b = shear_at(section, [(first, 0.5), (second, 0.5)], **load)
    return abs(a + b) / 2, abs(a - b) / 2


def test_the_web_of_an_i_section_in_torsion_and_shear():
    first_moment = B * FLANGE * ARM / 2 + WEB * CLEAR**2 / 8
    wanted = FREE_TORQUE * WEB / J_T, AXIAL_SHEAR * first_moment / (J_1 * WEB)
    assert round_and_across(I_BEAM, "outer", "inner", axial=1) == pytest.approx(wanted)


def test_the_flange_of_an_i_section_in_free_and_warping_torsion():
    """The stress of the shear force runs both ways from the web, and drops out of the mean."""
    found = shear_at(I_BEAM, [("top", 0.25), ("top", 0.75)], axial=1).mean()
    flange_force = (TORQUE - FREE_TORQUE) / ARM
    assert abs(found) == pytest.approx(FREE_TORQUE * FLANGE / J_T + 0.75 * 1.5 * flange_force / (B * FLANGE))


def test_an_i_section_bends_in_its_plane_as_its_three_plates():
    solution = single(ring_of(I_BEAM), LineLoad("p.axis", radial=1, around=Harmonic(M))).solve()
    assert solution.displacements("p.axis", 0)["radial"].item() == pytest.approx(R**4 / (E * J_2 * (M**2 - 1) ** 2))


def given(torsion_modulus):
    corners = [(-20, -30), (20, -30), (20, 30), (-20, 30)]
    return GivenSection(1500, 6e5, 2e5, 4e5, outline=corners, torsion_modulus=torsion_modulus)


@pytest.mark.parametrize("modulus", [9000, None])
def test_a_given_section_under_torque_and_axial_shear(modulus):
    wanted = TORQUE / modulus if modulus else 0, AXIAL_SHEAR / 1500
    assert round_and_across(given(modulus), "side 2", "side 4", axial=1) == pytest.approx(wanted)


def test_a_given_section_under_radial_shear():
    assert round_and_across(given(9000), "side 1", "side 3", radial=1) == pytest.approx((0, RADIAL_SHEAR / 1500))


def test_the_faces_of_a_box_lie_half_a_wall_from_its_centre_line():
    """An even moment per length bends the section by R times as much."""
    wall = 6.0
    ring = ring_of(BoxSection(B, H, wall))
    inertia = ((B + wall) * (H + wall) ** 3 - (B - wall) * (H - wall) ** 3) / 12
    table = single(ring, LineLoad("p.axis", moment=1)).solve().stresses("p", np.mean(ring.span("top")), 0)
    found = table.set_index("face")["hoop"].abs()[["inner", "middle", "outer"]]
    assert found.tolist() == pytest.approx([R * (H + side * wall) / 2 / inertia for side in (-1, 0, 1)], rel=5e-3)
