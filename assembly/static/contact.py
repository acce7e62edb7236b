"""Compatibility and equilibrium at the points, with forces that may have one sign only.

    δ·P + q + Φ·a = w     compatibility; a are the rigid motions that only the points can hold
    Φᵀ·P + l = 0          equilibrium; l is the loads' work on those motions

The opening w is zero at an ordinary point. At a one-sided one, sense·P ≥ 0, sense·w ≥ 0 and P·w = 0.
"""

from dataclasses import dataclass

import numpy as np

from components.kinematics import Array

_SINGULAR = 1e-12
_SLACK = 1e-9
_GIVE = 1e-6  # the flexibility lent to rigid stops while the closed points are guessed
_ROUND_OFF = 1e-14


class Unbalanced(Exception):
    """No point forces balance the loads, which drive this combination of the free motions."""

    def __init__(self, motion: Array, lifts: bool = False) -> None:
        self.motion, self.lifts = motion, lifts


class Indeterminate(Exception):
    """These point forces can change together without deforming anything."""

    def __init__(self, forces: Array) -> None:
        self.forces = forces


@dataclass(frozen=True)
class Contact:
    forces: Array
    motions: Array
    openings: Array
    closed: Array


class _Closed:
    """The linear problem when exactly the points `closed` act."""

    def __init__(self, system: "PointSystem", closed: Array) -> None:
        self.system, self.closed = system, closed
        motions = system.motions[closed]
        padded = np.vstack([motions * (system.lever / system.scale)[closed, None], np.zeros((motions.shape[1],) * 2)])
        _, sizes, directions = np.linalg.svd(padded, full_matrices=False)
        self.held, self.loose = directions[sizes > 1e-9].T, directions[sizes <= 1e-9].T
        basis, triangle = np.linalg.qr(motions @ self.held, mode="complete")
        rank = self.held.shape[1]
        self.balancing = basis[:, :rank] @ np.linalg.inv(triangle[:rank]).T @ self.held.T
        self.redundant = basis[:, rank:]
        self.delta = system.delta[np.ix_(closed, closed)]
        self.reduced = self.redundant.T @ self.delta @ self.redundant
        self.sizes = np.linalg.svd(self.reduced, compute_uv=False)

    def refuse_imbalance(self, work: Array, allowed: float) -> None:
        drive = self.loose @ (self.loose.T @ work)
        if np.linalg.norm(drive) > allowed:
            raise Unbalanced(drive)

    def solve(self, gaps: Array, work: Array, start: Array) -> Contact:
        """Free motions that these points leave loose keep their values from `start`."""
        if (self.sizes < _SINGULAR).any():
            states = np.abs(self.redundant @ np.linalg.svd(self.reduced)[2][self.sizes < _SINGULAR].T).max(axis=1)
            raise Indeterminate(np.flatnonzero(self.closed)[states > 1e-3 * states.max()])
        own, known = gaps[self.closed], -self.balancing @ work
        known = known - self.redundant @ np.linalg.solve(self.reduced, self.redundant.T @ (own + self.delta @ known))
        motions = self.loose @ (self.loose.T @ start) - self.balancing.T @ (own + self.delta @ known)
        forces = np.zeros(len(gaps))
        forces[self.closed] = known
        return Contact(forces, motions, self.system.delta @ forces + gaps + self.system.motions @ motions, self.closed)


