"""Natural frequencies against published values, and against independent Sanders solutions ("computed")."""

import numpy as np
import pytest
from scipy.special import jnp_zeros

from assembly import Assembly, Liquid, ModelError, Pressure, Space
from components import ConicalShell, HemisphericalHead, Material

VW = ["radial", "tangential"]
STEEL = Material(E=2e11, nu=0.3, density=7800)
DOWN = (0, 0, -9.81)


def cylinder(radius, length, t, material):
    model = Assembly()
    model.add("wall", ConicalShell((radius, 0), (radius, length), t, material))
    model.support("wall.start", VW)
    model.support("wall.end", VW)
    return model


def sphere(radius, t, material=STEEL):
    model = Assembly()
    model.add("top", HemisphericalHead((radius, 0), t, material, crown="up"))
    model.add("bottom", HemisphericalHead((radius, 0), t, material, crown="down"))
    model.join("top.rim", "bottom.rim")
    return model


def tank(radius, height, t, material, density, gravity=DOWN):
    model = Assembly()
    model.add("wall", ConicalShell((radius, 0), (radius, height), t, material))
    model.support("wall.start")
    model.load("full", Liquid("wall", density, height, gravity))
    return model


def frequencies(model, count=1, **options):
    result = model.vibrate(count, **options)
    assert result.checks().ok.all()
    return result.frequencies().frequency.to_numpy()


@pytest.mark.parametrize(
    ("thin", "long", "m", "expected"),
    [(20, 4, 2, 0.121268), (20, 20, 1, 0.0161029), (100, 20, 2, 0.00937758), (500, 1, 4, 0.35412)],
)
def test_leissas_cylinders(thin, long, m, expected):
    """Vibration of Shells (1973), table 2.8, Sanders."""
    model = cylinder(1, long, 1 / thin, Material(E=0.91, nu=0.3, density=1))
    assert 2 * np.pi * frequencies(model, harmonics=[m]) == pytest.approx([expected], rel=2e-4)


def test_free_sphere_has_each_degree_in_every_harmonic_up_to_it():
    """Code_Aster SDLS07."""
    table = sphere(2.5, 0.1).vibrate(12).frequencies()
    assert table.frequency.to_numpy() == pytest.approx(np.repeat([237.24, 282.85, 305.24], [3, 4, 5]), rel=2e-4)
    assert [sorted(table.m[a:b]) for a, b in ((0, 3), (3, 7), (7, 12))] == [list(range(n + 1)) for n in (2, 3, 4)]
    assert not table.mass_x.any() and not table.mass_z.any()


def sewall(pressure):
    model = cylinder(9.538, 24, 0.0255, Material(E=1e7, nu=0.315, density=2.54e-4))
    model.load("gas", Pressure("wall", pressure, capped=["wall.start", "wall.end"]))
    return model


@pytest.mark.parametrize(
    ("prestress", "expected"), [(None, [287.5, 166.5, 189.2, 274.0]), ("gas", [336.0, 314.6, 405.5, 526.8])]
)
def test_sewall_and_naumanns_cylinder(prestress, expected):
    found = [frequencies(sewall(5), prestress=prestress, harmonics=[m])[0] for m in (4, 6, 8, 10)]
    assert found == pytest.approx(expected, rel=1e-3)


def test_the_lowest_frequency_reaches_zero_at_the_buckling_factor():
    factor = sewall(-1).buckle("gas").factors().factor[0]
    assert factor == pytest.approx(1.392, rel=2e-3)
    near = sewall(-0.9999 * factor).vibrate(1, prestress="gas").frequencies()
    assert near.m[0] == 8
    assert near.frequency[0] == pytest.approx(0.01 * 189.2, rel=0.02)
    with pytest.raises(ModelError, match="buckles under the prestress 'gas'"):
        sewall(-1.001 * factor).vibrate(prestress="gas")


@pytest.mark.parametrize(
    ("radius", "height", "sway", "breathing"), [(288, 864, [5.292, 15.49], 6.785), (720, 480, [6.171, 11.24], 6.376)]
)
def test_haroun_and_housners_tanks(radius, height, sway, breathing):
    model = tank(radius, height, 1, Material(E=30e6, nu=0.3, density=0.733e-3), 0.94e-4, (0, 0, -386.1))
    assert frequencies(model, 2, contents="full", harmonics=[1]) == pytest.approx(sway, rel=1e-3)
    assert frequencies(model, contents="full", harmonics=[0]) == pytest.approx([breathing], rel=2e-3)


def test_sloshing_in_a_half_full_sphere():
    """Budiansky, as in NASTRAN's demonstration 3-3-1, good to 1 %. McIver (1989) has ω²R/g to five figures."""
    model = sphere(10, 0.1)
    model.support("top.rim")
    model.load("half", Liquid(Space(0, 0), 1000, 0, (0, 0, -10)))
    found = model.vibrate(3, contents="half", harmonics=[1]).sloshing().frequency.to_numpy()
    assert found == pytest.approx([0.1991, 0.3678, 0.4684], rel=0.01)
    assert (2 * np.pi * found) ** 2 == pytest.approx([1.5602, 5.2756, 8.5044], rel=1e-4)


def test_sloshing_in_a_cylinder():
    table = tank(2, 1.5, 0.05, STEEL, 1000).vibrate(6, contents="full").sloshing()
    roots = sorted((j, m) for m in range(8) for j in jnp_zeros(m, 3))[:6]
    j = np.array([root for root, _ in roots])
    assert list(table.m) == [m for _, m in roots]
    assert (2 * np.pi * table.frequency.to_numpy()) ** 2 == pytest.approx(9.81 * j / 2 * np.tanh(0.75 * j), rel=1e-4)


@pytest.mark.parametrize(
    ("height", "share", "period"),
    [(0.3, 0.176, 9.29), (0.5, 0.300, 7.78), (1, 0.548, 6.42), (2, 0.763, 6.28), (3, 0.842, 7.10)],
)
def test_malhotras_impulsive_mass_and_period(height, share, period):
    model = tank(1, height, 0.001, Material(E=2e11, nu=0.3, density=7850), 1000)
    result = model.vibrate(1, contents="full", harmonics=[1])
    assert 1 - result.masses().sloshing[0] / (1000 * np.pi * height) == pytest.approx(share, abs=6e-4)
    assert result.frequencies().period[0] / (height * (1000 / 2e8) ** 0.5) == pytest.approx(period, rel=5e-3)
