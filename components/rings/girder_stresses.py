"""The stresses in the section of a `RingGirder`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from components.contract import FACES
from components.kinematics import Array, Point
from components.materials import Material
from components.rings.contour import Contour
from components.rings.sections import Section


@dataclass(frozen=True, eq=False)
class GirderStresses(Mapping[str, Array]):
    """By face. They are worked out when first read, as every solve asks for the section forces alone."""

    centre: Point
    section: Section
    material: Material
    contour: Contour
    harmonics: Array
    at: Array
    strains: Array
    forces: Mapping[str, Array]

    @cached_property
    def _faces(self) -> dict[str, Array]:
        a, contour, strains, forces = self.centre[0], self.contour, self.strains, self.forces
        side, circles = contour.find(self.at)[0], contour.points(self.at)
        free = self.material.G * self.section.properties.torsion * strains[:, 3]
        unit = contour.senses[side, None] * self.section.shear(circles - self.centre, contour.directions[side])
        shear = unit @ np.stack([forces["Q2"], forces["Q1"], free, forces["MT"] - free], axis=1)
        half = contour.normals[side] * contour.thickness[side, None] * (0 if contour.solid else 0.5)
        bending, faces = strains[:, 1:].copy(), {}
        bending[:, 2] *= self.harmonics[:, None] / a
        for face, depth in zip(FACES, (-1, 0, 1), strict=True):
            fibres = circles + depth * half
            levers = self.section.levers(fibres - self.centre) * a / fibres[:, :1]
            hoop = self.material.E * (strains[:, :1] + levers @ bending)
            faces[face] = np.stack([np.zeros_like(hoop), hoop, shear], axis=2)
        return faces

    def __getitem__(self, face: str) -> Array:
        return self._faces[face]

    def __iter__(self) -> Iterator[str]:
        return iter(FACES)

    def __len__(self) -> int:
        return len(FACES)
