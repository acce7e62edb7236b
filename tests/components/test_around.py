"""Fourier coefficients of tables and functions, and the sampling of users' functions."""

import math

import numpy as np
import pandas as pd
import pytest

from assembly import Fourier, Harmonic, ModelError, Sectors
from components.around import as_around
from components.profiles import curve, profile

M = np.arange(400)
TRIANGLE = np.where(M % 2, 4 / (np.pi * np.maximum(M, 1)) ** 2, 0) + 0.5 * (M == 0)


@pytest.mark.parametrize(
    "given",
    [
        [(0, 1), (180, 0)],
        [(-180, 0), (0, 1), (180, 0)],
        {0: 1, 180: 0, 360: 1},
        [1, 0.5, 0, 0.5],
        np.array([[0, 1], [180, 0]]),
        pd.Series([1, 0], index=[0, 180]),
        pd.DataFrame({"angle": [0, 180], "value": [1, 0]}),
        lambda beta: abs(beta - 180) / 180,
    ],
)
def test_a_triangle_in_every_form(given):
    series = as_around(given, "test").series(M)
    assert series[:, 0] == pytest.approx(TRIANGLE, abs=1e-9)
    assert not series[:, 1].any()
    assert not series[2::2].any()


def test_jumps_are_found_and_integrated_exactly():
    found = as_around(lambda beta: 1.0 if 17.3 < beta < 18.1 else 0.0, "test")
    assert found.jumps == pytest.approx((17.3, 18.1))
    assert found.series(M) == pytest.approx(Sectors([17.7], 0.8).series(M), abs=1e-10)


def test_a_trigonometric_function_ends():
    found = as_around(lambda beta: 2 + math.cos(3 * math.radians(beta - 10)), "test")
    assert found.highest == 3
    assert found.series(M) == pytest.approx(Harmonic(3, 10).series(M) + Fourier([2]).series(M), abs=1e-10)


def test_a_profile_keeps_its_kink_and_ignores_later_changes():
    state = {"kink": 0.37}
    sampled = curve(profile(lambda x: 1 + abs(x - state["kink"]), "test"))
    state["kink"] = 0.9
    assert sampled.breaks == pytest.approx((0.37,), abs=1e-7)
    assert sampled([0, 0.37, 0.8]) == pytest.approx([1.37, 1, 1.43], abs=1e-7)


@pytest.mark.parametrize(
    "given",
    ["cos", 3, [], [(0, 1)], [(90, 1), (0, 2)], [(0, 1), (400, 2)], [(0, 1), (9, np.nan)], math.log, lambda _: "x"],
)
def test_bad_functions_and_tables(given):
    with pytest.raises(ModelError):
        as_around((lambda beta: given(beta - 1)) if callable(given) else given, "test")
