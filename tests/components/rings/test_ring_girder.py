"""The beam ring against closed forms, exact arithmetic, and the thin-walled ring."""

import pickle
from dataclasses import replace
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from components import (
    Action,
    BodyAction,
    BoxSection,
    GivenSection,
    HeatAction,
    ISection,
    LineAction,
    Material,
    ModelError,
    RectangleSection,
    RingGirder,
    ThinWalledRing,
    check_component,
    rigid_motions,
)
from components.actions import PressureAction
from components.around import Harmonic
from components.profiles import curve, profile

STEEL = Material(2e5, 0.3, density=7.8e-9, alpha=1.2e-5)
TRIANGLE = GivenSection(
    18, 36, 36, 34, product=-18, outline=[(-2, -2), (4, -2), (-2, 4)], torsion_modulus=11
)  # legs of 6
SECTIONS = [BoxSection(5, 8, 0.2), RectangleSection(4, 6), ISection(5, 8, 0.1, 0.15), TRIANGLE]


def girder(section, radius=100.0, **edges):
    return RingGirder((radius, 0), section, STEEL, edges or {"axis": (radius, 0)})


def state(ring, m, at, forces=None, action=None):
    """The fields of the first family under edge forces per radian and an action."""
    harmonics, at = np.atleast_1d(m), np.asarray(at, float)
    total = np.zeros((len(harmonics), 4 * len(ring.edges), 1))
    total += 0 if forces is None else np.asarray(forces, float)[..., None]
    if action is None:
        return ring.fields(harmonics, total, ring.flexibility(harmonics) @ total, at)
    terms = ring.load_terms(harmonics, [action])
    return state(ring, m, at, (total + terms.forces[..., :1])[..., 0]) + terms.fields(at, np.array([[1.0], [0]]))


@pytest.mark.parametrize("section", [*SECTIONS, GivenSection(10, 20, 30, 15)])
def test_contract(section):
    ring = girder(section, corner=(97.5, -4), lug=(110, 1))
    assert len(check_component(ring, [0, 1, 2, 7, 1000])) >= 10
    assert pickle.loads(pickle.dumps(ring)) == ring
    assert hash(ring) == hash(replace(ring, edges=dict(ring.edges)))
    assert ring != replace(ring, edges=dict(reversed(list(ring.edges.items()))))


def test_krueger_section_properties():
    known = BoxSection(58.5, 213.5, 6.5).properties
    found = [known.area, known.inertia_1, known.inertia_2, known.torsion]
    assert_allclose(found, [3536, 19_212_000, 2_601_300, 7_455_600], rtol=2e-5)


@pytest.mark.parametrize(
    ("ratio", "stiffness", "strength"), [(1, 0.1406, 0.208), (2, 0.229, 0.246), (10, 0.312, 0.312)]
)
def test_rectangle_in_torsion(ratio, stiffness, strength):
    """Saint-Venant's coefficients: J = k₁ a b³, τ = M/(k₂ a b²)."""
    section = RectangleSection(ratio, 1)
    assert section.properties.torsion == pytest.approx(stiffness * ratio, rel=2e-3)
    middle, corner = section.shear(np.array([(0, -0.5), (ratio / 2, -0.5)]), np.array([(1.0, 0), (1.0, 0)]))[:, 2]
    assert 1 / middle == pytest.approx(strength * ratio, rel=2e-3)
    assert corner == pytest.approx(0, abs=1e-12)


def test_two_opposed_forces():
    ring, m, a = girder(RectangleSection(1, 2)), np.arange(0, 4000, 2), 100
    forces = np.outer(np.where(m == 0, 1, 2) / np.pi, [1, 0, 0, 0])
    fields, side = state(ring, m, [0], forces), np.cos(m * np.pi / 2)
    moment = fields.resultants["M2"][:, 0, 0]
    assert fields.displacements[:, 0, 0].sum() == pytest.approx(
        (np.pi / 8 - 1 / np.pi) * a**3 / (STEEL.E / 6), rel=1e-4
    )
    assert moment.sum() == pytest.approx(a / np.pi, rel=1e-3)
    assert moment @ side == pytest.approx(a * (1 / np.pi - 1 / 2), rel=1e-4)
    assert fields.resultants["N"][:, 0, 0] @ side == pytest.approx(0.5, rel=1e-6)


def test_even_load_on_four_supports():
    """With θ half the angle between supports, M₁ = q a² (1 - θ cos ψ / sin θ) from mid-span, and hogging is plus."""
    m, a, half, psi = np.arange(4, 8000, 4), 100, np.pi / 4, 0.3
    forces = state(girder(BoxSection(5, 8, 0.2)), m, [0], [0, 2 * a, 0, 0]).resultants
    cos, sin = np.cos(m * (half + psi)), np.sin(m * (half + psi))
    assert forces["M1"][:, 0, 0] @ cos == pytest.approx(a**2 * (1 - half * np.cos(psi) / np.sin(half)), rel=1e-4)
    assert forces["MT"][:, 0, 0] @ sin == pytest.approx(a**2 * (half * np.sin(psi) / np.sin(half) - psi), rel=1e-4)
    assert forces["Q1"][:, 0, 0] @ sin == pytest.approx(a * psi, rel=5e-3)


