"""What a part is. Only `edges` and `flexibility` are required.

Shapes: H harmonics, n edges, P positions, K columns. A column is one state of the part; columns are independent and
all obey the equations of family cos.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from components.actions import Action
from components.errors import ModelError
from components.interior import Interior, Resolution
from components.kinematics import Array, Point
from components.stations import Stations

FACES = ("inner", "middle", "outer")


class Coded(str):
    """A sentence of `cautions` or `notes` that names the code of its finding. Plain text gets a general code."""

    code: str


def coded(code: str, text: str) -> Coded:
    sentence = Coded(text)
    sentence.code = code
    return sentence


@dataclass(frozen=True)
class Fields:
    """Fourier amplitudes inside a part."""

    displacements: Array
    """(H, P, 4, K): radial, axial, rotation, tangential."""
    resultants: Mapping[str, Array] = field(default_factory=dict)
    """Each (H, P, K)."""
    stresses: Mapping[str, Array] = field(default_factory=dict)
    """By face, each (H, P, 3, K): meridional, hoop, shear. Keys other than `FACES` are fibres of ribs."""
    odd: frozenset[str] = frozenset()
    """The resultants that go as sin mβ, as the tangential displacement and the shear stress do."""

    def map(self, change: Callable[..., Array], *others: "Fields") -> "Fields":
        """Apply `change` to each array, together with its counterparts in `others`."""
        return Fields(
            change(self.displacements, *(other.displacements for other in others)),
            {key: change(value, *(o.resultants[key] for o in others)) for key, value in self.resultants.items()},
            {key: change(value, *(o.stresses[key] for o in others)) for key, value in self.stresses.items()},
            self.odd,
        )

    def __add__(self, other: "Fields") -> "Fields":
        return self.map(np.add, other)


@dataclass(frozen=True)
class LoadTerms:
    """A part's answer to loads of its own. Column 2·a + f belongs to action a in family f.

    Under edge forces X the edges move by flexibility·(X + forces) + displacements. So `displacements` and `fields`
    describe the part when it carries the load and is held by -`forces` at its edges.
    """

    forces: Array
    """(H, 4n, 2·actions), per radian. For m = 0 and 1 they must have the load's resultant."""
    displacements: Array | None = None
    """The same shape; None stands for zero."""
    fields: Callable[[Array, Array], Fields] | None = None
    """fields(at, mix) is that state with its columns multiplied by `mix` (2·actions, K); None stands for zero."""
    breaks: Sequence[float] = ()
    """Positions where the loads jump or kink, so that the search for peaks looks there."""
    cautions: Sequence[str] = ()
    """Sentences that a solve turns into warnings."""


class Component(ABC):
    """A part of a vessel. Make it a frozen dataclass: equal parts then share their computed matrices."""

    stressless: ClassVar[bool] = False
    """It stands for something rigid, so nobody misses its stresses, though its flexibility is not zero."""

    @property
    @abstractmethod
    def edges(self) -> Mapping[str, Point]:
        """The named circles (r, z), in the order of the matrix."""

    @abstractmethod
    def flexibility(self, harmonics: Array) -> Array:
        """Edge displacements per edge force per radian, (H, 4n, 4n).

        For m = 0 and 1 it need only hold for forces in equilibrium, up to a rigid motion.
        """

    def flexibility_factor(self, harmonics: Array) -> Array | None:
        """An invertible W with flexibility = W·Wᵀ, for a part whose soft modes would swamp its stiff ones."""
        return None

    def load_terms(self, harmonics: Array, actions: Sequence[Action]) -> LoadTerms:
        """The answer to loads inside the part. Raise `ModelError` for an action that it cannot take."""
        raise ModelError(f"a {type(self).__name__} takes loads at its edges only; use a LineLoad or PointLoad there.")

    def fields(self, harmonics: Array, forces: Array, displacements: Array, at: Array) -> Fields | None:
        """The state at positions `at` under edge forces alone, (H, 4n, K) per radian.

        `displacements` are those of the edges in that state, rigid motion included. Use whichever suits the part.
        """
        return None

    def interior(self, resolution: Resolution) -> Interior | None:
        """Inner freedoms with their stiffness, mass and motions. Without them a part only stiffens a mode."""
        return None

    def stations(self, at: Array) -> Stations | None:
        """Where the positions `at` are. Surface loads and pictures need it."""
        return None

    def samples(self, highest: int, breaks: Sequence[float] = ()) -> Array:
        """Sorted positions that resolve the fields up to that harmonic, with loads that break at `breaks`."""
        return np.unique(np.concatenate([np.linspace(0, 1, 33), breaks]))

    def outline(self) -> Sequence[Array]:
        """Closed polygons, each (corners, 2), that draw the cross-section."""
        return ()

    def cautions(self, harmonics: Array) -> Sequence[str]:
        """Where the part is outside its theory's range. A solve turns each sentence into a warning."""
        return ()

    def notes(self, harmonics: Array) -> Sequence[str]:
        """What the theory leaves out even within its range, where that can matter. Reports print each sentence."""
        return ()

    def singular(self, harmonics: Array, at: Array) -> Array:
        """Which positions lie so near a point where the theory's stresses have no limit that they mean nothing."""
        return np.zeros(len(at), bool)

    @property
    def highest_harmonic(self) -> int | None:
        """The last harmonic that the part's theory covers, if there is one."""
        return None

    @property
    def tolerance(self) -> float:
        """By how much the theory may miss Betti's law and its own fields. Approximate theories raise it."""
        return 1e-9
