"""From a load's targets to the actions that the parts receive. The solver, the pictures and the export all ask here."""

from collections.abc import Iterator

from assembly.loads.base import PartLoad
from assembly.loads.sides import action_on, split_target
from assembly.model.vessel import Model
from components.actions import Action
from components.errors import blamed


def refusal(part: str, load: object, case: str) -> str:
    return f"Part {part!r} refuses the {type(load).__name__} of the case {case!r}"


def part_actions(model: Model, load: PartLoad, case: str) -> Iterator[tuple[str, Action]]:
    """Each loaded part's name with its action. A ring appears once for each loaded side."""
    for target in load.parts or model.parts:
        name, side = split_target(target, model.parts)
        with blamed(refusal(name, load, case)):
            action = action_on(load, model.parts[name], side)
        yield name, action
