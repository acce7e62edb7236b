"""Finds cut forces that strain nothing, and so cannot be known: rigid parts held more than once."""

from collections.abc import Sequence

import numpy as np

from assembly.model.graph import listed
from assembly.system.determinacy import Statics
from assembly.system.flexibilities import PartMatrices
from assembly.system.structure import Structure
from components.errors import ModelError
from components.kinematics import Array


def refuse_rigid_redundancy(
    structure: Structure, statics: Statics | None, m: int, row: int, matrices: Sequence[PartMatrices]
) -> None:
    """Raise if δ_ik is singular for the harmonic m, which is entry `row` of the matrices."""
    if statics and statics.determinate.all():
        return
    harmonic = np.array([m])
    blocks = [coupling.at(harmonic).reshape(coupling.constant.shape) for coupling in structure.couplings]
    suspect = structure.compliance == 0
    felt: list[Array | None] = [None] * len(matrices)
    # A force that is alone on a direction of an elastic part strains it. That clears nearly all without algebra.
    for known_only in (True, False):
        for i, (coupling, block, item) in enumerate(zip(structure.couplings, blocks, matrices, strict=True)):
            if (known_only and not item.invertible) or not (here := suspect[coupling.cuts]).any():
                continue
            if not item.invertible:
                felt[i] = _felt(structure, statics, i, item.flexibility[row])
            if item.invertible or len(felt[i]) == len(block):  # type: ignore[arg-type]
                acting = (block != 0) & here
                suspect[coupling.cuts[acting[acting.sum(axis=1) == 1].any(axis=0)]] = False
        if not suspect.any():
            return
    left = np.flatnonzero(suspect)
    conditions = [np.zeros((len(left), len(left)))]
    for rows, coupling, block, sensed in zip(structure.rows, structure.couplings, blocks, felt, strict=True):
        here = suspect[coupling.cuts]
        if here.any():
            scaled = (
                block[:, here] / structure.lever[rows, None] * structure.lever[structure.cut_rows[coupling.cuts[here]]]
            )
            scaled = scaled if sensed is None else sensed @ scaled
            conditions.append(np.zeros((len(scaled), len(left))))
            conditions[-1][:, np.searchsorted(left, coupling.cuts[here])] = scaled
    _, sizes, states = np.linalg.svd(np.concatenate(conditions), full_matrices=False)
    unknown = left[np.abs(states[sizes < 1e-9]).max(axis=0, initial=0) > 1e-6]
    if len(unknown):
        cuts = [structure.cuts[j] for j in unknown]
        edges = {edge for cut in cuts for edge in (cut.edge, cut.other) if edge is not None}
        parts = sorted({int(structure.owner[edge]) for edge in edges})
        rigid = [i for i in parts if (sensed := felt[i]) is not None and len(sensed) < len(blocks[i])]
        raise ModelError(
            f"{listed([structure.names[i] for i in rigid or parts])} {'is rigid and ' if rigid else 'is '}held "
            f"redundantly at m = {m}: nothing deforms under {', '.join(map(structure.describe, unknown[:6]))}, so "
            "these forces cannot be found. Release those directions once, hold them on springs, or use an elastic part."
        )


def _felt(structure: Structure, statics: Statics | None, part: int, flexibility: Array) -> Array:
    """Orthonormal rows that span the edge forces which strain the part or upset its equilibrium."""
    rows = structure.rows[part]
    lever = structure.lever[rows]
    matrix = flexibility * lever * lever[:, None]
    diagonal = np.abs(np.diag(matrix))
    scale = np.sqrt(np.maximum(diagonal, 1e-12 * diagonal.max())) if diagonal.any() else np.ones(len(lever))
    _, sizes, directions = np.linalg.svd(matrix / scale / scale[:, None])
    spanning = directions[sizes > 1e-13 * sizes[0]] * scale
    if len(spanning) == len(lever):
        return np.eye(len(lever))
    spanning = np.linalg.qr(spanning.T)[0].T
    if statics:
        resultants = np.linalg.qr(statics.of_part(structure, part) * lever[:, None])[0].T
        _, sizes, directions = np.linalg.svd(np.concatenate([spanning, resultants]), full_matrices=False)
        spanning = directions[sizes > 1e-9]
    return spanning
