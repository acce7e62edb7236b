"""Pictures of models and solutions. Each function draws on `ax`, or on a new figure, and returns the Axes.

The names are listed in `__init__.pyi`; matplotlib loads when one is first used.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
