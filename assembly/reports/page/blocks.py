"""What a page is made of. A section is a function of the `Subject`, listed in `SECTIONS`."""

from dataclasses import dataclass
from typing import Literal

from markupsafe import Markup

from assembly.reports.page.tables import Table


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["plain", "note", "lead", "heading", "listing"] = "plain"


@dataclass(frozen=True)
class Pictures:
    pictures: list[Markup]
    style: Literal["plain", "small", "tiny"] = "plain"


Block = Text | Table | Pictures


@dataclass(frozen=True)
class Section:
    """One without blocks is not printed."""

    id: str
    title: str
    blocks: list[Block]