@pytest.mark.parametrize("m", [2, 1000])
@pytest.mark.parametrize("unit", [1e-6, 1.0, 1e6])
def test_every_entry_keeps_its_digits(m, unit):
    a, known = 1e4 * unit, np.array([18 * unit**2, 36 * unit**4, 50 * unit**4, 34 * unit**4, -18 * unit**4])
    ring = girder(GivenSection(*known[:4], product=known[4]), a)
    with mpmath.workdps(80):
        F, J1, J2, JT, J12, a = map(mpmath.mpf, (*known, a))
        strains = mpmath.matrix([[1, 0, 0, m], [(m * m - 1) / a, 0, 0, 0], [0, m * m / a, -1, 0], [0, m / a, -m, 0]])
        law = mpmath.matrix([[F, 0, 0, 0], [0, J2, J12, 0], [0, J12, J1, 0], [0, 0, 0, JT * Fraction(5, 13)]])
        exact = np.array(((strains.T * law * strains * STEEL.E / a) ** -1).tolist(), float)
    assert_allclose(ring.flexibility(np.array([m]))[0], exact, rtol=1e-12)


def test_twisting_a_section_with_a_product_of_inertia():
    """The fibre at (x, y) stretches by (u - yφ)/r. A couple alone leaves no hoop force, so that ∫ y/r dA sets u."""
    radial, _, rotation, _ = state(girder(replace(TRIANGLE, outline=())), 0, [0], [0, 0, 1, 0]).displacements.ravel()
    assert rotation == pytest.approx(100 / (STEEL.E * 36), rel=1e-4)
    assert radial == pytest.approx(rotation * 18 / (100 * 18), rel=1e-3)


@pytest.mark.parametrize("section", [BoxSection(5, 8, 0.2), ISection(5, 8, 0.01, 0.015)])
def test_shear_stresses_add_up(section):
    contour = section.contour
    at, lengths = contour.gauss()
    points, side = contour.points(at), contour.find(at)[0]
    along = contour.directions[side]
    # An open wall has two faces, and each stands for half of it.
    flows = section.shear(points, along) * (lengths * contour.thickness[side] / (1 + contour.solid))[:, None]
    assert_allclose(along.T @ flows[:, :2], np.eye(2), atol=4e-3)
    torques = (points[:, 0] * along[:, 1] - points[:, 1] * along[:, 0]) @ flows
    assert_allclose(torques[[0, 1, 2 + contour.solid]], [0, 0, 1], atol=4e-3)


def side_load(ring):
    return PressureAction(curve(ring.profile({"top": (1, 3), "inner": 2})), Harmonic(3))


@pytest.mark.parametrize(
    ("m", "forces", "load"),
    [
        *((3, unit, None) for unit in np.eye(4)),
        (0, [1, 0, 3, 0], None),
        (3, None, side_load),
        (3, None, lambda ring: LineAction(0.3, (1, 2, 3, 4), Harmonic(3))),
        (0, None, lambda ring: BodyAction(spin=10)),
        (0, None, lambda ring: HeatAction(curve(0.0), curve(50.0))),
        (3, None, lambda ring: HeatAction(*[curve(ring.profile({"top": 40, "inner": (40, 0)}))] * 2, Harmonic(3))),
    ],
)
def test_slender_box_agrees_with_the_thin_walled_ring(m, forces, load):
    """A square tube of even wall does not warp, and the two theories then differ by shear strain alone."""
    thin = ThinWalledRing.box((2000, 0), 6, 6, 0.02, STEEL, rigid_section=True)
    beam, at = girder(BoxSection(6, 6, 0.02), 2000, **thin.edges), np.linspace(0.01, 0.99, 23)
    forces = None if forces is None else np.append(forces, np.zeros(12))
    found, wanted = (state(ring, m, at, forces, load and load(ring)) for ring in (beam, thin))
    action = load and load(beam)
    if isinstance(action, HeatAction) and m:  # warping relieves some of the locked-in stress, but moves no axis
        assert_allclose(found.displacements, wanted.displacements, atol=1e-2 * np.abs(wanted.displacements).max())
        return
    hoop, shear = (wanted.stresses["middle"][0, :, i, 0] for i in (1, 2))
    assert_allclose(found.stresses["middle"][0, :, 1, 0], hoop, atol=5e-3 * np.abs(hoop).max())
    if not isinstance(action, LineAction):
        assert_allclose(found.stresses["middle"][0, :, 2, 0], shear, atol=5e-2 * np.abs(shear).max() + 1e-9)
    if m:
        assert_allclose(found.displacements, wanted.displacements, atol=1e-3 * np.abs(wanted.displacements).max())
        scale = max(np.abs(wanted.resultants[name]).max() for name in ("M1", "M2"))
        for name, value in found.resultants.items():
            assert_allclose(value, wanted.resultants[name], atol=1e-9 * scale)


