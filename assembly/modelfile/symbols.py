"""Units as engineers write them. The grammar is read here; pint only gives the size of each single symbol."""

import re
import unicodedata
from functools import cache, lru_cache
from math import degrees, isfinite
from typing import Any

from assembly.model.units import FORCES
from components.errors import ModelError

Powers = tuple[float, ...]
"""Of length, force, time, temperature and angle."""
Size = tuple[float, Powers]
"""A unit in metres, newtons, seconds, kelvins and degrees."""

NONE: Powers = (0, 0, 0, 0, 0)

# These hold in any letter case, and come before pint, to which "kn" is a knot and "Nm" a yarn count.
_COMMON = {
    name: meaning
    for meaning, names in {
        "millimeter": "mm",
        "centimeter": "cm",
        "meter": "m",
        "micrometer": "μm um",
        "inch": 'in inch "',
        "foot": "ft",
        "newton": "n",
        "kilonewton": "kn",
        "meganewton": "mn",
        "force_kilogram": "kp kgf",
        "force_metric_ton": "mp tf",
        "force_pound": "lbf",
        "kip": "kip kips",
        "pascal": "pa",
        "kilopascal": "kpa",
        "megapascal": "mpa",
        "gigapascal": "gpa",
        "bar": "bar barg",
        "millibar": "mbar",
        "psi": "psi psig",
        "ksi": "ksi",
        "force_pound / foot ** 2": "psf",
        "kilogram": "kg",
        "metric_ton": "t",
        "kelvin": "k °c c degc celsius",
        "delta_degree_Fahrenheit": "°f f degf fahrenheit",
        "degree": "° deg",
        "radian": "rad",
        "revolutions_per_minute": "rpm",
    }.items()
    for name in names.split()
}
_DOUBTFUL = {
    "Mm": "write mm",
    "mN": "write MN for meganewtons, or Nm for a moment",
    "mPa": "write MPa",
    "mp": "write Mp",
    "ton": "write t for the tonne, tf for its weight, or use lb or kip",
    "tons": "write t for the tonne, tf for its weight, or use lb or kip",
    "mil": "use in or mm",
    "mils": "use in or mm",
    "grad": "write deg, or gon for a 400th of a turn",
    "Grad": "write deg",
}
_MOMENT = re.compile(rf"({'|'.join(FORCES)})(mm|cm|m)", re.IGNORECASE)
_FACTOR = re.compile(r'(?P<symbol>°?[^\W\d]+|[°%"])(?:(?:\^|\*\*)?(?P<power>-?[1-9]))?(?:\s*[*·⋅.-]\s*(?=.)|\s+|$)')


def times(a: Size, b: Size, power: float = 1) -> Size:
    return a[0] * b[0] ** power, tuple(x + power * y for x, y in zip(a[1], b[1], strict=True))


@lru_cache(maxsize=1024)
def unit_size(unit: str) -> Size:
    if len(unit) > 60:
        raise ModelError(f"{unit!r:.60} is too long for a unit; write one such as kN/m2.")
    plain = unicodedata.normalize("NFKC", unit.replace("º", "°")).replace("−", "-")
    above, *below = (group.strip() for group in re.sub(r"°\s+(?=[CF]\b)", "°", plain).split("/"))
    size = (1.0, NONE) if below and above in ("", "1") else _product(_factors(above, unit))
    for group in below:
        factors = _factors(group, unit)
        if len(factors) > 1 and not group.startswith("("):
            raise ModelError(f"it is unclear how much of {unit!r} lies under the stroke; use brackets: kNm/(m*rad).")
        size = times(size, _product(factors), -1)
    return size


def _factors(group: str, unit: str) -> list[tuple[str, int]]:
    rest, found = group[1:-1].strip() if group.startswith("(") and group.endswith(")") else group, []
    while factor := _FACTOR.match(rest):
        found.append((factor["symbol"], int(factor["power"] or 1)))
        rest = rest[factor.end() :]
    if rest or not found:
        raise ModelError(f"{unit!r} is no unit; write one number and then a unit such as mm, kN/m2 or kN*m.")
    return found


def _product(factors: list[tuple[str, int]]) -> Size:
    size = (1.0, NONE)
    for symbol, power in factors:
        if symbol in _DOUBTFUL:
            raise ModelError(f"the unit {symbol!r} is easily misread; {_DOUBTFUL[symbol]}.")
        if moment := _MOMENT.fullmatch(symbol):  # a power belongs to the length, as in kNm2
            size, symbol = times(size, _product([(moment[1], 1 if power > 0 else -1)])), moment[2]
        try:
            size = times(size, _symbol(symbol), power)
        except ArithmeticError:
            size = (0.0, NONE)
        if not 1e-60 < size[0] < 1e60:
            raise ModelError(f"the unit {symbol!r} to the power {power} is out of range; use a usual one.")
    return size


@cache
def _registry() -> Any:
    import pint  # slow, and needless for a file without units

    return pint.UnitRegistry()


@lru_cache(maxsize=1024)
def _symbol(symbol: str) -> Size:
    if symbol == "%":
        return 0.01, NONE
    unknown = ModelError(f"the unit {symbol!r} is unknown; use one such as mm, m, in, kN, kp, MPa, bar, psi or kg/m3.")
    try:
        registry = _registry()
        name = _COMMON.get(symbol.lower()) or registry.get_name(symbol)
        # A difference, so that no temperature scale brings its zero along.
        root = (registry.Quantity(1.0, name) - registry.Quantity(0.0, name)).to_root_units()
    except (AttributeError, TypeError, ValueError):  # the bases of pint's errors
        raise unknown from None
    base = dict(root.unit_items())
    length, mass, time, heat, angle = (base.pop(key, 0) for key in ("meter", "gram", "second", "kelvin", "radian"))
    powers = (length - mass, mass, time + 2 * mass, heat, angle)
    if base or not any(powers) or not isfinite(root.magnitude) or root.magnitude <= 0:
        raise unknown
    return root.magnitude * 1e-3**mass * degrees(1) ** angle, powers
