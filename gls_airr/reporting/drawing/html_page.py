"""A document as one HTML page that needs no network and runs no script."""

from pathlib import Path as FilePath

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from gls_airr.reporting.drawing.document import Document
from gls_airr.reporting.drawing.shapes import PAGE_WIDTH, Dot, Drawing, Label, Shape
from gls_airr.reporting.wording import printable


def write_html(path: FilePath, document: Document) -> None:
    environment = Environment(
        loader=FileSystemLoader(FilePath(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        kind=lambda item: type(item).__name__,
        across=lambda drawing: int(PAGE_WIDTH // drawing.width),
        svg=_svg,
        breakable=_breakable,
        prose=_prose,
    )
    page = environment.get_template("report.html").render(document=document)
    path.write_bytes("\n".join(map(printable, page.split("\n"))).encode())


def _breakable(text: object) -> Markup:
    """Let a long allele name break between its changes."""
    return Markup(str(escape(text)).replace("_", "<wbr>_"))


def _prose(text: str) -> Markup:
    """Keep a name such as IGHV3-30-3 on one line, if it fits on one."""
    words = [
        Markup("<span>%s</span>") % _breakable(w) if "-" in w else _breakable(w)
        for w in text.split(" ")
    ]
    return Markup(" ").join(words)


def _svg(drawing: Drawing) -> Markup:
    described = f'role="img" aria-label="{escape(drawing.description)}"'
    role = described if drawing.description else 'aria-hidden="true"'
    shapes = "".join(map(_element, drawing.shapes))
    return Markup(f'<svg viewBox="0 0 {drawing.width:g} {drawing.height:g}" {role}>{shapes}</svg>')


def _element(shape: Shape) -> str:
    if isinstance(shape, Dot):
        centre = f'cx="{shape.x:.1f}" cy="{shape.y:.1f}"'
        return f'<circle {centre} r="{shape.radius:.1f}" fill="{shape.fill}"/>'
    if isinstance(shape, Label):
        x, y = f"{shape.x:.1f}", f"{shape.y:.1f}"
        style = f'font-size="{shape.size:g}" fill="{shape.colour}"'
        style += f' text-anchor="{shape.align}"' if shape.align != "start" else ""
        style += ' font-weight="bold"' if shape.bold else ""
        style += f' transform="rotate(-90 {x} {y})"' if shape.upright else ""
        return f'<text x="{x}" y="{y}" {style}>{escape(shape.text)}</text>'
    points = " ".join([f"{x:.1f},{y:.1f}" for x, y in shape.points])
    style = f'fill="{shape.fill or "none"}"'
    style += f' stroke="{shape.stroke}" stroke-width="{shape.width:g}"' if shape.stroke else ""
    style += ' stroke-dasharray="3 2"' if shape.dashed else ""
    return f'<path d="M{points}{"Z" if shape.fill else ""}" {style}/>'
