"""A part of your own: a hoop of round bar, which stiffens the rim of a tank. N and mm."""

from dataclasses import dataclass

import numpy as np

from assembly import Assembly, PointLoad
from components import Component, ConicalShell, Material, check_component


@dataclass(frozen=True)
class Hoop(Component):
    axis: tuple[float, float]
    diameter: float
    material: Material

    @property
    def edges(self):
        return {"axis": self.axis}

    def flexibility(self, harmonics):
        a, area, E, G = self.axis[0], np.pi * self.diameter**2 / 4, self.material.E, self.material.G
        # Stretch, two curvatures and twist per radial, axial, a·rotation and tangential motion.
        strains = [[[1, 0, 0, m], [m * m, 0, 0, m], [0, m * m, -1, 0], [0, m, -m, 0]] for m in harmonics]
        bending = area * (self.diameter / 4 / a) ** 2
        weights = np.sqrt(np.array([[E * area], [E * bending], [E * bending], [2 * G * bending]]) / a)
        root = np.linalg.pinv(weights * strains) / [[1], [1], [a], [1]]  # pinv drops the rigid motions
        return root @ root.swapaxes(1, 2)


if __name__ == "__main__":
    steel, tank = Material(E=2.0e5, nu=0.3), Assembly()
    tank.add("wall", ConicalShell((3000, 0), (3000, 6000), 5, steel))
    tank.add("hoop", Hoop((3000, 6000), 80, steel))
    tank.join("wall.end", "hoop.axis")
    tank.support("wall.start")
    tank.accept("no-stresses")  # the hoop is here for its stiffness alone
    tank.load("ladder", PointLoad("hoop.axis", angles=[0], radial=-1000, width=10))
    print(check_component(tank.parts["hoop"]), tank.solve().displacements("hoop.axis", beta=[0, 90]), sep="\n")
