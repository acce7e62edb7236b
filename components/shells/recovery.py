"""From the Ritz freedoms to displacements, stress resultants and stresses.

Columns are folded from (H, ..., K) to (..., H·K), so that each step is one large matrix product, not H small ones.
"""

from collections.abc import Callable

import numpy as np

from components.contract import Fields
from components.kinematics import Array
from components.shells.body import ShellBody
from components.shells.elements import legendre_table
from components.shells.ritz import Mesh
from components.shells.wall import ODD, RESULTANTS, SHEAR_FORCES
from components.stations import Stations

_POWERS, _STRAINS = np.array([[0] * 6 + [1] * 4 + [2], [0, 1, 2, 3, 4, 5, 1, 2, 4, 5, 4]])
"""Only some strains have terms in m, and only the hoop curvature has one in m²."""


def _folded(values: Array) -> Array:
    return values.transpose(*range(1, values.ndim - 1), 0, -1).reshape(*values.shape[1:-1], -1)


def _unfolded(values: Array, count: int) -> Array:
    shape = (*values.shape[:-1], count, values.shape[-1] // count)
    return values.reshape(shape).transpose(-2, *range(values.ndim - 1), -1)


def _shear(ritz: Mesh, e: int, spread: Array, moments: Array) -> Array:
    """From moments (powers of m, Gauss points, 3, X) to the two shear forces (one more power, P, 2, X)."""
    elements, order = ritz.elements, spread.shape[1]
    r, c = (item[e * order : (e + 1) * order] for item in (elements.gauss.r, elements.gauss.tangent_r))
    spread, (along, hoop, twist) = spread / r, moments.transpose(2, 0, 1, 3)
    slope, turn = spread @ elements.ref.slope * (r / elements.jacobian[e]), spread * c
    result = np.zeros((len(moments) + 1, len(spread), 2, moments.shape[-1]))
    result[:-1, :, 0], result[:-1, :, 1] = slope @ along - turn @ hoop, (slope + turn) @ twist
    result[1:, :, 0] += spread @ twist
    result[1:, :, 1] -= spread @ hoop
    return result


def _summed(terms: Array, m: Array) -> Array:
    """A polynomial in m, whose terms are overwritten."""
    for power in range(len(terms) - 1, 0, -1):
        terms[power] *= m
        terms[power - 1] += terms[power]
    return terms[0]


def evaluate(
    shell: ShellBody,
    ritz: Mesh,
    freedoms: Callable[[int], Array],
    s: Stations,
    heat: list[Array] | None = None,
    *,
    brief: bool = False,
) -> Fields:
    """`freedoms` gives those of an element, (size, H, K). `brief` fields have stresses only.

    `heat` holds the face temperatures at the stations and the Gauss points.
    Strains are interpolated from the Gauss points, which also gives their limits at a pole.
    """
    elements, size, order = ritz.elements, ritz.elements.size, len(ritz.elements.ref.points)
    element, local = elements.find(s.at)
    which = np.flatnonzero(np.bincount(element))
    tables, spread = ritz.strains_in(which), legendre_table(local, order) @ elements.ref.fit
    functions = None if brief else elements.motions(s)[1]
    holding = None if heat is None or brief else shell.wall.heat(elements.gauss)[:, 3:] @ _folded(heat[1])
    for i, e in enumerate(which.tolist()):
        here, own = np.flatnonzero(element == e), freedoms(e)
        if not i:
            m = np.repeat(ritz.harmonics, own.shape[-1]).astype(float)
            strains, moved, shear = (np.empty((len(s.at), rows, len(m))) for rows in (6, 4 * (not brief), 2))
        own, weights = own.reshape(size, -1), spread[here]
        rows = (weights @ tables[:, i].reshape(3, order, -1)).reshape(3, -1, 6, size)[_POWERS, :, _STRAINS]
        terms = (rows.reshape(-1, size) @ own).reshape(len(rows), len(here), -1)
        terms[8] += m * terms[10]
        terms[6:10] *= m
        terms[1:3] += terms[6:8]
        terms[4:6] += terms[8:10]
        strains[here] = terms[:6].swapaxes(0, 1)
        if functions is not None:
            moved[here] = (functions[here].reshape(-1, size) @ own).reshape(len(here), 4, -1)
            rows = _shear(ritz, e, weights, ritz.law[e, :, 3:] @ tables[:, i])
            shear[here] = _summed((rows.reshape(-1, size) @ own).reshape(4, len(here), 2, -1), m)
            if holding is not None:
                shear[here] -= _summed(_shear(ritz, e, weights, holding[None, e * order : (e + 1) * order]), m)
    temperatures, named = None if heat is None else _folded(heat[0]), {}
    if not brief:
        resultants = shell.wall.stiffness(s) @ strains
        if temperatures is not None:
            resultants -= shell.wall.heat(s) @ temperatures
        named = dict(zip(RESULTANTS + SHEAR_FORCES, (*resultants.swapaxes(0, 1), *shear.swapaxes(0, 1)), strict=True))
    stresses = shell.wall.stresses(s, strains[None], None if temperatures is None else temperatures[None])
    folded = Fields(moved, named, {face: stress[0] for face, stress in stresses.items()}, ODD)
    return folded.map(lambda array: _unfolded(array, len(ritz.harmonics)))


def mixed(freedoms: Array, mix: Array, element: int) -> Array:
    """An element's freedoms for `evaluate`, from all (H, elements, size, K) and a `mix` of their columns."""
    result = np.empty((freedoms.shape[2], len(freedoms), mix.shape[1]))
    np.matmul(freedoms[:, element], mix, out=result.swapaxes(0, 1))
    return result
