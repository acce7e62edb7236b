"""Formulas such as "= R + t/2". Python's parser gives the tree; nothing is compiled or run."""

import ast
import math
import re
from collections.abc import Callable

from scipy.special import cosdg, sindg

from assembly.modelfile.quantities import DIMENSIONS, Quantity
from assembly.modelfile.symbols import NONE, times
from components.errors import ModelError

NAME = r"[A-Za-z][A-Za-z0-9_]*"
MAX_LENGTH = 300
_TOKEN = re.compile(rf"\s*+(?:((?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?)(?![\w.])|({NAME})|([-+*/^()]))", re.ASCII)
_ANGLE = DIMENSIONS["angle"].powers
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sin": lambda x: float(sindg(x % 360)),
    "cos": lambda x: float(cosdg(x % 360)),
    "tan": lambda x: float(sindg(x % 360)) / float(cosdg(x % 360)),
    "exp": math.exp,
    "sqrt": math.sqrt,
}
RESERVED = ("pi", *_FUNCTIONS)
_GRAMMAR = f"use numbers, parameters, + - * / ^, brackets, {', '.join(RESERVED)}; a unit belongs to a parameter"


def evaluate(text: str, parameter: Callable[[str], Quantity]) -> Quantity:
    if len(text) > MAX_LENGTH:
        raise ModelError(f"the formula is longer than {MAX_LENGTH} characters; make parameters of its pieces.")
    source = text.strip().removeprefix("=")
    try:
        if _TOKEN.sub("", source):
            raise SyntaxError
        # The underscore keeps a parameter called "lambda" or "in" from being a keyword.
        tokens = (repr(float(n)) if n else f"_{name}" if name else sign for n, name, sign in _TOKEN.findall(source))
        return _value(ast.parse(" ".join(tokens).replace("^", "**"), mode="eval").body, parameter)
    except (SyntaxError, RecursionError, MemoryError):
        raise ModelError(f"the formula {text!r:.80} cannot be read; {_GRAMMAR}.") from None
    except ModelError:
        raise
    except (ArithmeticError, ValueError):
        raise ModelError(f"the formula {text!r:.80} has no finite value; check its divisors and roots.") from None


def _value(node: ast.expr, parameter: Callable[[str], Quantity]) -> Quantity:
    match node:
        case ast.Constant(float(value)):
            return Quantity(value)
        case ast.Name("_pi"):
            return Quantity(math.pi)
        case ast.Name(name) if name.startswith("_"):
            return parameter(name[1:])
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            inner = _value(operand, parameter)
            return Quantity(-inner.value, inner.powers) if isinstance(sign, ast.USub) else inner
        case ast.BinOp(left, operator, right):
            return _combine(_value(left, parameter), operator, _value(right, parameter))
        case ast.Call(ast.Name(name), [argument], []) if name[1:] in _FUNCTIONS:
            return _call(name[1:], _value(argument, parameter))
    raise SyntaxError


def _call(name: str, x: Quantity) -> Quantity:
    if name == "sqrt":
        return _combine(x, ast.Pow(), Quantity(0.5))
    if x.powers not in (None, NONE if name == "exp" else _ANGLE):
        raise ModelError(f"{name}() takes {'a pure number' if name == 'exp' else 'an angle'}; check the units.")
    return Quantity(_FUNCTIONS[name](x.value))


def _combine(a: Quantity, operator: ast.operator, b: Quantity) -> Quantity:
    powers = a.powers or b.powers
    if isinstance(operator, ast.Add | ast.Sub):
        # Beside a speed or a rotational spring, a bare number could be in degrees or in radians.
        if a.powers != b.powers and powers and ((a.powers and b.powers) or (powers[4] and powers != _ANGLE)):
            raise ModelError("the formula adds values of different dimensions; check the parameters' units.")
        return Quantity(a.value + b.value if isinstance(operator, ast.Add) else a.value - b.value, powers)
    if isinstance(operator, ast.Pow):
        if any(b.powers or ()):
            raise ModelError("the formula has a power with a unit; give a pure number.")
        return Quantity(math.pow(a.value, b.value), a.powers and tuple(p * b.value for p in a.powers))
    divide = isinstance(operator, ast.Div)
    powers = powers and times((1, a.powers or NONE), (1, b.powers or NONE), -1 if divide else 1)[1]
    return Quantity(a.value / b.value if divide else a.value * b.value, powers)
