"""The standard charts of a graduation's tables."""

from dataclasses import replace

from frontier.charts import graduation, life_tables
from frontier.charts.figure import Figure
from frontier.charts.standard.rows import Rows
from frontier.charts.text_tables import text_table
from frontier.data.populations import name_of

_TITLES_OF_TEXT = {
    "diagnostics": "The verdict on the graduation",
    "tests": "The actuarial tests",
    "splits": "What the validation year changes",
}


def of_table(rows: Rows, name: str) -> list[Figure]:
    """Draw one of a graduation's tables."""
    table, about = rows.table, rows.about
    caption = f"{name_of(about['population'])}, {about['years'][0]}-{about['years'][-1]}"
    match name:
        case "rates":
            return [graduation.average(table, None, caption)]
        case "candidate":
            title = f"Death rates with the {about['law']} law from age {about['threshold']}"
            figure = graduation.plain_spline(table, None, caption)
            return [replace(figure, title=title)]
        case "thresholds":
            return [graduation.thresholds(table, law, caption) for law in rows.values("law")]
        case "laws":
            return [graduation.laws(table, caption)]
        case "by-law":
            return [graduation.by_law(table, None, caption)]
        case "plain-spline":
            return [graduation.plain_spline(table, None, caption)]
        case "life-table":
            return [life_tables.survivors(table, caption)]
        case "residuals":
            return [graduation.residuals(table, caption)]
        case "split-thresholds" | "split-rates":
            return [graduation.by_split(table, sex, caption) for sex in rows.values("sex")]
    shown = table.drop(columns=["explanation", "data"], errors="ignore")
    explanations = " ".join(rows.values("explanation"))
    return [text_table(table, shown, _TITLES_OF_TEXT[name], f"{caption}. {explanations}")]
