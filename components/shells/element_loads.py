"""The work of a shell's own loads on its Ritz functions."""

from collections.abc import Sequence

import numpy as np

from components.actions import Action, BodyAction, HeatAction, LineAction, SurfaceAction, quadrature
from components.contract import Stations
from components.errors import ModelError
from components.kinematics import Array
from components.shells.ritz import Ritz
from components.shells.wall import Wall


def face_temperatures(actions: Sequence[Action], harmonics: Array, at: Array) -> Array:
    """Amplitudes (H, P, 2, 2·actions) on the inner and the outer face."""
    result = np.zeros((len(harmonics), len(at), 2, len(actions), 2))
    for i, action in enumerate(actions):
        if isinstance(action, HeatAction):
            faces = np.stack([action.inner(at), action.outer(at)], axis=1)
            result[..., i, :] = faces[..., None] * action.around.series(harmonics)[:, None, None]
    return result.reshape(*result.shape[:3], -1)


def element_loads(wall: Wall, ritz: Ritz, actions: Sequence[Action], places: Sequence[float]) -> Array:
    """Load vectors (H, elements, size, 2·actions), per radian. No integral runs across one of `places`."""
    elements, harmonics = ritz.elements, ritz.harmonics
    at, weights = quadrature(np.concatenate([elements.nodes, places]))
    s = elements.locate(at)
    element, functions = elements.motions(s)
    functions = (functions * (weights * s.r * s.length)[:, None, None]).reshape(-1, elements.size)
    bounds = 4 * np.searchsorted(element, np.arange(elements.count + 1))
    loads = np.zeros((len(harmonics), elements.count, elements.size, 2 * len(actions)))
    batch = max(1, 100_000 // (len(harmonics) * len(at)))
    for first in range(0, len(actions), batch):
        density = np.concatenate([_density(wall, a, harmonics, s) for a in actions[first : first + batch]], axis=-1)
        density = density.reshape(len(harmonics), 4 * len(at), -1)
        for e in range(elements.count):
            span = slice(bounds[e], bounds[e + 1])
            loads[:, e, :, 2 * first : 2 * (first + batch)] = functions[span].T @ density[:, span]
    for i, action in enumerate(actions):
        if isinstance(action, LineAction):
            circle = elements.locate(np.array([action.at]))
            if circle.r[0] <= 0:
                raise ModelError(f"position {action.at:g} is on the axis, where a line load has no length; move it.")
            (e,), (shape,) = elements.motions(circle)
            loads[:, e, :, 2 * i : 2 * i + 2] += circle.r[0] * shape.T @ action.amplitudes(harmonics)
    if any(isinstance(action, HeatAction) for action in actions):
        gauss = elements.gauss
        held = (wall.heat(gauss) * elements.area[:, None, None]) @ face_temperatures(actions, harmonics, gauss.at)
        held = held.reshape(len(harmonics), elements.count, -1, loads.shape[-1])
        for power, strains in enumerate(ritz.strains.reshape(3, elements.count, -1, elements.size)):
            loads += ritz.powers[:, power, None, None, None] * (strains.swapaxes(1, 2) @ held)
    return loads


def _density(wall: Wall, action: Action, harmonics: Array, s: Stations) -> Array:
    """Radial, axial, moment and tangential load per area of the mid-surface, (H, P, 4, 2)."""
    layers: list[tuple[Array, Array | None]] = []
    if isinstance(action, SurfaceAction):
        layers = [(action.traction(harmonics, s), action.lever(s))]
    elif isinstance(action, BodyAction):
        for mass, offset in wall.mass(s):
            layers.append((mass[:, None, None] * action.acceleration(harmonics, s.r + offset * s.normal_r), offset))
    elif not isinstance(action, HeatAction | LineAction):
        raise ModelError(f"a shell cannot take a {type(action).__name__}.")
    result = np.zeros((len(harmonics), len(s.at), 4, 2))
    for traction, lever in layers:
        result[:, :, [0, 1, 3]] += traction
        if lever is not None and lever.any():
            dr, dz, r = (lever * s.normal_r)[:, None], (lever * s.normal_z)[:, None], s.r[:, None]
            turning = harmonics[:, None, None] * traction[:, :, 2] / r
            result[:, :, 0] += dr * turning
            result[:, :, 1] += dz * turning
            result[:, :, 2] += dr * traction[:, :, 1] - dz * traction[:, :, 0]
            result[:, :, 3] += dr / r * traction[:, :, 2]
    return result
