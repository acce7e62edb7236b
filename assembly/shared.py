"""Names that live with the components, because parts need them too, and that users import from `assembly`."""

from components.around import AngleTable, Fourier, Harmonic, Sectors
from components.errors import ModelError, ModelWarning

__all__ = ["AngleTable", "Fourier", "Harmonic", "ModelError", "ModelWarning", "Sectors"]
