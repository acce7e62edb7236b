"""The curved girder whose section changes, against invariants and the stepped beam."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from components import ArcLoad, CurvedGirder, Material, ModelError, ModelWarning, ThinWalledRing

pytestmark = pytest.mark.filterwarnings("ignore:.*a rigid plate")

STEEL = Material(2e5, 0.3, density=7.8e-9, alpha=1.2e-5)
BOX = ThinWalledRing.box((1000, 0), 200, 300, 8, STEEL)
PLATED = replace(
    BOX,
    walls={name: (a, b, t) for (name, (a, b, _)), t in zip(BOX.walls.items(), (20, 6, 12, 9), strict=True)},
    material=replace(STEEL, E=1.5e5, density=9e-9),
)
DEEP = ThinWalledRing.box((1020, -40), 240, 380, 10, STEEL)
MOTIONS = ["radial", "axial", "tangential"]


def test_equal_pieces_change_nothing():
    loads = ArcLoad("outer_top", axial=-900, angle=30), ArcLoad("inner_top", radial=5, between=(10, 70))
    whole = CurvedGirder(BOX, 90, {0: "clamped", 60: "diaphragm"})
    cut = replace(whole, pieces={60: BOX, 30: BOX, 77: BOX})
    found, wanted = (g.solve(*loads, gravity=9810, pressure=0.1, temperature=(5, 30)) for g in (cut, whole))
    beta = [80, 0, 30, 90, 45, 60]
    for table in (lambda s: s.displacements("inner_top", beta), lambda s: s.resultants(beta), lambda s: s.reactions()):
        assert_allclose(table(found), table(wanted), atol=1e-9 * np.abs(table(wanted).to_numpy()).max())
    assert_allclose(*(s.stresses([0.1, 0.6], beta)["von_mises"] for s in (found, wanted)), rtol=1e-7)
    assert_allclose(cut.transfer_matrix(40), whole.transfer_matrix(40), rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("closed", [False, True])
def test_betti(closed):
    supports = {0: "clamped", 70: "inner_bottom.axial"}
    girder = CurvedGirder(BOX, 360 if closed else 120, supports, closed=closed, pieces={30: PLATED, 70: DEEP})
    places = [("outer_top", 20), ("inner_top", 30), ("outer_bottom", 70), ("inner_top", 110)]
    solved = [girder.solve(ArcLoad(corner, angle=at, **{name: 1})) for corner, at in places for name in MOTIONS]
    delta = np.array([np.concatenate([s.displacements(*p)[MOTIONS].iloc[0] for p in places]) for s in solved])
    assert np.abs((delta - delta.T) / np.sqrt(np.outer(np.diag(delta), np.diag(delta)))).max() < 1e-8


def test_the_support_holds_each_piece_s_weight_and_line_load():
    girder = CurvedGirder(BOX, 100, {0: "clamped"}, pieces={30: PLATED, 70: DEEP})
    with pytest.warns(ModelWarning, match="corners move at 70°, where a rigid plate"):
        found = girder.solve(ArcLoad("outer_top", axial=-0.5), gravity=9810).reactions().loc[0]
    weight, about_x, about_y = 0, 0, 0
    for ring, ends in ((BOX, (0, 30)), (PLATED, (30, 70)), (DEEP, (70, 100))):
        (first, last), edge = np.radians(ends), ring.corners["outer_top"][0]
        force, moment = 0.5 * edge, 0.5 * edge**2  # per radian
        for a, b, t in ring.walls.values():
            (r0, z0), (r1, z1) = ring.corners[a], ring.corners[b]
            wall = 9810 * ring.material.density * t * np.hypot(r1 - r0, z1 - z0)
            force, moment = force + wall * (r0 + r1) / 2, moment + wall * (r0**2 + r0 * r1 + r1**2) / 3
        weight += force * (last - first)
        about_x += moment * (np.cos(first) - np.cos(last))
        about_y += moment * (np.sin(last) - np.sin(first))
    assert found[["axial", "M1", "MT"]].tolist() == pytest.approx([weight, -about_x, about_y - 1000 * weight], 1e-8)


@pytest.mark.parametrize(("height", "wall", "rise"), [(300, 4, 0), (200, 6, 50)])
def test_stepped_cantilever(height, wall, rise):
    """Timoshenko's beam: the tip deflects by P ∫(x²/EJ + 1/GA) dx. The webs alone carry the shear."""
    radius, length, sizes = 1e11, 12000, ((300, 8), (height, wall))
    root, tip = (ThinWalledRing.box((radius, z), 150, *s, STEEL) for z, s in zip((0, rise), sizes, strict=True))
    end = np.degrees(length / radius)
    girder = CurvedGirder(root, end, {0: "clamped"}, pieces={end / 3: tip})
    inertia = [t * h**2 * (h + 3 * 150) / 6 for h, t in sizes]
    top = ("inner_top", "outer_top")
    found = girder.solve(*(ArcLoad(corner, axial=500, angle=end) for corner in top))
    bending = 1000 * length**3 / (3 * 2e5) * (19 / 27 / inertia[0] + 8 / 27 / inertia[1])
    shear = 1000 * length / STEEL.G * (1 / 3 / (2 * 300 * 8) + 2 / 3 / (2 * height * wall))
    assert found.displacements("inner_top", end)["axial"].item() == pytest.approx(bending + shear, rel=1e-5)
    # A pull along the top corners bends each piece about its own centroid.
    pulled = girder.solve(*(ArcLoad(corner, tangential=500, angle=end) for corner in top))
    stress = pulled.stresses(0, [end, 0]).query("face == 'middle'")["hoop"]
    wanted = [1000 / (2 * t * (h + 150)) - 1000 * 150 * h / 2 / j for (h, t), j in zip(sizes, inertia, strict=True)]
    wanted[1] += 1000 * (150 - height / 2) * height / 2 / inertia[1]
    assert stress.tolist() == pytest.approx(wanted[::-1], rel=1e-4)