@pytest.mark.parametrize("section", SECTIONS)
def test_temperature_linear_in_height_causes_no_stress(section):
    ring = girder(section, a=(98, -2), b=(104, 7))
    rows = [(x, 30 + 5 * z) for x, z in zip(ring.contour.nodes, ring.stations(ring.contour.nodes).z, strict=True)]
    heat = curve(profile(rows, "heat"))
    at = ring.samples(0)
    fields, s = state(ring, 0, at, action=HeatAction(heat, heat)), ring.stations(at)
    assert np.abs(fields.stresses["outer"]).max() < 1e-10 * STEEL.E * STEEL.alpha * 50
    radial, axial, rotation, _ = fields.displacements[0, :, :, 0].T / STEEL.alpha
    assert_allclose(radial, s.r * (30 + 5 * s.z))
    assert_allclose(rotation, -5 * s.r)
    assert np.ptp(axial - 30 * s.z - 2.5 * (s.z**2 - s.r**2)) < 1e-8


def test_radial_gradient_as_in_a_disc():
    """At the edges of a thin annular disc, the hoop stress is Eα times the mean temperature less the local one."""
    ring = girder(RectangleSection(10, 1))
    at = [np.mean(ring.span(side)) for side in ("inner", "outer")]
    hoop = state(ring, 0, at, action=HeatAction(curve(100.0), curve(0.0))).stresses["middle"][0, :, 1, 0]
    mean = 50 - 10 * (10**2 / 12) / 100
    assert_allclose(hoop / (STEEL.E * STEEL.alpha), [mean - 100, mean], rtol=1e-3)


@pytest.mark.parametrize("section", SECTIONS)
def test_weight_has_its_resultant(section):
    ring, mass = girder(section, a=(98, -2), b=(104, 7)), STEEL.density * section.properties.area * 2 * np.pi * 100
    forces = ring.load_terms(np.arange(2), [BodyAction((3, 0, -4))]).forces[..., 0]
    points = list(ring.edges.values())
    assert_allclose(2 * np.pi * forces[0] @ rigid_motions(points, 0), [-4 * mass, 0], atol=1e-12 * mass)
    height = section.properties.product / (section.properties.area * 100)  # of the centre of mass
    assert_allclose(np.pi * forces[1] @ rigid_motions(points, 1), [3 * mass, 3 * mass * height], atol=1e-11 * mass)


def test_torque_between_edges_is_carried_by_shear():
    ring = girder(RectangleSection(4, 6), top=(100, 3), bottom=(100, -3))
    fields = state(ring, 0, [np.mean(ring.span("outer"))], [0, 0, 0, 100, 0, 0, 0, -100])
    assert fields.resultants["Q1"].item() == pytest.approx(6)
    # The meridional direction on this side points down, since the normal of a solid points into it.
    assert fields.stresses["middle"][0, 0, 2, 0] == pytest.approx(-1.5 * 6 / 24)


def test_cautions():
    assert not girder(BoxSection(58.5, 213.5, 6.5), 392.5).cautions(np.arange(1000))
    assert "too wide" in girder(RectangleSection(40, 6)).cautions(np.arange(1))[0]
    assert "too thick" in girder(BoxSection(4, 6, 1.5)).cautions(np.arange(1))[0]
    assert "torsion" in girder(replace(TRIANGLE, torsion_modulus=None)).cautions(np.arange(3))[0]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: BoxSection(5, -8, 1), "height is -8"),
        (lambda: BoxSection(5, 8, 5), "fills"),
        (lambda: ISection(5, 8, 1, 4), "fill"),
        (lambda: RectangleSection(float("nan"), 1), "finite"),
        (lambda: replace(TRIANGLE, product=36), "product"),
        (lambda: replace(TRIANGLE, outline=TRIANGLE.outline[::-1]), "anticlockwise"),
        (lambda: replace(TRIANGLE, outline=[(1, 1), (7, 1), (1, 7)]), "from the centroid"),
        (lambda: girder(RectangleSection(4, 6), 2), "across the axis"),
        (lambda: girder("box"), "section is"),
        (lambda: girder(TRIANGLE, a=(0, 1)), "radius 0"),
        (lambda: RingGirder((9, 0), TRIANGLE, STEEL), "edges"),
        (lambda: girder(SECTIONS[0]).profile({"topp": 1}), "'top'"),
        (lambda: state(girder(TRIANGLE), 0, [0], action=Action()), "cannot take"),
        (lambda: state(girder(TRIANGLE), 0, [0], action=PressureAction(curve(1.0))), "all round"),
        (lambda: state(girder(GivenSection(1, 1, 1, 1)), 0, [0], action=LineAction(0, (1, 0, 0, 0))), "outline"),
        (lambda: state(girder(GivenSection(1, 1, 1, 1)), 0, [0], action=HeatAction(curve(0.0), curve(1.0))), "outline"),
    ],
)
def test_refusals(build, message):
    with pytest.raises(ModelError, match=message):
        build()
