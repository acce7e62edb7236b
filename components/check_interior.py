"""Tests a part's inner freedoms against its flexibility, its rigid motions and its own equilibrium."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from components.contract import Component
from components.errors import ModelError
from components.interior import Cells, Interior, Solved, in_powers, rigid_measures
from components.kinematics import Array

_EXACT = 1e-6
_THEORIES = 0.05  # the interior may rest on another theory than the flexibility


def _assembled(interior: Interior, matrices: list[tuple[Cells, Array]]) -> Array:
    result = np.zeros((interior.size, interior.size))
    for cells, values in matrices:
        if np.shape(values) != (shape := (1, *cells.freedoms.shape, cells.freedoms.shape[1])):
            raise ModelError(f"its interior gives a matrix of the shape {np.shape(values)}; return {shape}.")
        np.add.at(result, (cells.freedoms[:, :, None], cells.freedoms[:, None]), values[0])
    return result


def relative(error: Array, size: Array | float) -> float:
    return float(np.abs(error).max(initial=0) / max(np.abs(size).max(initial=0), np.finfo(float).tiny))


def interior_findings(
    part: Component, interior: Interior, points: Array, m: int, forces: Array, moved: Array, rigid: Array
) -> Iterator[tuple[str, float, float]]:
    """`forces` are edge forces in equilibrium, `moved` the flexibility's answer, and `rigid` the rigid motions."""
    from scipy.linalg import null_space, solve

    harmonics, count, length = np.array([m]), 4 * len(points), points[:, 0].max()
    for cells in interior.cells:
        if cells.measures.shape[1:] != (shape := (*cells.circles.shape[:2], 9, cells.freedoms.shape[1])):
            raise ModelError(
                f"its interior's measures have the shape {cells.measures.shape}; return (powers, *{shape})."
            )
    stiffness = _assembled(interior, [(c, c.stiffness(harmonics)) for c in interior.cells if c.stiffness])
    scale = 1 / np.sqrt(np.where(np.diag(stiffness) > 0, np.diag(stiffness), np.diag(stiffness).max() or 1))
    yield "interior symmetry", relative((stiffness - stiffness.T) * scale * scale[:, None], np.ones(1)), _EXACT
    # Each state is held by its mean motion, which is zero under the forces and that of a rigid motion after them.
    unit = np.tile([1, 1, length, 1], len(points))[:, None]
    ties = interior.ties(harmonics)[0] if interior.ties else np.zeros((0, interior.size))
    ties = ties[ties.any(axis=1)] * scale
    tied = np.abs(ties).sum(axis=0) > 0
    inner = null_space(ties[:, tied] / np.linalg.norm(ties, axis=1, keepdims=True)) if len(ties) else np.zeros((0, 0))
    basis = np.hstack([np.eye(len(tied))[:, ~tied], np.eye(len(tied))[:, tied] @ inner]) * scale[:, None]
    means = (unit**2 * rigid).T @ basis[:count]
    size = np.linalg.norm(means, axis=1, keepdims=True)
    means, loads = means / size, basis[:count].T @ forces
    loads = np.hstack([loads, means.T @ ((unit * rigid).T @ (unit * rigid) / size)])
    try:
        states = basis @ (solve(basis.T @ stiffness @ basis + means.T @ means, loads) if basis.size else loads)
    except np.linalg.LinAlgError:
        raise ModelError(f"its interior can move without strain at m = {m}; tie or stiffen every freedom.") from None
    strained, shifted = np.hsplit(states, [forces.shape[1]])
    work, own = forces.T @ moved, forces.T @ strained[:count]
    if work.any() and getattr(part, "theory", "sanders") == "sanders" and not interior.cautions:
        yield "interior stiffness", relative(own - work, work), max(_THEORIES, part.tolerance)
    yield from _of_rigid_motions(interior, points, harmonics, shifted, rigid)
    for cells in interior.cells:
        with suppress(ModelError):  # a part without a density may refuse
            if cells.inertia:
                values = np.linalg.eigvalsh(cells.inertia())
                yield "interior mass", relative(values.clip(max=0), values), _EXACT
    if m == 0 and any(cells.prestress for cells in interior.cells):
        yield _of_prestress(part, interior, points, forces, moved)


def _of_rigid_motions(
    interior: Interior, points: Array, harmonics: Array, states: Array, rigid: Array
) -> Iterator[tuple[str, float, float]]:
    unit, errors = np.repeat([1, points[:, 0].max()], [3, 6])[:, None], []
    for cells in interior.cells if rigid.size else ():
        found = in_powers(cells.measures, harmonics)[0] @ states[cells.freedoms][:, None]
        expected = in_powers(rigid_measures(tuple(points[0]), cells.circles), harmonics)[0, 0] @ rigid[:4]
        errors.append(relative(unit * (found.reshape(expected.shape) - expected), unit * expected))
    if errors:
        yield "interior motions", max(errors), 1e-2


def _of_prestress(
    part: Component, interior: Interior, points: Array, forces: Array, moved: Array
) -> tuple[str, float, float]:
    """Forces on the edges do the same work on a radial growth u = r as the radial and hoop stresses do."""
    harmonics = np.zeros(1, int)
    radial = np.outer(np.arange(len(forces)) == 0, [1.0])
    mix = np.linalg.lstsq(forces, radial)[0]
    solved = Solved(
        harmonics, (moved @ mix)[None], lambda at: part.fields(harmonics, radial[None], (moved @ mix)[None], at)
    )
    total = 0.0
    for cells in interior.cells:
        if cells.prestress:
            tensor = cells.prestress(solved)
            if np.shape(tensor) != (shape := (1, cells.circles[..., 0].size, 6, 1)):
                raise ModelError(f"its interior's prestress has the shape {np.shape(tensor)}; return {shape}.")
            total += tensor[0, :, [0, 2]].sum()
    # A section that turns as a whole leaves its arms to the analysis, and a wall its transverse shear.
    arm = interior.core.pivot[0] if interior.core else points[0, 0]
    return "interior prestress", abs(total / arm - 1), 5 * _THEORIES
