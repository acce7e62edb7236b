"""Tables as text, cut to fit a number of lines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from assembly.results.labels import printable


@dataclass
class Grid:
    """The rows that matter most come first. It is cut to no fewer than `least`."""

    title: str
    table: pd.DataFrame
    least: int = 2
    more: str = "--full prints"

    def lines(self, count: int) -> Iterator[str]:
        """Text to the left and numbers to the right. Nothing is cut to fit a console's width."""
        yield self.title + f" ({count} of {len(self.table)} rows; {self.more} all)" * (count < len(self.table))
        columns = []
        for name, values in self.table.head(count).items():
            numeric = pd.api.types.is_numeric_dtype(values)
            cells = [str(name), *("-" if pd.isna(x) else _figure(x) if numeric else printable(x) for x in values)]
            width = max(map(len, cells))
            columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
        yield from ("  " + "  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _figure(value: float) -> str:
    return f"{value + 0.0:.0f}" if 1e4 <= abs(value) < 1e9 else f"{value + 0.0:.5g}"


def fitted(grids: Sequence[Grid], room: float) -> list[str]:
    """A blank line and each grid. Those that are longest against their `least` lose rows first."""
    counts = [int(min(len(grid.table), max(room, grid.least))) for grid in grids]
    while sum(counts) + 3 * len(grids) > room:
        i = max(range(len(grids)), key=lambda i: counts[i] / grids[i].least, default=None)
        if i is None or counts[i] <= grids[i].least:
            break
        counts[i] -= 1
    return [line for grid, count in zip(grids, counts, strict=True) for line in ("", *grid.lines(count))]
