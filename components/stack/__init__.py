"""A vessel as its drawing gives it: `Stack`, and the members that it takes."""

from components.stack.members import (
    Floor,
    Head,
    HopperCone,
    Level,
    Nozzle,
    Reducer,
    Roof,
    Skirt,
    Stiffener,
    Strake,
)
from components.stack.stack import Stack

__all__ = [
    "Floor",
    "Head",
    "HopperCone",
    "Level",
    "Nozzle",
    "Reducer",
    "Roof",
    "Skirt",
    "Stack",
    "Stiffener",
    "Strake",
]
