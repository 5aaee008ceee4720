"""A chart with its title, source and data, and its export as PNG or SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import wrap
from typing import Any

import altair as alt
import pandas as pd

from frontier.export.spreadsheets import printable
from frontier.fits.scenarios import MODEL, Scenario
from frontier.notices.kinds import Kind
from frontier.notices.notice import as_notices
from frontier.notices.verdicts import worst

# Altair would validate every object as it is built, which takes longer than all the rest of a
# page. The tests validate the finished charts instead.
alt.utils.schemapi.disable_debug_mode()

HEIGHT = 400
_SCOPES = ("population", "sex")
_MOST_DOUBTS = 4
_WIDTH = 860  # pixels of an exported picture, including its axes and labels


def to_svg(chart: dict[str, Any]) -> str:
    import vl_convert

    return vl_convert.vegalite_to_svg(chart, allowed_base_urls=[])


def to_png(chart: dict[str, Any]) -> bytes:
    import vl_convert

    return vl_convert.vegalite_to_png(chart, scale=2, allowed_base_urls=[])


@dataclass(frozen=True, eq=False)
class Figure:
    """A chart. ``spec`` is Vega-Lite that refers to ``datasets``, made from the ``tables``."""

    title: str
    subtitle: str
    spec: dict[str, Any]
    datasets: dict[str, pd.DataFrame]
    tables: tuple[pd.DataFrame, ...]

    @property
    def simulated(self) -> bool:
        return any(table.attrs.get("simulated") for table in self.tables)

    @property
    def heading(self) -> str:
        title = f"Assumption: {self.title}" if self._is_all_assumed else self.title
        return f"Simulated: {title}" if self.simulated else title

    @property
    def _scenarios(self) -> list[str]:
        return list({s: 0 for t in self.tables if "scenario" in t for s in t["scenario"].unique()})

    @property
    def _is_all_assumed(self) -> bool:
        return bool(self._scenarios) and MODEL not in self._scenarios

    @property
    def _doubts(self) -> list[str]:
        """The doubts about what is drawn, since a saved chart has no page to show them."""
        summaries: dict[str, None] = {}
        for table in self.tables:
            codes, sexes = (set(table[name]) if name in table else None for name in _SCOPES)
            for notice in as_notices(table.attrs.get("notices", ())):
                is_relevant = notice.kind is not Kind.VERDICT and notice.concerns(codes, sexes)
                if notice.is_doubt and is_relevant:
                    summaries[notice.summary] = None
        return list(summaries)[:_MOST_DOUBTS]

    @property
    def source_line(self) -> str:
        sources = dict.fromkeys(table.attrs["source"] for table in self.tables)
        verdicts = {v for t in self.tables if "verdict" in t for v in t["verdict"].unique()}
        # A chart has one verdict, even if it draws on several fits.
        heading = "Verdict on the fit" if len(verdicts) == 1 else "Worst verdict on the fits"
        verdict = f" {heading}: {worst(verdicts)}." if verdicts else ""
        stated = [
            Scenario.parse(each).assumption_clause() for each in self._scenarios if each != MODEL
        ]
        assumed = f" Assumed: {'; or '.join(stated)}." if stated else ""
        source = f"Source: {'; '.join(sources)}. " if any(sources) else ""
        return f"{source}Chart: Frontier.{verdict}{assumed}"

    @property
    def table(self) -> pd.DataFrame:
        """All the chart's tables joined into one. The column ``part`` says which a row is from."""
        if len(self.tables) == 1:
            return self.tables[0]
        parts = dict(enumerate(self.tables, 1))
        return pd.concat(parts, names=["part", None]).reset_index(0).reset_index(drop=True)

    def standalone(self, titled: bool = True, width: int = _WIDTH) -> dict[str, Any]:
        """Return a complete Vega-Lite chart that includes its data, title and source."""
        paragraphs = [self.subtitle, *self._doubts, self.source_line]
        notes = [line for paragraph in paragraphs for line in wrap(paragraph, 130)]
        title = {
            "text": [printable(line) for line in wrap(self.heading, 80)],
            "subtitle": [printable(line) for line in notes],
            "anchor": "start",
            "frame": "bounds",
            "fontSize": 17,
            "subtitleColor": "#555555",
            "offset": 12,
        }
        text = {"labelFontSize": 12, "titleFontSize": 12}
        return self.spec | {
            "datasets": {
                name: table.astype(object).where(table.notna(), None).to_dict("records")
                for name, table in self.datasets.items()
            },
            **({"title": title} if titled else {}),
            "width": width,
            "autosize": {"type": "fit-x", "contains": "padding"},
            "background": "white",
            "padding": 12 if titled else 2,
            "config": {
                "axis": text | {"gridColor": "#e8e8e8"},
                "legend": text,
                "text": {"fontSize": 12},
                "view": {"stroke": None},
            },
        }

    def svg(self, titled: bool = True, width: int = _WIDTH) -> str:
        return to_svg(self.standalone(titled, width))

    def png(self) -> bytes:
        return to_png(self.standalone())


class Plot:
    """Collects the layers of a `Figure`."""

    def __init__(self, *tables: pd.DataFrame | None) -> None:
        self.tables = tuple(table for table in tables if table is not None)
        self.datasets: dict[str, pd.DataFrame] = {}

    def on(self, table: pd.DataFrame) -> alt.Chart:
        """Start a layer from a table. The data are stored apart, to avoid Altair's row limit."""
        name = f"table{len(self.datasets)}"
        self.datasets[name] = table.drop(columns=["verdict", "data"], errors="ignore").reset_index(
            drop=True
        )
        self.datasets[name].attrs = {}
        return alt.Chart(alt.NamedData(name))

    def figure(
        self, title: str, subtitle: str, layers: Sequence[alt.Chart], height: int = HEIGHT
    ) -> Figure:
        parts = [layer.to_dict(validate=False, context={"top_level": False}) for layer in layers]
        return Figure(
            title, subtitle, {"layer": parts, "height": height}, self.datasets, self.tables
        )
