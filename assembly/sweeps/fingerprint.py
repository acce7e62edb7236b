"""A digest of what decides a result, the same from one process to the next.

A pickle will not do: it names imported functions without their code, and its bytes depend on the order of sets and on
which equal objects happen to be shared.
"""

import sys
import sysconfig
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from hashlib import sha256
from types import CodeType, FunctionType, ModuleType
from typing import Any
from uuid import uuid4

import numpy as np
from networkx.utils import UnionFind

from assembly.model.vessel import Model

_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_BOOKKEEPING = ("_abc_impl", "_is_protocol")


def fingerprint(value: Any) -> str:
    """Equal only for equal data and equal code. What cannot be read gets a digest that matches nothing."""
    try:
        return _digest(value, {})
    except Exception:  # a user's object may refuse in any way
        return uuid4().hex


def _digest(value: Any, path: dict[int, int]) -> str:
    if isinstance(value, np.generic) and not isinstance(value, np.longdouble):
        value = value.item()
    if value is None or value is ... or type(value) in (bool, int, float, complex, str, bytes):
        text = repr(value)
    elif id(value) in path:
        text = f"cycle {path[id(value)]}"
    else:
        path[id(value)] = len(path)
        if isinstance(value, set | frozenset):
            text = "set " + " ".join(sorted(_digest(item, path) for item in value))
        else:
            text = "parts " + " ".join(_digest(item, path) for item in _contents(value))
        del path[id(value)]
    return sha256(text.encode(errors="backslashreplace")).hexdigest()[:32]


def _contents(value: Any) -> list[Any]:
    if type(value) in (list, tuple):
        return [type(value).__name__, *value]
    if isinstance(value, np.ndarray):
        return [str(value.dtype), value.shape, value.tolist() if value.dtype.hasobject else value.tobytes()]
    if isinstance(value, Mapping):
        return ["mapping", *value.items()]
    if isinstance(value, Model):
        return [item for item in vars(value).items() if not isinstance(item[1], UnionFind)]
    if isinstance(value, ModuleType):
        return ["module", value.__name__]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
    if isinstance(value, FunctionType):
        return _function(value)
    if isinstance(value, type):
        return [value.__module__, value.__qualname__] if _installed(value.__module__) else _class(value)
    if is_dataclass(value):
        return [type(value), *(getattr(value, item.name, None) for item in fields(value) if item.init or item.compare)]
    for holder in ("__wrapped__", "fget", "func" if hasattr(value, "attrname") else ""):  # caches and properties
        if hasattr(value, holder):
            return [getattr(value, holder)]
    if hasattr(value, "__func__"):
        return [value.__func__, value.__self__]
    if isinstance(value, np.ufunc):
        return [value.__name__]
    recipe = value.__reduce_ex__(4)
    return [recipe] if isinstance(recipe, str) else [list(x) if isinstance(x, Iterator) else x for x in recipe]


def _function(function: FunctionType) -> list[Any]:
    captured = [cell.cell_contents for cell in function.__closure__ or ()]
    if _installed(function.__globals__.get("__name__")):
        return [function.__module__, function.__qualname__, captured]
    names = sorted(_names(function.__code__))
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    # `settings.LIMIT` reaches into another module of the user's.
    modules = [item for item in used + captured if isinstance(item, ModuleType) and not _installed(item.__name__)]
    used += [vars(module)[name] for module in modules for name in names if name in vars(module)]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, captured, used]


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(item) for item in code.co_consts if isinstance(item, CodeType)))


def _class(kind: type) -> list[Any]:
    def counts(name: str, item: Any) -> bool:
        if name.startswith("__"):  # methods that `dataclass` wrote have no file
            return isinstance(item, FunctionType) and name != "__repr__" and item.__code__.co_filename != "<string>"
        return name not in _BOOKKEEPING and not hasattr(item, "__objclass__")

    return [kind.__name__, kind.__bases__, [pair for pair in sorted(vars(kind).items()) if counts(*pair)]]


@cache
def _installed(module: str | None) -> bool:
    """Whether the module is this package's or a library's, and so not edited between two runs."""
    top = (module or "__main__").partition(".")[0]
    file = getattr(sys.modules.get(module or ""), "__file__", None) or ""
    if top == "__main__":
        return False
    return top in ("assembly", "components", *sys.builtin_module_names) or file.startswith(_INSTALLED)
