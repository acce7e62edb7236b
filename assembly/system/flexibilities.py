"""The parts' flexibilities, as the equations use them."""

from dataclasses import dataclass, fields, is_dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from components.cache import edge_matrices
from components.check import checked_matrix
from components.contract import Component
from components.errors import blamed
from components.kinematics import Array

_PLAIN = (float, int, str)
_SPREAD = 1e6  # past this ratio of soft to stiff, adding a flexibility to its neighbours' would lose the stiff modes


@dataclass(frozen=True)
class PartMatrices:
    flexibility: Array
    factor: Array | None
    """Set if the equations must use W instead of W·Wᵀ."""
    scale: Array
    """A typical flexibility of each direction, (H, 4n)."""
    invertible: bool
    """Known to have no rigid direction."""

    @property
    def nbytes(self) -> int:
        return 3 * self.flexibility.nbytes


def part_matrices(name: str, part: Component, harmonics: Array) -> PartMatrices:
    with blamed(f"Part {name!r}"):
        if not _is_value(part):
            return _compute(part, harmonics)
        return edge_matrices((part, harmonics.tobytes()), lambda: _compute(part, harmonics))


def _is_value(item: Any) -> bool:
    """Whether equality settles all that the item will ever say, so that its results may be reused."""
    if item is None or isinstance(item, _PLAIN):
        return True
    if isinstance(item, tuple):
        return all(map(_is_value, item))
    kind: type = type(item)
    names = _compared(kind)
    return names is not None and all(_is_value(getattr(item, name)) for name in names)


@lru_cache(maxsize=256)
def _compared(kind: type) -> list[str] | None:
    """The fields of a frozen dataclass that compares them all."""
    # A plain subclass of a dataclass may keep state that equality does not see.
    settings = vars(kind).get("__dataclass_params__")
    if not is_dataclass(kind) or settings is None or not (settings.frozen and settings.eq):
        return None
    return [field.name for field in fields(kind)] if all(field.compare for field in fields(kind)) else None


def _compute(part: Component, harmonics: Array) -> PartMatrices:
    edges = len(part.edges)
    # A subclass that overrides the flexibility alone must not be solved with its parent's factor.
    nearest = next(
        vars(kind) for kind in type(part).__mro__ if vars(kind).keys() & {"flexibility", "flexibility_factor"}
    )
    factor = part.flexibility_factor(harmonics) if "flexibility_factor" in nearest else None
    if factor is None:
        flexibility = checked_matrix(part.flexibility(harmonics), harmonics, edges)
        return PartMatrices(flexibility, None, np.abs(flexibility.diagonal(0, 1, 2)), False)
    factor = checked_matrix(factor, harmonics, edges)
    flexibility = factor @ factor.swapaxes(1, 2)
    soft = flexibility.diagonal(0, 1, 2)
    stiff = soft / (np.linalg.inv(factor / np.sqrt(soft)[..., None]) ** 2).sum(axis=1)
    if (soft > _SPREAD * stiff).any():
        return PartMatrices(flexibility, factor, stiff, True)
    return PartMatrices(flexibility, None, soft, True)
