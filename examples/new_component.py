"""A part of your own: a thin hoop that stiffens the rim of a tank against wind. N and mm."""

from dataclasses import dataclass

import numpy as np

from assembly import Assembly, Wind
from components import Component, ConicalShell, Material, check_component


@dataclass(frozen=True)
class Hoop(Component):
    """A ring of round bar, with the stiffnesses EA, EI and GJ."""

    axis: tuple[float, float]
    diameter: float
    material: Material

    @property
    def edges(self):
        return {"axis": self.axis}

    def flexibility(self, harmonics):
        a, d, E, G = self.axis[0], self.diameter, self.material.E, self.material.G
        inertia = np.pi * d**4 / 64
        m, zero, one = harmonics.astype(float), np.zeros(len(harmonics)), np.ones(len(harmonics))
        # Stretch, two curvatures and twist, per unit of radial, axial, rotation·a and tangential motion.
        strains = np.array(
            [
                [one, zero, zero, m],
                [m**2 / a, zero, zero, m / a],
                [zero, m**2 / a, -one / a, zero],
                [zero, m / a, -m / a, zero],
            ]
        ).transpose(2, 0, 1)
        weights = np.sqrt(np.array([E * np.pi * d**2 / 4, E * inertia, E * inertia, 2 * G * inertia]) / a)
        # The pseudo-inverse leaves out the rigid motions of m = 0 and 1.
        root = np.linalg.pinv(weights[:, None] * strains, rtol=1e-13) / np.array([1, 1, a, 1])[:, None]
        return root @ root.swapaxes(1, 2)


def build(stiffened=True):
    steel = Material(E=2.0e5, nu=0.3)
    tank = Assembly("Open tank")
    tank.add("wall", ConicalShell((3000.0, 0.0), (3000.0, 6000.0), 5.0, steel))
    tank.support("wall.start")
    if stiffened:
        tank.add("hoop", Hoop((3000.0, 6000.0), 80.0, steel))
        tank.join("wall.end", "hoop.axis")
    tank.load("wind", Wind("wall", 1.0e-3, Wind.silo_coefficients(6000.0, 6000.0)))
    return tank


def main():
    print(check_component(build().parts["hoop"]).groupby("check")["error"].max().to_string())
    for stiffened in (False, True):
        rim = build(stiffened).solve().displacements("wall.end", beta=0)["radial"].item()
        print(f"The windward rim moves by {rim:.3f} mm {'with' if stiffened else 'without'} the hoop.")


if __name__ == "__main__":
    main()
