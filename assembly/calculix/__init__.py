"""A model as CalculiX solids, and CalculiX's result beside ours.

The deck is made from the parts' geometry and the loads alone. No flexibility and no solution goes into it.
"""

from assembly.calculix.deck import calculix_deck
from assembly.calculix.modes import calculix_modes
from assembly.calculix.results import compare_calculix

__all__ = ["calculix_deck", "calculix_modes", "compare_calculix"]
