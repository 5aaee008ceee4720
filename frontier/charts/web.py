"""Web pages that stand alone, with their charts inside."""

import base64
from pathlib import Path

from frontier.charts.figure import Figure

_WIDE, _NARROW = 760, 350  # pixels: a page's column, and a phone's


def pictures(wide: Figure, narrow: Figure | None = None) -> dict[str, str]:
    """Addresses that hold a chart for a page, and one that can be read on a phone."""

    def address(figure: Figure, width: int) -> str:
        drawn = figure.svg(titled=False, width=width)
        return f"data:image/svg+xml;base64,{base64.b64encode(drawn.encode()).decode()}"

    return {"wide": address(wide, _WIDE)} | ({"narrow": address(narrow, _NARROW)} if narrow else {})


def page(template: str, **values: object) -> bytes:
    """``template`` is a path within this package."""
    import jinja2

    loader = jinja2.FileSystemLoader(Path(__file__).parents[1])
    environment = jinja2.Environment(loader=loader, autoescape=True)
    return environment.get_template(template).render(**values).encode()
