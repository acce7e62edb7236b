"""One bounded store for matrices that are dear to compute, keyed by the value of the part."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar

from cachetools import LRUCache

T = TypeVar("T")

_BUDGET = 384 * 2**20
_OVERHEAD = 4096
_store: LRUCache[Hashable, Any] = LRUCache(_BUDGET, getsizeof=lambda value: value.nbytes + _OVERHEAD)
_lock = Lock()


def remembered(key: Hashable, compute: Callable[[], T]) -> T:
    """Return `compute()`, reusing an earlier result for an equal key. The result must have `nbytes`."""
    with _lock:
        found = _store.get(key)
    if found is None:
        found = compute()
        if _store.getsizeof(found) <= _BUDGET:
            with _lock:
                _store[key] = found
    return found


def clear_cache() -> None:
    """Forget all computed part matrices. Results do not change; only timing and memory do."""
    with _lock:
        _store.clear()
