"""From the Ritz freedoms to displacements, stress resultants and stresses."""

from collections.abc import Callable

import numpy as np

from components.contract import Fields
from components.kinematics import Array
from components.shells.body import ShellBody
from components.shells.elements import legendre_table
from components.shells.ritz import Mesh
from components.shells.wall import ODD, RESULTANTS, SHEAR_FORCES
from components.stations import Stations


def _folded(values: Array) -> Array:
    """From (H, ..., K) to (..., H·K), so that each step is one large matrix product instead of H small ones."""
    return values.transpose(*range(1, values.ndim - 1), 0, -1).reshape(*values.shape[1:-1], -1)


def _unfolded(values: Array, count: int) -> Array:
    return values.reshape(*values.shape[:-1], count, -1).transpose(-2, *range(values.ndim - 1), -1)


def evaluate(
    shell: ShellBody,
    ritz: Mesh,
    freedoms: Array | Callable[[Array], Array],
    s: Stations,
    heat: list[Array] | None = None,
) -> Fields:
    """`freedoms` is (H, elements, size, K), or a function that gives it for some of the elements.

    `heat` holds the face temperatures at the stations and the Gauss points.
    Strains are interpolated from the Gauss points, which also gives their limits at a pole.
    """
    elements, ref = ritz.elements, ritz.elements.ref
    element, functions = elements.motions(s)
    which = np.flatnonzero(np.bincount(element))
    needed, tables = freedoms(which) if callable(freedoms) else freedoms[:, which], ritz.strains_in(which)
    count, _, size, columns = needed.shape
    order, m = len(ref.points), np.repeat(ritz.harmonics, columns).astype(float)
    spread = legendre_table(elements.find(s.at)[1], order) @ ref.fit
    holding = None if heat is None else shell.wall.heat(elements.gauss)[:, 3:] @ _folded(heat[1])
    displacements, values = np.empty((len(s.at), 4, len(m))), np.empty((len(s.at), 8, len(m)))
    gauss = np.empty((order, 8, len(m)))
    for i, e in enumerate(which):
        here, points, own = element == e, slice(e * order, (e + 1) * order), _folded(needed[:, i])
        # Only some strains have terms in m, and only the hoop curvature has one in m².
        gauss[:, :6] = (tables[0, i].reshape(-1, size) @ own).reshape(order, 6, -1)
        linear = (tables[1, i][:, [1, 2, 4, 5]].reshape(-1, size) @ own).reshape(order, 4, -1)
        linear[:, 2] += m * (tables[2, i, :, 4] @ own)
        linear *= m
        gauss[:, 1:3] += linear[:, :2]
        gauss[:, 4:6] += linear[:, 2:]
        moments = ritz.law[e, :, 3:] @ gauss[:, :6]
        along, hoop, twist = (moments if holding is None else moments - holding[points]).swapaxes(0, 1)
        r, c = elements.gauss.r[points, None], elements.gauss.tangent_r[points, None]
        slope = ref.slope / elements.jacobian[e]
        gauss[:, 6] = (slope @ (r * along) - c * hoop + m * twist) / r
        gauss[:, 7] = (slope @ (r * twist) + c * twist - m * hoop) / r
        values[here] = (spread[here] @ gauss.reshape(order, -1)).reshape(-1, 8, len(m))
        displacements[here] = (functions[here].reshape(-1, size) @ own).reshape(-1, 4, len(m))
    strains, temperatures = values[:, :6], None if heat is None else _folded(heat[0])
    resultants = shell.wall.stiffness(s) @ strains
    if temperatures is not None:
        resultants -= shell.wall.heat(s) @ temperatures
    named = dict(zip(RESULTANTS + SHEAR_FORCES, (*resultants.swapaxes(0, 1), values[:, 6], values[:, 7]), strict=True))
    stresses = shell.wall.stresses(s, strains[None], None if temperatures is None else temperatures[None])
    folded = Fields(displacements, named, {face: stress[0] for face, stress in stresses.items()}, ODD)
    return folded.map(lambda array: _unfolded(array, count))
