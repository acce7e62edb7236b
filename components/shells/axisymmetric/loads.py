"""A particular solution of Leyko's equations with their load terms, (12) to (15).

With s and c for sin α and cos α, the radial force H and the axial force P per radian, and the loads q and μ per area,

    P' = -r q_z,    H' = N₂ - r q_r,    (r M₁)' = s M₂ + U - r μ,    u' = s ε₁ - c θ,    θ' = κ₁,

where r N₁ = s H + c P and U = r Q = c H - s P. Unlike his (13), this form needs no derivative of the load.

The solution chosen has neither a shear force nor a moment at the edges. Under a smooth load it is the membrane state,
his (16), but for terms in 1/ξ²; unlike that, it also holds where a load jumps or kinks. Each theory adds its own edge
effects to it.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from components.actions import Action, HeatAction, LineAction
from components.errors import ModelError
from components.kinematics import Array
from components.shells.axisymmetric.frustum import Frustum
from components.shells.axisymmetric.panels import Panels
from components.shells.body import ShellBody
from components.shells.element_loads import _density, face_temperatures

MAX_PANELS = 5000
_M0 = np.zeros(1, int)
# A closed apex is solved as a tiny hole, and read from so far off that the hole is not felt. Both are per length.
_HOLE, _APEX = 1e-10, 1e-6


class LoadedCone:
    """The state is u, θ, H, r·M₁, P, the torque, the axial motion and the turn about the axis, (points, 8, K).

    Column 2·a + f belongs to action a in family f. The wide edge holds the load, and is the datum.
    """

    def __init__(self, shell: ShellBody, cone: Frustum, actions: Sequence[Action]) -> None:
        self.shell, self.cone, self.actions = shell, cone, actions
        self.breaks = sorted({x for action in actions for x in action.breaks(shell.stations) if 0 < x < 1})
        places = np.array([*self.breaks, *(x for action in actions for x in action.knots(shell.stations))])
        first = _HOLE * cone.length * cone.closed
        nodes = np.union1d(cone.nodes(first, reach=inf), cone.distance(places).clip(first, cone.length))
        if len(nodes) > MAX_PANELS:
            raise ModelError(
                f"its loads need {len(nodes)} steps along the meridian, and a closed-form theory takes {MAX_PANELS}; "
                'shorten the part or the load\'s table, or use the default theory, "sanders".'
            )
        self.panels = panels = Panels(nodes)
        r, at = cone.radius(panels.points)[..., None], cone.position(panels.points.ravel())
        load, held = (v.reshape(*panels.points.shape, *v.shape[1:]) for v in (self._loads(at), self._held(at)))
        steps, self.forces = self._line_loads()

        def summed(slopes: Array, steps: Array) -> tuple[Array, Array]:
            """Values at the start of each panel, and at its points."""
            totals = panels.totals(slopes)
            starts = np.cumsum(totals + steps, axis=0) - totals
            return starts, starts[:, None] + panels.running(slopes)

        starts, state = np.zeros((len(r), 8, load.shape[-1])), np.zeros((*panels.points.shape, 8, load.shape[-1]))
        for i in (4, 5):  # statically determinate
            starts[:, i], state[:, :, i] = summed(load[:, :, i], steps[:, i])
        axial, torque = (starts[-1, i] + panels.totals(load[:, :, i])[-1] for i in (4, 5))
        radial, size = cone.sin / cone.cos * axial, self._sizes()
        system = self._slopes(r, np.broadcast_to(np.eye(8)[:, :4], (*r.shape[:2], 8, 4)), 0)[:, :, :4]
        source, ends = (self._slopes(r, state, held) + load)[:, :, :4], np.stack([radial, 0 * radial])
        found = panels.solve(system * size.T / size, source / size, steps[:, :4] / size, ends / size[2:])
        starts[:, :4], state[:, :, :4] = (size * values for values in found)
        self._rates = self._slopes(r, state, held) + load
        for i in (6, 7):
            starts[:, i] = -np.cumsum(panels.totals(self._rates[:, :, i])[::-1], axis=0)[::-1]
        self._starts = starts
        self.forces[-1] -= np.stack([radial, axial, 0 * radial, torque / cone.wide])
        """The edge forces (edges, 4, K) that stand for the load, the narrow edge first."""

    def _sizes(self) -> Array:
        """Units for u, θ, H and r·M₁ in which an edge effect is of one size in all four."""
        cone = self.cone
        length = min(1 / float(cone.decay(np.array(cone.length))), cone.wide)
        moment = cone.law[3, 3] * cone.wide / length
        return np.array([[length], [1], [moment / length], [moment]])

    def _change(self, r: Array, forces: Array) -> Array:
        """What forces per length (points, 4, K) take from the state."""
        change, r = np.zeros((len(r), 8, forces.shape[-1])), r[:, None]
        change[:, [2, 4, 3, 5]] = -r[:, None] * forces
        change[:, 5] *= r
        return change

    def _loads(self, at: Array) -> Array:
        s, forces = self.shell.stations(at), np.zeros((len(at), 4, len(self.actions), 2))
        for i, action in enumerate(self.actions):
            if not isinstance(action, HeatAction | LineAction):
                forces[:, :, i] = _density(self.shell.wall, action, _M0, s)[0]
        return self._change(s.r, forces.reshape(len(at), 4, -1))

    def _line_loads(self) -> tuple[Array, Array]:
        """The steps of the state at the start of each panel, and the line loads that lie on an edge."""
        cone, nodes, columns = self.cone, self.panels.nodes, 2 * len(self.actions)
        steps, on_edges = np.zeros((len(nodes) - 1, 8, columns)), np.zeros((len(cone.edges), 4, columns))
        for i, action in enumerate(self.actions):
            if isinstance(action, LineAction):
                x, forces, pair = cone.distance(np.array([action.at])), action.amplitudes(_M0), slice(2 * i, 2 * i + 2)
                if cone.closed and x[0] < _APEX * cone.length:
                    raise ModelError(
                        f"position {action.at:g} is on the axis, where a line load has no length; move it."
                    )
                if x[0] in cone.edges:
                    on_edges[cone.edges == x, :, pair] = cone.radius(x) * forces
                else:
                    steps[np.searchsorted(nodes, x), :, pair] = self._change(cone.radius(x), forces)
        return steps, on_edges

    def temperatures(self, at: Array) -> Array | None:
        """Of the two faces, (points, 2, K), if any action heats them."""
        heated = any(isinstance(action, HeatAction) for action in self.actions)
        return face_temperatures(self.actions, _M0, at)[0] if heated else None

    def _held(self, at: Array) -> Array:
        """The resultants that would hold the heated wall in its shape, negated."""
        if (heat := self.temperatures(at)) is None:
            return np.zeros((len(at), 6, 2 * len(self.actions)))
        return self.cone.senses * (self.shell.wall.heat(self.shell.stations(at)) @ heat)

    def _strains(self, r: Array, state: Array, held: Array | float) -> Array:
        cone, law = self.cone, self.cone.law
        u, turn, radial, moment, axial, torque = np.moveaxis(state, -2, 0)[:6]
        held = np.broadcast_to(held, (*u.shape[:-1], 6, u.shape[-1]))
        hoop, bend = u / r, cone.sin * turn / r
        along = ((cone.sin * radial + cone.cos * axial) / r + held[..., 0, :] - law[0, 1] * hoop) / law[0, 0]
        curve = (moment / r + held[..., 3, :] - law[3, 4] * bend) / law[3, 3]
        shear, twist = cone.torsion(r)
        return np.stack([along, hoop, shear * torque, curve, bend, twist * torque], axis=-2)

    def _slopes(self, r: Array, state: Array, held: Array | float) -> Array:
        """Of the state along x, but for the loads' own terms."""
        s, c, strains = self.cone.sin, self.cone.cos, self._strains(r, state, held)
        _, turn, radial, _, axial = np.moveaxis(state, -2, 0)[:5]
        along, _, shear, curve = np.moveaxis(strains, -2, 0)[:4]
        _, force, _, _, moment, _ = np.moveaxis(self.cone.law @ strains - held, -2, 0)
        bending = (s * along - c * turn, curve, force, s * moment + c * radial - s * axial)
        return np.stack([*bending, 0 * turn, 0 * turn, c * along + s * turn, shear / r], axis=-2)

    def at(self, at: Array) -> tuple[Array, Array, Array]:
        """Motions (points, 4, K), strains (points, 6, K) and both shear forces (points, 2, K), in the cone's senses."""
        cone, x = self.cone, self.cone.distance(at)
        inside = np.maximum(x, _APEX * cone.length * cone.closed)
        # At a jump, take the side toward the shell's end, as its loads do.
        panel, part = self.panels.within(self._rates.reshape(*self._rates.shape[:2], -1), inside, before=cone.reversed)
        state = self._starts[panel] + part.reshape(len(at), *self._starts.shape[1:])
        r, true = cone.radius(inside)[:, None], cone.radius(x)[:, None]
        u, turn, radial, _, axial, _, rise, spin = state.swapaxes(0, 1)
        strains = self._strains(r, state, self._held(at))
        twisting = cone.law[5, 5] * cone.torsion(r)[1] * self._loads(at)[:, 5]
        shears = [(cone.cos * radial - cone.sin * axial) / r, cone.hoop_shear(r, strains[:, 5]) + twisting]
        return np.stack([u * true / r, rise, turn * true / r, true * spin], axis=1), strains, np.stack(shears, axis=1)
