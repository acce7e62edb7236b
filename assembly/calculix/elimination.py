"""Linear equations in the form that CalculiX wants: each gives one unknown by others that no equation gives."""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from itertools import pairwise

from assembly.calculix.mesh import Rows
from components.errors import ModelError
from components.kinematics import Array

Terms = dict[int, float]
_NOTHING = 1e-10


def _each(rows: Rows) -> Iterator[Terms]:
    starts, columns, values = rows.indptr.tolist(), rows.indices.tolist(), rows.data.tolist()
    for a, b in pairwise(starts):
        yield dict(zip(columns[a:b], values[a:b], strict=True))


def eliminate(rows: Rows, preference: Array) -> dict[int, Terms]:
    """Gaussian elimination. An equation that repeats others is dropped.

    The unknowns must be in like units. Those of a high `preference` are solved for first, and those of none never.
    """
    solved: dict[int, Terms] = {}
    rank: dict[int, int] = {}
    liking = preference.tolist()

    def reduced(terms: Terms) -> Terms:
        size = max(map(abs, terms.values()), default=0.0)
        waiting = [(rank[unknown], unknown) for unknown in terms if unknown in rank]
        heapify(waiting)
        while waiting:
            unknown = heappop(waiting)[1]
            factor = terms.pop(unknown)
            for other, value in solved[unknown].items() if abs(factor) > _NOTHING * size else ():
                if other not in terms and other in rank:
                    heappush(waiting, (rank[other], other))
                terms[other] = terms.get(other, 0.0) + factor * value
        return {unknown: value for unknown, value in terms.items() if abs(value) > _NOTHING * size}

    for terms in map(reduced, _each(rows)):
        if terms:
            pivot = max(terms, key=lambda unknown: abs(terms[unknown]) * liking[unknown])
            if not liking[pivot]:
                raise ModelError(
                    "A prescribed motion or a thermal growth is blocked by rigid parts and supports, so CalculiX "
                    "would find no solution; release one of them."
                )
            factor = -terms.pop(pivot)
            solved[pivot], rank[pivot] = {unknown: value / factor for unknown, value in terms.items()}, len(rank)
    for unknown in reversed(solved):
        solved[unknown] = reduced(solved[unknown])
    return solved
