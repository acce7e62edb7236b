"""compare_theories on cones, on rings, and on a part whose errors are known."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pytest

from components import (
    Component,
    ConicalShell,
    Material,
    ModelError,
    RigidPlate,
    ThinWalledRing,
    compare_theories,
    rigid_motions,
)

STEEL = Material(2e6, 0.3)
CONE = ConicalShell((100, 0), (60, 70), 0.5, STEEL)


@dataclass(frozen=True)
class Spring(Component):
    theory: str = "exact"
    theories: ClassVar = ("soft", "lopsided", "drifting", "exact")

    @property
    def edges(self):
        return {"a": (2.0, 1.0)}

    def flexibility(self, harmonics):
        matrix = np.tile(np.diag([1.0, 4.0, 9.0, 16.0]), (len(harmonics), 1, 1))
        if self.theory == "soft":
            matrix[:, 2, 2] *= 1.25
        if self.theory == "lopsided":
            matrix[:, 0, 2] = 0.3
        if self.theory == "drifting":
            for row, m in zip(matrix, harmonics, strict=True):
                motions = rigid_motions(self.edges["a"], m)
                row += motions @ np.ones(motions.T.shape)
        return matrix


def test_known_errors_are_found():
    table = compare_theories(Spring("soft"), 2).set_index("theory")
    assert table.index[0] == "exact"
    assert table.flexibility_error.to_dict() == pytest.approx(
        {"exact": 0, "soft": 0.25, "lopsided": 0.1, "drifting": 0}
    )
    assert table.betti_defect.to_dict() == pytest.approx({"exact": 0, "soft": 0, "lopsided": 0.1, "drifting": 0})
    assert table.worst_entry["lopsided"] == "a radial / a moment"
    assert table.stress_error.isna().all()


def test_rigid_motions_are_no_error():
    table = compare_theories(Spring(), [0, 1]).query("theory == 'drifting'")
    assert table.flexibility_error.tolist() == pytest.approx([0, 0], abs=1e-14)


def test_each_theory_of_the_cone_applies_or_says_why_not():
    table = compare_theories(CONE, harmonics=range(2)).set_index(["theory", "m"])
    assert len(table) == 2 * len(ConicalShell.theories)
    assert (table.applies == (table.reason == "")).all()
    assert (table.applies == table.flexibility_error.notna()).all()
    assert not table.applies["krueger"].any()
    assert "m = 1" in table.reason["varga", 1]
    errors = table.flexibility_error[:, 0]
    assert errors["leyko"] < 1e-9 < errors["leyko-edge"] < errors["leyko-edge-simple"] < errors["varga"]


def test_kruegers_cone_is_compared_at_every_harmonic():
    table = compare_theories(replace(CONE, thickness=(1, 0.6)), [0, 1, 2, 20]).query("applies")
    assert set(table.theory) == {"sanders", "krueger"}
    assert table.query("theory == 'krueger'").flexibility_error.between(1e-8, 0.005).tolist() == [True] * 4


def test_the_table_does_not_depend_on_units_or_drawing():
    other = ConicalShell((6e4, 7e4), (1e5, 0), 500, Material(2, 0.3), theory="varga")
    columns = ["flexibility_error", "stress_error", "betti_defect"]
    ours, theirs = (compare_theories(part, 0).query("applies")[columns].to_numpy() for part in (CONE, other))
    assert ours == pytest.approx(theirs, rel=1e-3, abs=1e-6)


def test_cautions_are_listed_and_not_raised():
    table = compare_theories(replace(CONE, end=(60, 20)), 0).set_index("theory")
    assert "half angle" in table.cautions["varga"]
    assert table.cautions["leyko"] == ""


def test_the_ring_theories_are_compared():
    ring = ThinWalledRing.box((400, 0), 60, 200, 6, STEEL)
    table = compare_theories(ring, [2]).set_index("theory")
    assert list(table.index) == ["vlasov", "rangelow", "hirashima-yajima"]
    assert table.flexibility_error["vlasov"] == 0 < table.flexibility_error["rangelow"]
    assert table.betti_defect["vlasov"] < 1e-9 < table.betti_defect["hirashima-yajima"]


def test_round_off_in_a_rigid_direction_is_no_defect():
    table = compare_theories(ThinWalledRing.box((400, 0), 60, 200, 6, STEEL), [0, 1])
    assert table.query("theory == 'vlasov'").betti_defect.max() < 1e-12


@pytest.mark.parametrize(
    ("part", "harmonics", "words"),
    [
        (RigidPlate((1, 0)), 0, "RigidPlate has no choice"),
        ("cone", 0, "no choice"),
        (CONE, [], "harmonics"),
        (CONE, [-1], "harmonic is -1"),
        (CONE, 1.5, "harmonic is 1.5"),
    ],
)
def test_bad_input_is_refused(part, harmonics, words):
    with pytest.raises(ModelError, match=words):
        compare_theories(part, harmonics)
