"""The curved girder against the harmonic solution, statics, and the straight box girder."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from components import ArcLoad, BodyAction, CurvedGirder, HeatAction, Material, ModelError, ModelWarning, ThinWalledRing
from components.actions import PressureAction
from components.profiles import curve

STEEL = Material(2e5, 0.3, density=7.8e-9, alpha=1.2e-5)
BOX = ThinWalledRing.box((1000, 0), 200, 300, 8, STEEL)
CELLS = ThinWalledRing(
    {"a": (900, 0), "b": (1000, -20), "c": (1120, 0), "d": (1080, 200), "e": (930, 160), "f": (915, 80)},
    {a + b: (a, b, t) for (a, b), t in zip(["ab", "bc", "cd", "de", "ef", "fa", "bd"], range(5, 12), strict=True)},
    STEEL,
)


def harmonic_solution(ring, harmonics, forces, at, beta):
    """Displacements, resultants and outer stresses, summed at one angle."""
    fields = ring.fields(harmonics, forces, ring.flexibility(harmonics) @ forces, np.array(at))
    cos, sin = np.cos(harmonics * np.radians(beta)), np.sin(harmonics * np.radians(beta))
    resultants = {name: (sin if name in fields.odd else cos) @ v[:, 0, 0] for name, v in fields.resultants.items()}
    moved = np.einsum("hc,ch->c", (ring.flexibility(harmonics) @ forces)[:, :4, 0], [cos, cos, cos, sin])
    return moved, resultants, np.einsum("hpc,ch->pc", fields.stresses["outer"][..., 0], [cos, cos, sin])


@pytest.mark.parametrize("ring", [BOX, replace(BOX, rigid_section=True), CELLS])
def test_closed_ring_agrees_with_the_harmonic_solution(ring):
    """A square wave of period 180°, whose tangential part is turned by a quarter period."""
    corner, m, at = next(iter(ring.corners)), np.arange(2, 12000, 4), [0.05, 0.4, 0.9]
    loads = []
    for start in range(0, 360, 45):
        cos, sin = np.sign([np.cos(np.radians(2 * start + 45)), np.sin(np.radians(2 * start + 45))])
        sizes = {"radial": cos, "axial": 2 * cos, "moment": 30 * cos, "tangential": -3 * sin}
        loads.append(ArcLoad(corner, between=(start, start + 45), **sizes))
    solution = CurvedGirder(ring, 360, closed=True).solve(*loads)
    forces, sign = np.zeros((len(m), 4 * len(ring.corners), 1)), np.sin(m * np.pi / 4)
    forces[:, :4, 0] = np.stack([sign, 2 * sign, 30 * sign, -3 + 0 * m], axis=1) * (8 / np.pi / m)[:, None]
    forces *= ring.corners[corner][0] * np.sinc(m / 12000)[:, None, None] ** 2  # smoothing speeds up the series
    moved, resultants, stresses = harmonic_solution(ring, m, forces, at, 20)
    # The mean over two opposite points is free of the datum's rigid motions of m = 1; the rotation is free of all.
    found = solution.displacements(corner, [20, 200]).mean()
    assert_allclose(found[["radial", "rotation"]], moved[[0, 2]], rtol=1e-5)
    for name, value in solution.resultants(20).iloc[0].items():
        assert value == pytest.approx(resultants[name], rel=1e-4, abs=1e-2)
    outer = solution.stresses(at, 20).query("face == 'outer'")[["meridional", "hoop", "shear"]]
    assert_allclose(outer, stresses, atol=1e-4 * np.abs(stresses).max())


@pytest.mark.filterwarnings("ignore:.*for comparison only")
@pytest.mark.parametrize("theory", ["vlasov", "rangelow", "hirashima-yajima"])
def test_span_between_diaphragms_is_a_sine_series(theory):
    ring, m = replace(BOX, theory=theory), np.arange(3, 6000, 6)
    girder = CurvedGirder(ring, 30, {0: "symmetry", 30: "diaphragm"})
    found = girder.solve(ArcLoad("inner_top", axial=1, angle=0))
    series = ring.flexibility(m)[:, :3, 1].T @ np.cos(m * np.radians(10)) * 12 / np.pi
    assert_allclose(found.displacements("inner_top", 10).iloc[0, :3], series, rtol=1e-4)


def test_even_loads_agree_with_the_ring():
    rows, at, zero = BOX.profile({"top": (1, 2), "bottom": (2, 1), "inner": 3}), np.linspace(0, 1, 14), np.zeros(1, int)
    solution = CurvedGirder(BOX, 40, {0: "symmetry", 40: "symmetry"}).solve(pressure=rows, temperature=(rows, 7))
    terms = BOX.load_terms(zero, [PressureAction(curve(rows)), HeatAction(curve(rows), curve(7.0))])
    mix = np.array([[1.0], [0], [1], [0]])
    forces = terms.forces @ mix
    fields = BOX.fields(zero, forces, BOX.flexibility(zero) @ forces, at) + terms.fields(at, mix)
    found = solution.stresses(at, 13).query("face == 'inner'")[["meridional", "hoop", "shear"]]
    assert_allclose(found, fields.stresses["inner"][0, ..., 0], atol=1e-6)


@pytest.mark.parametrize("radius", [1e3, 3e5])
def test_long_cantilever_obeys_statics(radius):
    ring = ThinWalledRing.box((radius, 0), 200, 300, 8, STEEL)
    solution = CurvedGirder(ring, 270, {0: "clamped"}).solve(ArcLoad("outer_top", axial=-1, angle=270))
    beta = np.array([0, 50, 200, 270])
    forces, left, arm = solution.resultants(beta), np.radians(270 - beta), radius + 100
    assert_allclose(forces["Q1"], -1, rtol=1e-5)
    assert_allclose(forces["M1"], arm * np.sin(left), atol=1e-5 * radius)
    assert_allclose(forces["MT"], radius - arm * np.cos(left), atol=1e-5 * radius)
    assert_allclose(solution.reactions().loc[0, ["axial", "M1", "MT"]], [1, arm, -radius], rtol=1e-5)
    if radius > 1e5:
        bending, torsion = STEEL.E * 8 * 300**2 * 900 / 6, STEEL.G * 16 * 60000**2 / 500
        tip = radius**3 * (3 * np.pi / 4 / bending + (9 * np.pi / 4 + 2) / torsion)
        assert solution.displacements("outer_top", 270).axial.item() == pytest.approx(-tip, rel=3e-3)


def test_long_closed_ring_on_bearings():
    ring = ThinWalledRing.box((1e5, 0), 200, 300, 8, STEEL, rigid_section=True)
    girder = CurvedGirder(ring, 360, dict.fromkeys([0, 90, 180, 270], "inner_bottom.axial"), closed=True)
    solution, weight = girder.solve(gravity=9810), STEEL.density * 9810 * 8000
    assert_allclose(solution.reactions().axial, weight * np.pi / 2 * 1e5, rtol=1e-7)
    assert solution.resultants(90).M1.item() == pytest.approx(weight * 1e10 * (1 - np.pi / 4), rel=1e-2)
    with pytest.raises(ModelError, match="shift along z"):
        replace(girder, supports={}).solve(gravity=9810)
    assert ring.load_terms(np.zeros(1, int), [BodyAction((0, 0, -9810))]).forces[0, 1::4, 0].sum() == pytest.approx(
        -solution.reactions().axial.sum() / (2 * np.pi)
    )


@pytest.mark.filterwarnings("ignore:.*for comparison only")
@pytest.mark.parametrize("theory", ["vlasov", "rangelow", "hirashima-yajima"])
def test_straight_limit(theory):
    """A cantilever box: Timoshenko's beam under a shear force, and Vlasov's straight girder under distortion."""
    radius, length, b, h, t, E, G = 1e11, 3000, 200, 300, 8, STEEL.E, STEEL.G
    end = np.degrees(length / radius)
    ring = ThinWalledRing.box((radius, 0), b, h, t, STEEL, theory=theory)
    girder = CurvedGirder(ring, end, {0: "clamped"})
    bent = girder.solve(*(ArcLoad(corner, axial=0.5, angle=end) for corner in ("inner_top", "outer_top")))
    deflection = length**3 / (3 * E * t * h**2 * (h + 3 * b) / 6) + length / (2 * G * h * t)
    assert bent.displacements("inner_top", end).axial.item() == pytest.approx(deflection, rel=1e-5)
    # Warping and distortion decay as the roots of λ⁴ - 2r²λ² + s⁴ for the straight box.
    warping, frame = E * t * b**2 * h**2 * (b + h) / 24, 8 * E * t**3 / (b + h)
    b1, b2 = G * t * b * h * (b + h) / 2, G * t * b * h * (b - h) / 2
    roots = np.linalg.eigvals(girder.system_matrix())
    roots = np.sort_complex(roots[np.argsort(-np.abs(roots))][:8] ** 2)
    for root in np.roots([1, -b1 * frame / (b1**2 - b2**2), frame / warping]):
        assert np.abs(roots / root - 1).min() < 1e-5


def test_transfer_matrix_carries_the_state():
    girder = CurvedGirder(BOX, 10, {0: "clamped"})
    solution, matrix = girder.solve(ArcLoad("outer_top", radial=2, tangential=1, angle=10)), girder.transfer_matrix()
    forces = solution.resultants(0).iloc[0]
    start = [forces[label.replace("Q ", "S_").replace("P ", "P_")] if label[0] in "PQ" else 0 for label in matrix]
    end = matrix @ start
    assert end["U inner_top"] == pytest.approx(solution.displacements("inner_top", 10).tangential.item())
    assert_allclose(end[["P outer_top", "Q top", "Q bottom"]], [1, -2, 0], atol=1e-9)
    assert_allclose(girder.transfer_matrix(4) @ girder.transfer_matrix(6) @ start, end, atol=1e-9)
    with pytest.warns(ModelWarning, match="hides"):
        CurvedGirder(ThinWalledRing.box((1e4, 0), 200, 300, 8, STEEL), 90).transfer_matrix()


def test_even_heating_of_a_determinate_girder():
    supports = {0: ["inner_bottom.axial", "outer_bottom.axial"], 60: "outer_bottom.axial"}
    solution = CurvedGirder(BOX, 60, supports).solve(temperature=(100, 100))
    assert solution.stresses([0, 0.3, 0.6], [0, 25, 60]).von_mises.max() < 1e-7
    assert_allclose(solution.displacements("inner_top", [0, 60]).axial, STEEL.alpha * 100 * 300)


def solved(*loads, supports=((0, "clamped"),), ring=BOX, **even):
    return CurvedGirder(ring, 90, supports).solve(*loads, **even)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: CurvedGirder(ThinWalledRing.box((1e9, 0), 200, 300, 8, STEEL), 1), "times as long"),
        (lambda: CurvedGirder(BOX, 400), "at most 360"),
        (lambda: CurvedGirder(BOX, 90, closed=True), "closed"),
        (lambda: solved(supports={100: "clamped"}), "0 to 90"),
        (lambda: solved(supports={0: "clampd"}), "'clamped'"),
        (lambda: solved(supports="clamped"), "supports is"),
        (lambda: solved(supports={0: "inner_top.rotation"}), "one point"),
        (lambda: solved(ArcLoad("inner_top", moment=1, angle=5)), "one point"),
        (lambda: solved(ArcLoad("f", radial=1, angle=5), ring=CELLS), "one point"),
        (lambda: solved(ArcLoad("top", radial=1)), "Unknown corner"),
        (lambda: solved(ArcLoad("inner_top", radial=1, between=(80, 95))), "0 to 90"),
        (lambda: solved(gravity=-9810), "downward"),
        (lambda: solved(gravity=9810, supports={0: "diaphragm"}), "nothing holds"),
        (lambda: solved(supports={0: "diaphragm"}, ring=replace(BOX, theory="rangelow")), "hold them all"),
        (lambda: solved(temperature=(9, 9), supports={0: ["inner_top.radial", "outer_top.radial"]}), "growing"),
        (lambda: solved().resultants(91), "0 to 90"),
        (lambda: ArcLoad("a", angle=1, between=(0, 2)), "not both"),
    ],
)
def test_refusals(build, message):
    with pytest.raises(ModelError, match=message):
        build()
