"""Numbers as people write them, with either decimal mark."""

import re
import unicodedata
from dataclasses import dataclass

from components.errors import ModelError

_GAPS = " '’\u00a0\u202f\u2009"
_NUMERAL = re.compile(
    rf"(?P<sign>[-+−–]?)(?P<digits>[1-9]\d{{0,2}}(?:[{_GAPS}]\d{{3}})+(?!\d)(?:[.,]\d*)?|[.,]?\d[\d.,]*)"
    r"(?:[eE](?P<power>[-+−]?\d+))?(?P<unit>.*)",
    re.ASCII | re.DOTALL,
)
_INCHES = re.compile(
    r"(?P<sign>[-+−–]?)(?:(?P<feet>\d{1,9})\s*(?:ft|feet|foot|['′’])\s*-?\s*)?"
    r"(?:(?P<whole>\d{1,9}(?:\.\d{1,9})?)(?:[-\s]+(?=\d+/)|(?![\d/])))?"
    r"(?:(?P<above>\d{1,3})/(?P<below>\d{1,3}))?\s*(?P<unit>in\.?|inch|inches|[\"″”]|'')?",
    re.ASCII | re.IGNORECASE,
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
    if inches := _inches(text):
        return inches
    found = _NUMERAL.fullmatch(text)
    if found is None:
        return None
    sign, digits = "-" if found["sign"] in ("-", "−", "–") else "", re.sub(f"[{_GAPS}]", "", found["digits"])
    return Numeral(text, sign, digits, (found["power"] or "").replace("−", "-"), found["unit"].strip())


def _inches(text: str) -> Numeral | None:
    """Of 3/8 in, 1-1/4 in, 38 ft 6 in or 38'-6". It gets no decimal mark, which a table could misread."""
    plain = re.sub("[¼-¾⅛-⅞]", lambda sign: " " + unicodedata.normalize("NFKC", sign[0]), text[:61])
    found = _INCHES.fullmatch(plain.replace("⁄", "/").replace("\u00a0", " ").strip()) if len(text) <= 60 else None
    if found is None or not (found["feet"] or found["above"]):
        return None
    feet, inches = int(found["feet"] or 0), float(found["whole"] or 0)
    if bool(found["unit"]) != bool(found["whole"] or found["above"]) or text.lower().endswith(("ft", "feet", "foot")):
        return None
    if found["above"]:
        if not 0 < int(found["above"]) < int(found["below"]) or inches % 1:
            raise ModelError(f'{text!r} has no proper fraction; write the whole inches apart, as in "1-1/4 in".')
        inches += int(found["above"]) / int(found["below"])
    if found["feet"] and inches >= 12:
        raise ModelError(f"{text!r} has 12 inches or more beside its feet; check it.")
    return Numeral(text, "-" * (found["sign"] not in "+"), str(round((12 * feet + inches) * 10**12)), "-12", "in")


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
