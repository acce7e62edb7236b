"""The text of the input file. CalculiX counts from one, and reads 20 characters of a number."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from assembly.calculix.elimination import Terms
from assembly.calculix.job import Job, Options
from assembly.model.vessel import Model
from components.errors import flag, one_of, positive, whole
from components.kinematics import Array
from components.materials import Material


def calculix_deck(
    model: Model,
    case: str | None = None,
    *,
    along: float = 1.0,
    around: int | None = None,
    layers: int = 1,
    symmetry: bool = True,
) -> str:
    """The model as a CalculiX input file of C3D20R solids. Save it as `job.inp` and run `ccx job`.

    `case` names a case or a combination; without it each one is a step. `along` multiplies the number of elements
    along the meridians, `around` is their number on a whole circle (48, or 12 to the loads' shortest wave), and
    `layers` that through a wall. With `symmetry`, only the sector between two mirror planes is meshed, if the loads
    and pads have such planes and β = 0 is one.
    """
    outputs = [*model.cases, *model.combinations]
    options = Options(
        0 if case is None else 1 + outputs.index(one_of(case, outputs, "load case")),
        float(f"{positive(along, 'The CalculiX mesh: along'):.6g}"),
        0 if around is None else whole(around, "The CalculiX mesh: around", 8),
        whole(layers, "The CalculiX mesh: layers", 1),
        flag(symmetry, "The CalculiX mesh: symmetry"),
    )
    job = Job(model, options)
    equations, forces = job.equations()
    return "\n".join([*_mesh(job), *_equations(equations), *_steps(job, forces), ""])


def _numbers(values: Iterable[float]) -> str:
    return ",".join(f"{value:.12e}" for value in values)


def _comment(text: str, name: str) -> str:
    """Users' names stand only here, escaped and cut short."""
    return f"** {text} {name!a:.80}"


def _unknown(index: int) -> str:
    return f"{index // 3 + 1},{index % 3 + 1}"


def _wrapped(items: Sequence[object], count: int) -> Iterator[str]:
    return (",".join(map(str, items[i : i + count])) for i in range(0, len(items), count))


def _material(steel: Material, rigid: bool) -> Iterator[str]:
    if rigid:
        # Equations keep the section's shape. Stiffness in its plane would only lock against them.
        soft = 1e-6 * steel.E
        yield "*ELASTIC,TYPE=ENGINEERING CONSTANTS"
        yield f"{_numbers([soft, steel.E, soft])},0.,0.,0.,{_numbers([steel.G, soft])}"
        yield _numbers([steel.G, 0])
    else:
        yield from ("*ELASTIC", _numbers([steel.E, steel.nu]))
    yield from ("*EXPANSION", _numbers([steel.alpha or 0]))


def _mesh(job: Job) -> Iterator[str]:
    mesh, circle, count = job.mesh, job.mesh.circle, 0
    yield from ("*HEADING", str(job.options), _comment("Model", job.model.title))
    yield "** The whole circle" if circle.closed else f"** Mirror planes at beta = 0 and {circle.sector:g} degrees"
    yield "*NODE,NSET=NALL"
    yield from (f"{i},{_numbers(position)}" for i, position in enumerate(mesh.positions.tolist(), 1))
    yield "** Stresses are given in these directions: X radial, Y tangential, Z axial"
    yield from ("*ORIENTATION,NAME=AXIS,SYSTEM=CYLINDRICAL", "0.,0.,0.,0.,0.,1.")
    for number, name in enumerate(job.model.parts, 1):
        strips = [strip for strip in mesh.solids if strip.part == name]
        yield _comment(f"PART{number} is", name)
        if name in mesh.plates:
            yield "** A rigid plate: the first node has its shifts along x, y and z, the second its turns about them"
            yield from (f"*NSET,NSET=PART{number}", *_wrapped(list(mesh.plates[name] + 1), 2))
        cell = job.cells.get(name)
        if not (solids := cell.plates if cell else [mesh.solids[strip] for strip in strips]):
            continue
        yield f"*ELEMENT,TYPE=C3D20R,ELSET=PART{number}"
        for brick in (np.concatenate([solid.bricks for solid in solids]) + 1).tolist():
            count += 1
            yield ",\n".join(_wrapped([count, *brick], 11))
        yield f"*MATERIAL,NAME=PART{number}"
        yield from _material(cell.part.material, False) if cell else _material(strips[0].material, strips[0].rigid)
        yield f"*SOLID SECTION,ELSET=PART{number},MATERIAL=PART{number},ORIENTATION=AXIS"
    for number, (edge, hub) in enumerate(mesh.section.edges.items(), 1):
        yield _comment(f"EDGE{number} has the shifts, and TURN{number} in its direction 1 the rotation, of", edge)
        yield from (f"*NSET,NSET=EDGE{number}", *_wrapped(list(np.unique(mesh.hubs[hub]) + 1), 12))
        yield from (f"*NSET,NSET=TURN{number}", *_wrapped(list(np.unique(mesh.turns[hub]) + 1), 12))
    for i, stiffness in enumerate(job.springs, 1):
        node = mesh.count + i
        yield from (
            "*NODE,NSET=NALL",
            f"{node},0.,0.,0.",
            f"*ELEMENT,TYPE=SPRING1,ELSET=SPRING{i}",
            f"{count + i},{node}",
        )
        yield from (f"*SPRING,ELSET=SPRING{i}", "1", _numbers([stiffness]), "*BOUNDARY", f"{node},2,3")


def _equation(unknown: int, terms: Terms) -> Iterator[str]:
    yield str(len(terms) + 1)
    yield from _wrapped([f"{_unknown(unknown)},-1.", *(f"{_unknown(i)},{value:.12e}" for i, value in terms.items())], 4)


def _equations(equations: dict[int, Terms]) -> Iterator[str]:
    yield "** Joints, supports, mirror planes, and sections that keep their shape"
    if fixed := [f"{_unknown(unknown)},{unknown % 3 + 1}" for unknown, terms in equations.items() if not terms]:
        yield from ("*BOUNDARY", *fixed)
    yield "*EQUATION"
    for unknown, terms in equations.items():
        yield from _equation(unknown, terms) if terms else ()


def _steps(job: Job, forces: Array) -> Iterator[str]:
    hot = np.flatnonzero(job.temperatures.any(axis=1))
    if len(hot):
        yield from ("*INITIAL CONDITIONS,TYPE=TEMPERATURE", "NALL,0.")
    for step, name in enumerate(job.steps):
        yield from (_comment(f"Step {step + 1} is", name), "*STEP", "*STATIC", "*BOUNDARY")
        yield from (f"{node + 1},1,1,{float(i == step)}" for i, node in enumerate(job.mesh.units))
        yield "*CLOAD,OP=NEW"
        sizes = np.abs(forces[:, step])
        loaded = np.flatnonzero(sizes > 1e-15 * sizes.max()).tolist()
        yield from (f"{_unknown(i)},{forces[i, step]:.12e}" for i in loaded)
        if len(hot):
            yield from ("*TEMPERATURE", *(f"{i + 1},{job.temperatures[i, step]:.12e}" for i in hot))
        yield from ("*NODE FILE", "U", "*EL FILE,GLOBAL=NO", "S,NOE", "*END STEP")
