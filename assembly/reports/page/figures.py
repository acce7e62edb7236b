"""Chooses the page's pictures, and turns them into SVG that can stand inside HTML."""

import io
import re
import warnings
from collections.abc import Callable
from typing import Any
from uuid import uuid4
from xml.etree import ElementTree

from markupsafe import Markup
from matplotlib import style
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure

from assembly import plots
from assembly.reports.page.summary import Summary
from assembly.results.tables import Tables
from assembly.results.views import views

HALF, THIRD, WIDE = (3.8, 4.6), (2.4, 2.9), (7.2, 3.2)
"""Sizes in inches; the printed page is 7.3 wide."""
_FONTS = "'DejaVu Sans', Verdana, sans-serif"
_LATE_DIGITS = re.compile(r"(?<=\.\d\d)\d+")
_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "deltaik", "font.family": "DejaVu Sans"}


class Gallery:
    """The pictures of one page. Their ids differ, since the page is one document."""

    def __init__(self, prefix: str | None = None) -> None:
        self.prefix, self.count = prefix or f"d{uuid4().hex[:8]}", 0

    def draw(self, plot: Callable[..., Any], size: tuple[float, float], *subject: Any, **options: Any) -> Markup:
        # The user's own style must not reach the page; with `usetex` it would even pass names on to TeX.
        with style.context(["default", _SETTINGS]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text, with its own fonts
            figure, buffer = Figure(size, dpi=72), io.BytesIO()
            ax = figure.add_axes((0.14, 0.1, 0.8, 0.78))
            plot(*subject, ax=ax, **options)
            # Asked for a "tight" box, savefig would draw everything twice.
            box = figure.get_tightbbox(RendererSVG(*figure.bbox.size, io.StringIO()))
            figure.savefig(buffer, format="svg", dpi=150, bbox_inches=box.padded(0.04))
        self.count += 1
        return _inline(buffer.getvalue(), f"{self.prefix}{self.count}-", plot.__name__.replace("_", " "))


def _inline(document: bytes, prefix: str, label: str) -> Markup:
    root, used = ElementTree.fromstring(document), set(re.findall(r'(?:url\(|href=")#(\w+)', document.decode()))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        # A style sheet would reach the whole page.
        element[:] = [child for child in element if child.tag.rpartition("}")[2] not in ("metadata", "style")]
        attributes = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
        if attributes.get("id") not in used:
            attributes.pop("id", None)
        for name, value in attributes.items():
            if name == "id" or (name == "href" and value.startswith("#")):
                attributes[name] = re.sub(r"^#?", rf"\g<0>{prefix}", value)
            elif name == "d":
                attributes[name] = " ".join(_LATE_DIGITS.sub("", value).split())
            elif name != "href":
                attributes[name] = value.replace("url(#", f"url(#{prefix}").replace("'DejaVu Sans'", _FONTS)
        element.attrib, element.tail = attributes, None
    root.attrib |= {"role": "img", "aria-label": label, "stroke-linejoin": "round"}
    return Markup(ElementTree.tostring(root, "unicode"))


def model_figures(gallery: Gallery, solution: Tables, cases: list[str]) -> dict[str, list[Markup]]:
    """The section with the loads of each of `cases`, the joint graph, the cut structure and the signs."""
    model = solution.model
    shown: list[str | None] = [*cases] or [None]
    wordy = (
        model.point_connections or model.footprints or max(map(len, model.parts)) > 12
    )  # long labels need a wider picture
    many = len(model.parts) > 12
    size = (7.2, 6.0) if many else (5.6, 4.6)
    return {
        "sections": [gallery.draw(plots.section, (6.4 if wordy else 4.1, 4.0), model, case=case) for case in shown],
        "structure": [
            gallery.draw(plots.cut_structure, size, model),
            gallery.draw(plots.joint_graph, size if many else (2.4, 4.6), model),
        ],
        "conventions": [gallery.draw(plots.conventions, (9.0, 3.0))],
    }


def result_figures(gallery: Gallery, solution: Tables, summary: Summary, case: str, *, full: bool) -> list[Markup]:
    """The pictures of one case, on the meridian of its worst shell. Without `full`, there are just two."""
    every = {view.name: view for view in views(solution, None, case) if view.has_wall}
    peaks = summary.governing[summary.governing["part"].isin(list(every))]
    in_ring = peaks["part"].isin([name for name, view in every.items() if view.in_ring])
    shells, rings = peaks[~in_ring], peaks[in_ring]
    own = shells[shells["case"] == case]
    beta = round(own["beta"].iloc[0], 1) % 360 if len(own) else 0.0
    offered = {name for view in every.values() for name in view.quantities}

    def draw(plot: Callable[..., Any], size: tuple[float, float], *subject: Any, **options: Any) -> Markup:
        return gallery.draw(plot, size, solution, *subject, case=case, **options)

    names = ["meridional", "hoop", "N_meridional", "N_hoop", "M_meridional"] if full else ["von_mises"]
    found = [draw(plots.along_meridian, HALF, name, beta=beta) for name in names if name in offered]
    found.append(draw(plots.deformed_shape, HALF, beta=beta))
    if not full:
        return found
    if len(own):
        found.append(draw(plots.along_part, (7.2, 2.6), own["part"].iloc[0], beta=beta))
    if solution.harmonics[-1]:
        for ring in list(dict.fromkeys(every[name].in_ring for name in rings["part"]))[:2]:
            names = [
                name for name in ("M1", "M2", "MT") if name in views(solution, ring, case, whole=True)[0].resultants
            ]
            found += [draw(plots.round_ring, THIRD, ring, name) for name in names]
        if "von_mises" in offered:
            found.append(draw(plots.stress_map, (6.6, 3.8)))
    return found
