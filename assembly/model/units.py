"""The units that a model's numbers are in. They label results; the analysis takes any consistent set."""

from dataclasses import dataclass

from components.errors import one_of

_METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
LENGTHS = tuple(_METRES)
FORCES = ("N", "kN", "MN", "kp", "Mp", "kgf", "tf", "lbf", "kip")

_STRESSES = {
    ("N", "mm"): "MPa",
    ("kN", "mm"): "GPa",
    ("N", "m"): "Pa",
    ("kN", "m"): "kPa",
    ("MN", "m"): "MPa",
    ("lbf", "in"): "psi",
    ("kip", "in"): "ksi",
}


@dataclass(frozen=True)
class Units:
    """A unit of length and one of force. The rest follows from them, the second, the kelvin and the degree.

    Mass is in force·s²/length, which is the tonne for N and mm. Angles round the axis are in degrees, the rotation
    of an edge is in radians, and temperatures are rises in kelvin.
    """

    length: str = "mm"
    force: str = "N"

    def __post_init__(self) -> None:
        one_of(self.length, LENGTHS, "unit of length")
        one_of(self.force, FORCES, "unit of force")

    @property
    def gravity(self) -> float:
        """Standard gravity, 9.80665 m/s²."""
        return 9.80665 / _METRES[self.length]

    def label(self, kind: str) -> str:
        """The unit of "length", "force", "moment", "line force", "line moment", "stress", "angle" or "rotation"."""
        length, force = self.length, self.force
        labels = {
            "length": length,
            "force": force,
            "moment": f"{force}·{length}",
            "line force": f"{force}/{length}",
            "line moment": f"{force}·{length}/{length}",
            "stress": _STRESSES.get((force, length), f"{force}/{length}²"),
            "angle": "°",
            "rotation": "rad",
        }
        return labels[one_of(kind, labels, "kind of quantity")]
