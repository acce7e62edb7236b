"""What is done with parts: joints, loads, the solution and its reports.

The public names are listed in `__init__.pyi` and load on first use, so that the command starts quickly.
"""

import lazy_loader


def _refuse_hidden_components() -> None:
    """A file of the user's with that common name would otherwise give errors that say nothing of the cause."""
    import sys
    from importlib.util import find_spec
    from pathlib import Path

    loaded = sys.modules.get("components")
    spec = getattr(loaded, "__spec__", None) if loaded else find_spec("components")
    folders = list(spec.submodule_search_locations or ()) if spec else []
    if spec and not any(Path(folder, "shells").exists() or not Path(folder).exists() for folder in folders):
        raise ImportError(
            f"{folders[0] if folders else spec.origin} hides deltaik's package 'components'. Rename it, or move it "
            "off Python's path."
        )


_refuse_hidden_components()
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
