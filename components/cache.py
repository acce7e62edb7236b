"""Bounded stores for results that are dear to compute, keyed by the value of the part."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar

import numpy as np
from cachetools import LRUCache

T = TypeVar("T")

# Once glibc has seen a block of this size freed, it keeps such memory for the next work array. Until then it asks the
# system anew for each, which takes a tenth of a solve. The block is never written, so it costs nothing.
np.empty(16 * 2**20, np.uint8)


class Store:
    """Keeps the most recently used results, up to `budget` bytes."""

    def __init__(self, budget: int) -> None:
        self._items: LRUCache[Hashable, Any] = LRUCache(budget, getsizeof=lambda value: value.nbytes + 2048)
        self._lock = Lock()

    def __call__(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Return `compute()`, reusing an earlier result for an equal key. The result must have `nbytes`."""
        with self._lock:
            found = self._items.get(key)
        if found is None:
            found = compute()
            if self._items.getsizeof(found) <= self._items.maxsize:
                with self._lock:
                    self._items[key] = found
        return found

    def clear(self) -> None:
        with self._lock:
            self._items.clear()


remembered = Store(384 * 2**20)
"""For what a theory needs to give inner fields."""

load_meshes = Store(24 * 2**20)
"""For meshes that follow the breaks of one load. Only a later solve with a like load can use them again."""

edge_matrices = Store(128 * 2**20)
"""For flexibilities. They are small, and kept apart so that the bulky data above cannot push them out."""


def clear_cache() -> None:
    """Forget all computed part matrices. Results do not change; only timing and memory do."""
    remembered.clear()
    load_meshes.clear()
    edge_matrices.clear()
