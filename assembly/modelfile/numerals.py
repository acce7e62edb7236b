"""Numbers as people write them, with either decimal mark."""

import re
from dataclasses import dataclass

from components.errors import ModelError

_GAPS = " '’\u00a0\u202f\u2009"
_NUMERAL = re.compile(
    rf"(?P<sign>[-+−–]?)(?P<digits>[1-9]\d{{0,2}}(?:[{_GAPS}]\d{{3}})+(?!\d)(?:[.,]\d*)?|[.,]?\d[\d.,]*)"
    r"(?:[eE](?P<power>[-+−]?\d+))?(?P<unit>.*)",
    re.ASCII | re.DOTALL,
)
_OTHER = {".": ",", ",": "."}


@dataclass(frozen=True)
class Numeral:
    """A number that is still to be read, and the unit that follows it."""

    text: str
    sign: str
    digits: str
    power: str
    unit: str

    @property
    def marks(self) -> str:
        """The decimal marks with which the digits make sense."""
        return "".join(mark for mark in ".," if self._plain(mark))

    @property
    def doubtful(self) -> bool:
        """Whether the value depends on the mark, as that of 1,234 does."""
        return len(self.marks) == 2 and not self.digits.isdigit()

    def _plain(self, mark: str) -> str | None:
        whole, _, fraction = self.digits.partition(mark)
        if not self.power and re.fullmatch(rf"[1-9]\d{{0,2}}(\{_OTHER[mark]}\d{{3}})+", whole):
            whole = whole.replace(_OTHER[mark], "")
        return f"{whole}.{fraction}" if (whole + fraction).isdigit() else None

    def value(self, mark: str) -> float:
        plain = self._plain(mark)
        if plain is None:
            raise ModelError(f"{self.text!r:.40} is no number with the decimal mark {mark!r}; correct it.")
        return float(f"{self.sign}{plain}e{self.power or 0}")


def numeral(text: str) -> Numeral | None:
    """Split a text that starts with a number."""
    text = text.strip()
    found = _NUMERAL.fullmatch(text)
    if found is None:
        return None
    sign, digits = "-" if found["sign"] in ("-", "−", "–") else "", re.sub(f"[{_GAPS}]", "", found["digits"])
    return Numeral(text, sign, digits, (found["power"] or "").replace("−", "-"), found["unit"].strip())


def lone_number(text: str) -> tuple[float, str]:
    """The number and the unit of a value in a model file, where a lone point is always the decimal mark."""
    found = numeral(text)
    if found is None or not found.marks:
        raise ModelError(f'{text!r:.60} is no number; write 55, "55 mm", or a formula such as "= R + t/2".')
    if found.doubtful and "," in found.digits:
        raise ModelError(
            f"the comma in {text!r:.60} may be a decimal mark or set off thousands; write "
            f"{found.value(','):g} or {found.value('.'):g}."
        )
    return found.value(found.marks[0]), found.unit
