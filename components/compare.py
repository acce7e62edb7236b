"""The theories that a part offers, side by side."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from components.contract import Component
from components.errors import ModelError, numbers, whole
from components.kinematics import FORCES, MOTIONS, Array, rigid_motions
from components.rings.frame import THEORIES as RING_THEORIES
from components.rings.thin_walled import ThinWalledRing

if TYPE_CHECKING:
    import pandas as pd

_BLANK: dict[str, Any] = {
    "applies": False,
    "flexibility_error": np.nan,
    "worst_entry": "",
    "stress_error": np.nan,
    "betti_defect": np.nan,
    "tolerance": np.nan,
    "cautions": "",
    "reason": "",
}


def compare_theories(part: Component, harmonics: int | Iterable[int] = (0, 1, 2)) -> "pd.DataFrame":
    """One row per theory and harmonic, measured against the part's default theory under unit edge forces.

    `flexibility_error` is the largest difference of a δ_ik and `betti_defect` the largest |δ_ik - δ_ki|, both over
    the default's √(δ_ii δ_kk). `stress_error` is the largest difference of a stress anywhere in the part, over the
    peak stress under the same force. For m = 0 and 1, axial and tangential forces at the widest edge balance each
    unit force. A theory that does not cover the part or the harmonic has `applies` False, and its `reason`.

    A part of your own can be compared if it is a dataclass with a field `theory` and a list of `theories`.
    """
    import pandas as pd

    choice = getattr(part, "__dataclass_fields__", {}).get("theory")
    theories = RING_THEORIES if isinstance(part, ThinWalledRing) else getattr(part, "theories", ())
    if not isinstance(part, Component) or not choice or not theories:
        raise ModelError(
            f"compare_theories: a {type(part).__name__} has no choice of theory; give a ConicalShell or a "
            "ThinWalledRing."
        )
    wanted = numbers([harmonics] if isinstance(harmonics, Real) else harmonics, "compare_theories: harmonics")
    orders = sorted({whole(m, "compare_theories: a harmonic") for m in wanted})
    default = choice.default if choice.default in theories else next(iter(theories))
    standard = _with_theory(part, default)
    references = {m: _Response.reference(standard, m) for m in orders}
    rows = [
        {"theory": name, "m": m} | _BLANK | _compared(part, name, m, references[m])
        for name in dict.fromkeys([default, *theories])
        for m in orders
    ]
    return pd.DataFrame(rows)


@dataclass(frozen=True)
class _Response:
    """A part under columns of edge `forces`, which are unit forces in the directions `loaded` and their reactions."""

    loaded: Array
    forces: Array
    at: Array
    flexibility: Array
    stresses: dict[str, Array]

    @classmethod
    def of(cls, part: Component, m: int, loaded: Array, forces: Array, at: Array) -> "_Response":
        displacements = part.flexibility(np.array([m])) @ forces
        state = part.fields(np.array([m]), forces[None], displacements, at)
        return cls(loaded, forces, at, forces.T @ displacements[0], dict(state.stresses) if state else {})

    @classmethod
    def reference(cls, part: Component, m: int) -> "_Response":
        """Directions in which the part is rigid hold only round-off, and are left out."""
        loaded, forces = _unit_forces(list(part.edges.values()), m)
        terms = forces[:, None] * part.flexibility(np.array([m]))[0, :, :, None] * forces
        yields = terms.sum(axis=(0, 1)) > 1e-13 * np.abs(terms).sum(axis=(0, 1))
        return cls.of(part, m, loaded[yields], forces[:, yields], part.samples(m))


def _with_theory(part: Any, theory: str) -> Component:
    return replace(part, theory=theory)


def _unit_forces(edges: list[tuple[float, float]], m: int) -> tuple[Array, Array]:
    """The directions that are free to load, and a column of edge forces in equilibrium for each."""
    forces = np.eye(4 * len(edges))
    if m > 1:
        return np.arange(len(forces)), forces
    widest = edges.index(max(edges))
    held, motions = [4 * widest + 1, 4 * widest + 3], rigid_motions(edges, m, edges[widest][1])
    forces[held] -= np.linalg.solve(motions[held].T, motions.T)
    loaded = np.delete(np.arange(len(forces)), held)
    return loaded, forces[:, loaded]


def _compared(part: Component, theory: str, m: int, reference: _Response) -> dict[str, Any]:
    try:
        other = _with_theory(part, theory)
        found = _Response.of(other, m, reference.loaded, reference.forces, reference.at)
    except ModelError as refusal:
        return {"reason": str(refusal)}
    own = np.diag(reference.flexibility)
    size = np.sqrt(np.outer(own, own))
    error = _relative(found.flexibility - reference.flexibility, size)
    worst, edges = "", list(part.edges)
    if error.any():
        i, k = found.loaded[list(np.unravel_index(error.argmax(), error.shape))]
        worst = f"{edges[i // 4]} {MOTIONS[i % 4]} / {edges[k // 4]} {FORCES[k % 4]}"
    return {
        "applies": True,
        "flexibility_error": error.max(initial=0),
        "worst_entry": worst,
        "stress_error": _stress_error(found.stresses, reference.stresses),
        "betti_defect": _relative(found.flexibility - found.flexibility.T, size).max(initial=0),
        "tolerance": other.tolerance,
        "cautions": " ".join(other.cautions(np.array([m]))),
    }


def _relative(difference: Array, size: Array) -> Array:
    return np.divide(np.abs(difference), size, out=np.zeros(size.shape), where=size > 0)


def _stress_error(found: dict[str, Array], reference: dict[str, Array]) -> float:
    fibres = [name for name in reference if name in found]
    if not fibres or not reference[fibres[0]].size:
        return np.nan
    ours, theirs = (np.stack([stresses[name][0] for name in fibres]) for stresses in (found, reference))
    return float(_relative(np.abs(ours - theirs).max(axis=(0, 1, 2)), np.abs(theirs).max(axis=(0, 1, 2))).max())