def test_heat_leaves_a_free_girder_whole():
    girder = CurvedGirder(BOX, 360, closed=True, pieces={100: PLATED})
    assert girder.solve(temperature=(50, 50)).stresses([0.1, 0.6], [0, 99, 100, 300])["von_mises"].max() < 1e-7
    uneven = girder.solve(temperature=(BOX.profile({"top": 80}), 10))
    for corner in BOX.corners:
        moved = uneven.displacements(corner, [100 - 1e-9, 100, 360, 0])[MOTIONS].to_numpy()
        assert_allclose(moved[::2], moved[1::2], atol=1e-8)


def test_the_transfer_matrix_is_the_product_of_those_of_the_pieces():
    girder = CurvedGirder(BOX, 30, pieces={10: PLATED, 25: DEEP})
    wanted = CurvedGirder(PLATED, 15).transfer_matrix() @ CurvedGirder(BOX, 10).transfer_matrix()
    assert_allclose(girder.transfer_matrix(25), wanted, rtol=1e-6, atol=1e-12)
    assert_allclose(girder.system_matrix(10), CurvedGirder(PLATED, 15).system_matrix(), rtol=1e-6, atol=1e-9)
    with pytest.raises(ModelError, match="across the plate at 25°"):
        girder.transfer_matrix()


@pytest.mark.parametrize(
    ("pieces", "words"),
    [
        (BOX, "pieces is"),
        ({0: PLATED}, "begins at 0°"),
        ({90: PLATED}, "begins at 90°"),
        ([(30, PLATED), (30, DEEP)], "angle of its own"),
        ({30: "thick"}, "give a ThinWalledRing"),
        ({30: replace(BOX, rigid_section=True)}, "from 30° has rigid_section"),
        ({30: replace(BOX, theory="rangelow")}, "has the theory"),
        ({30: replace(BOX, corners=dict(reversed(list(BOX.corners.items()))))}, "has the corners"),
        ({30: DEEP}, "grow unequally"),
        ({30: replace(BOX, material=replace(STEEL, alpha=2e-5))}, "grow unequally"),
    ],
)
def test_refusals(pieces, words):
    with pytest.raises(ModelError, match=words):
        CurvedGirder(BOX, 90, {0: "clamped"}, pieces=pieces).solve(temperature=(10, 10))
