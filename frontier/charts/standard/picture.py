"""One or more figures as a single chart that stands alone."""

from dataclasses import dataclass
from typing import Any

import altair as alt

from frontier.charts.figure import Figure, to_png, to_svg

_PANEL_WIDTH = 720  # of the plot alone, since stacked charts cannot be fitted to a width
_TOP_LEVEL_KEYS = ("background", "padding", "config")
_INDEPENDENT_SCALES = ("color", "shape", "opacity", "strokeDash", "strokeWidth")


def _with_prefix(part: Any, prefix: str) -> Any:
    """Return part of a chart with its datasets and parameters renamed, so that panels differ."""
    if isinstance(part, list):
        return [_with_prefix(item, prefix) for item in part]
    if not isinstance(part, dict):
        return part
    return {
        key: prefix + value if key in ("name", "param") else _with_prefix(value, prefix)
        for key, value in part.items()
    }


@dataclass(frozen=True, eq=False)
class Picture:
    """One or more figures, stacked vertically."""

    panels: list[Figure]

    def spec(self) -> dict[str, Any]:
        """Return the whole Vega-Lite chart, with its data inside."""
        if len(self.panels) == 1:
            return self.panels[0].standalone()
        whole: dict[str, Any] = {
            "vconcat": [],
            "datasets": {},
            "spacing": 30,
            "resolve": {"scale": dict.fromkeys(_INDEPENDENT_SCALES, "independent")},
        }
        for number, figure in enumerate(self.panels):
            chart, prefix = figure.standalone(width=_PANEL_WIDTH), f"panel{number}_"
            whole |= {key: chart.pop(key) for key in _TOP_LEVEL_KEYS}
            whole["datasets"] |= {
                prefix + name: rows for name, rows in chart.pop("datasets").items()
            }
            del chart["autosize"]
            whole["vconcat"].append(_with_prefix(chart, prefix))
        return whole

    def to_altair(self) -> alt.LayerChart | alt.VConcatChart:
        spec = self.spec()
        datasets = spec.pop("datasets")  # Altair would look through every row
        kind = alt.LayerChart if len(self.panels) == 1 else alt.VConcatChart
        chart: alt.LayerChart | alt.VConcatChart = kind.from_dict(spec, validate=False)
        chart.datasets = datasets
        return chart

    def png(self) -> bytes:
        return to_png(self.spec())

    def svg(self) -> str:
        return to_svg(self.spec())
