"""Round-off in stresses. A part that finds its strains from its edges' displacements loses digits when these nearly
cancel: if it is very short, or if it rides on very soft springs. The equations themselves show none of that."""

import numpy as np

from assembly.static.state import State
from assembly.system.linear import EPSILON
from components.kinematics import Array

_SUSPECT = 1e5
_MOST = 3
_INNER = 3.0  # the part's inner freedoms round too, which a disturbance of its edges does not show


def stress_round_off(state: State, sizes: Array) -> list[tuple[float, str]]:
    """The relative error and the place, for the parts most at risk. `sizes` are the outputs' forces per radian."""
    structure = state.structure
    typical = np.concatenate([block.typical for block in state.blocks])
    stiffness = np.divide(1 / structure.lever, typical, out=np.zeros(typical.shape), where=typical > 0)
    # The force that each displacement would take if the rest of the part stood still, against the real forces.
    risk = (np.abs(state.displacements) * stiffness[..., None]).max(axis=0)
    risk = np.maximum.reduceat(np.maximum(risk[:, ::2], risk[:, 1::2]), [rows.start for rows in structure.rows])
    risk /= np.where(sizes > 0, sizes, np.inf)
    worst = risk.max(axis=1, initial=0)
    found = []
    for part in [part for part in (-worst).argsort()[:_MOST] if worst[part] > _SUSPECT]:
        output = int(risk[part].argmax())
        found.append((_disturbed(state, part, output, sizes[output]), f"stresses in {structure.names[part]!r}"))
    return found


def _disturbed(state: State, part: int, output: int, force: float) -> float:
    """How far the stresses move when the edges' displacements change in their last digit."""
    component, rows, at = state.structure.parts[part], state.structure.rows[part], np.array([0.0, 1.0])
    stations, real = component.stations(at), state.fields(part, at, [output])
    if stations is None or real is None or not real.stresses or not stations.thickness.any():
        return 0.0
    size = max(np.abs(stress).max() for stress in real.stresses.values())
    size = max(size, force / stations.r.max() / stations.thickness.max())
    noise = np.abs(state.displacements[:, rows, 2 * output : 2 * output + 2]).max(axis=2, keepdims=True)
    noise = noise * np.eye(noise.shape[1]) * (_INNER * EPSILON)
    moved = 0.0
    for block, span in zip(state.blocks, state.spans, strict=True):
        fields = component.fields(block.harmonics, np.zeros_like(noise[span]), noise[span], at)
        moved = max([moved, *(np.abs(stress).max() for stress in (fields.stresses.values() if fields else ()))])
    return float(moved / size)
