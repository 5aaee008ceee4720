"""Web pages that stand alone, with their charts inside."""

import base64
from pathlib import Path

from frontier.charts.figure import Figure

_WIDE, _NARROW = 760, 350  # pixels: a page's column, and a phone's


def pictures(wide: Figure, narrow: Figure | None = None) -> dict[str, str]:
    """Return data URLs of a chart at a page's width and, if ``narrow`` is given, a phone's."""

    def data_url(figure: Figure, width: int) -> str:
        drawn = figure.svg(titled=False, width=width)
        return f"data:image/svg+xml;base64,{base64.b64encode(drawn.encode()).decode()}"

    return {"wide": data_url(wide, _WIDE)} | (
        {"narrow": data_url(narrow, _NARROW)} if narrow else {}
    )


def page(template: str, **values: object) -> bytes:
    """Render a template to HTML. ``template`` is a path within the `frontier` package."""
    import jinja2

    loader = jinja2.FileSystemLoader(Path(__file__).parents[1])
    environment = jinja2.Environment(loader=loader, autoescape=True)
    return environment.get_template(template).render(**values).encode()