class PointSystem:
    """`typical` is a flexibility of each point, by which the equations are scaled; `lever` makes moments forces."""

    def __init__(self, delta: Array, motions: Array, sense: Array, typical: Array, lever: Array) -> None:
        self.scale, self.sense, self.lever = 1 / np.sqrt(typical), sense, lever
        self.delta, self.motions = delta * self.scale * self.scale[:, None], motions * self.scale[:, None]
        self.everywhere = _Closed(self, np.ones(len(sense), bool))
        self.condition = 1.0
        """The worst condition number of the systems solved so far."""

    def solve(self, gaps: Array, work: Array, allowed: float) -> Contact:
        """The point forces for one load. `allowed` is the imbalance that counts as round-off."""
        gaps, problem, start = gaps * self.scale, self.everywhere, np.zeros(len(work))
        problem.refuse_imbalance(work, allowed)
        if self.sense.any():
            try:
                closed, start = self._closed_points(gaps, work)
            except Unbalanced:
                if np.linalg.norm(work) > allowed:
                    raise
                work = np.zeros(len(work))  # the round-off of a load without a resultant lifts nothing
                closed, start = self._closed_points(gaps, work)
            problem = _Closed(self, closed)
        for _ in range(10 * len(gaps) + 1):
            found = problem.solve(gaps, work, start)
            if np.linalg.norm(drive := problem.loose @ (problem.loose.T @ work)) > allowed:
                problem, start = self._next_stop(problem, found, drive)
                continue
            noise = _ROUND_OFF * np.abs(gaps).max(initial=0) / problem.sizes.min(initial=1)
            margin = 100 * (_SLACK * np.abs(found.forces).max(initial=0) + noise)
            wrong = self.sense * np.where(problem.closed, found.forces, found.openings) < -margin
            if not wrong.any():
                self.condition = max(self.condition, 1 / problem.sizes.min(initial=1))
                return Contact(found.forces * self.scale, found.motions, found.openings / self.scale, found.closed)
            # The guess misses by round-off, or as a theory misses Betti's law. Murty's rule: switch the first offender.
            problem, start = _Closed(self, problem.closed ^ (np.arange(len(gaps)) == wrong.argmax())), found.motions
        raise Indeterminate(np.flatnonzero(self.sense))

    def _next_stop(self, problem: _Closed, found: Contact, drive: Array) -> tuple[_Closed, Array]:
        """Let the loads move the vessel until one more point closes."""
        speed = self.sense * (self.motions @ drive)
        reach = np.linalg.norm(self.motions, axis=1) * np.linalg.norm(drive)
        closing = np.flatnonzero(~problem.closed & (speed < -_SLACK * reach))
        if not len(closing):
            raise Unbalanced(drive, lifts=True)
        travel = (self.sense * found.openings)[closing] / -speed[closing]
        closed = problem.closed | (np.arange(len(speed)) == closing[travel.argmin()])
        return _Closed(self, closed), found.motions + travel.min() * drive

    def _closed_points(self, gaps: Array, work: Array) -> tuple[Array, Array]:
        """Least complementary energy under the sign conditions. As a least-distance problem it is one non-negative
        least-squares solve, which ends in finitely many steps (Lawson and Hanson's method)."""
        from scipy.optimize import nnls

        whole, sided = self.everywhere, np.flatnonzero(self.sense)
        known, basis = -whole.balancing @ work, whole.redundant
        energy = (whole.reduced + whole.reduced.T) / 2
        if (whole.sizes < _SINGULAR).any():  # two stops that face each other are never both closed
            energy = energy + _GIVE * np.eye(len(energy))
        try:
            modes = np.linalg.solve(np.linalg.cholesky(energy), basis.T)
        except np.linalg.LinAlgError:
            raise Indeterminate(sided) from None
        unbounded = known - modes.T @ (modes @ (gaps + self.delta @ known))
        size = max(np.abs(unbounded).max(), np.abs(known).max()) or 1.0
        signs = self.sense[sided]
        # A wide gap makes `size` far larger than any real force, so the slack must not follow it.
        slack = _SLACK * np.abs(known).max() / size + _ROUND_OFF
        matrix = np.vstack([modes[:, sided] * signs, -signs * unbounded[sided] / size - slack])
        weights, distance = nnls(matrix, np.eye(len(matrix))[-1], maxiter=30 * len(sided) + 30)
        openings = np.zeros(len(gaps))
        openings[sided] = signs * weights
        if distance < 1e-7:
            raise Unbalanced(whole.balancing.T @ openings, lifts=True)
        openings *= size / distance**2
        forces = unbounded + modes.T @ (modes @ openings)
        return openings == 0, whole.balancing.T @ (openings - gaps - self.delta @ forces)
