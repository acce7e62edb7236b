"""The sections on what was given: the input, and the loads."""

import numpy as np

from assembly import plots
from assembly.modelfile.files import edited
from assembly.reports.page.blocks import Block, Pictures, Section, Text
from assembly.reports.page.inputs import input_tables
from assembly.reports.page.subject import Subject
from assembly.reports.page.tables import Table, figure, source, table
from assembly.results.labels import with_unit
from assembly.system.free_motions import RESULTANTS
from components.rings.contour import Ring

_MOST_DRAWN, _MOST_LINES = 6, 120


def input_section(subject: Subject) -> Section:
    model, blocks = subject.model, list[Block]()
    if (typed := model.source) is not None:
        blocks += [Text(f"{typed.name}, as it was typed.", "lead"), Text(typed.text.strip(), "listing")]
        blocks += [Text(f"Changed for this run: {'; '.join(typed.changes)}.")] * bool(typed.changes)
        for name, text in typed.tables.items():
            lines = text.splitlines()
            more = f"; the first {_MOST_LINES} of {len(lines)} lines" * (len(lines) > _MOST_LINES)
            blocks += [Text(f"{name}{more}.", "lead"), Text("\n".join(lines[:_MOST_LINES]), "listing")]
    if edited(model):
        blocks += [Text("A program then changed the model. This is what was solved.", "lead")] * (typed is not None)
        blocks += input_tables(model)
    if model.unfolded.compounds:
        blocks.append(_walls(subject))
    if subject.given:
        blocks.append(Text("The allowables were given with the call for this report, in place of any in the model."))
    return Section("input", "Input", blocks)


def _walls(subject: Subject) -> Table:
    """A compound works out its walls from outside diameters and allowances, so they differ from what was typed."""
    rows = []
    for name, part in subject.model.parts.items():
        if not isinstance(part, Ring) and (s := part.stations(np.array([0.0, 1.0]))) is not None:
            ends = [subject.length(x) for pair in zip(s.r, s.z, strict=True) for x in pair]
            rows.append((name, " to ".join(dict.fromkeys(figure(float(t), 4) for t in s.thickness)), *ends))
    caption = with_unit("The walls as solved, by their mid-surfaces", subject.units, "length")
    return table(caption, ["Part", "Thickness", "From r", "z", "To r", "z"], rows, rest="the model itself", most=60)


def load_section(subject: Subject) -> Section:
    model, units = subject.model, subject.units
    if not model.cases:
        return Section("loads", "Loads", [])
    found = subject.view.resultants(list(model.cases))
    found["load"] = found["load"].str.replace("'", "")
    kinds = {name: "force" if name[0] == "F" else "moment" for name in RESULTANTS} | {"level": "length"}
    heads = [with_unit(name.capitalize(), units, kinds.get(name)) for name in found]
    heads = [f"{head} [{units.length}³]" if head == "Volume" and units else head for head in heads]
    caption = "Resultant of each load, about the origin"
    behind = [name for case in subject.leading for name in model.combinations.get(case, [case])]
    drawn = sorted(list(dict.fromkeys([*behind, *model.cases]))[:_MOST_DRAWN], key=list(model.cases).index)
    wordy = model.point_connections or model.footprints or max(map(len, model.parts)) > 12
    pictures = [subject.gallery.draw(plots.section, (5.2 if wordy else 3.3, 3.3), model, case=case) for case in drawn]
    blocks: list[Block] = [table(caption, heads, found.itertuples(index=False), rest=source("loads"))]
    blocks.append(Pictures(pictures, "tiny"))
    if len(drawn) < len(model.cases):
        blocks.append(Text(f"The loads of {len(drawn)} of the {len(model.cases)} cases are drawn.", "note"))
    return Section("loads", "Loads", blocks)
