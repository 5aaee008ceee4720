"""A briefing as a workbook: its findings and key figures, its tables, and their definitions."""

from functools import partial

import pandas as pd

from frontier.briefing.content import Briefing
from frontier.briefing.study import Study
from frontier.charts.captions import PEOPLE, capitalised
from frontier.data.populations import name_of
from frontier.export.spreadsheets import to_excel
from frontier.notices.stamps import stamp
from frontier.tables.catalogue import PENSION_AGE
from frontier.tables.lives import measure
from frontier.tables.making import build_table
from frontier.tables.request import Request

_BEHIND, _YEARS = "years of life behind the frontier", "years of life"
_SHEETS = {
    "Standings": (_BEHIND, "Every population's lag in the fit's last year, with its rank"),
    "Lag by age": (_BEHIND, "The lag's cost by ten years of age, in the last year with data"),
    "Total lag": (_BEHIND, "The lag's cost in each year"),
    "Lag over time": ("log rate above the frontier", "At a few ages. 0.1 is about 10% higher"),
    "Shock": ("years of life lost", "How far a shock year fell below the trend"),
    "Life expectancy": (_YEARS, "The mean length of life if one year's rates never changed"),
    f"Cohort at {PENSION_AGE}": (_YEARS, "The years left at that age, with the gains to come"),
    "Pace": ("years of life gained a decade", "The trend's gain from first_year to year"),
    "Assumption": (_YEARS, "Life expectancy under the scenario. It is not a forecast"),
    "Sex gap": (_YEARS, "Women's life expectancy less men's"),
}
_COLUMNS = {
    "name": "The population",
    "population": "Its code",
    "unit": "What q05, median, q95, earlier, per_age and difference are measured in",
    "year": "The calendar year",
    "age": "In whole years",
    "age_group": "The ages that the row covers, or all",
    "median": "The central figure. The true value is as likely above it as below",
    "q05": "The low end of the 90% range",
    "q95": "The high end of the 90% range",
    "rank": "1 is the closest to the frontier",
    "earlier": "The median in earlier_year",
    "earlier_year": "The year that the change is measured from",
    "first_year": "The year that the gain is measured from",
    "excess": "How much higher the death rate is than the frontier's",
    "p_catching_up": "The probability that the lag has shrunk since earlier_year",
    "per_age": "The median, divided by the number of ages in the group",
    "difference": "The scenario's figure less the forecast's",
    "scenario": "What is assumed",
    "kind": "period: one year's rates. cohort: the rates that people will live through",
    "status": "fitted: from that year's data. estimate: no data. forecast or assumption: ahead",
    "last_observed": "The population's last year with data",
    "verdict": "Whether the fit passed its checks. See the sheet About",
    "data": "Marks counts that are simulated, estimated or split from age groups",
}
_TWO_DECIMALS = ("q05", "median", "q95", "earlier", "difference")
_KEY_COLUMNS = {"median": "Value", "q05": "90% range from", "q95": "90% range to"}
_FORMATS = {
    **dict.fromkeys(_TWO_DECIMALS, "0.00"),
    **dict.fromkeys(_KEY_COLUMNS.values(), "0.0"),
    **{"excess": "0%", "p_catching_up": "0%", "per_age": "0.000"},
}


def _tables(study: Study, assumed: pd.DataFrame) -> dict[str, pd.DataFrame]:
    tables: dict[str, pd.DataFrame | None] = {}
    if study.fit.has_frontier:
        tables = {
            "Standings": study.standings,
            "Lag by age": study.by_age,
            "Total lag": study.lag,
            "Lag over time": study.lag_at_ages,
        }
    tables |= {
        "Shock": study.shocks,
        "Life expectancy": study.lives,
        f"Cohort at {PENSION_AGE}": study.cohort,
        "Pace": study.gains,
        "Assumption": assumed,
    }
    return {name: table for name, table in tables.items() if table is not None}


def _key_figures(briefing: Briefing) -> pd.DataFrame:
    parts = []
    for study, assumed in zip(briefing.studies, briefing.assumed, strict=True):
        life = capitalised(measure(study.fit))
        rows = {life: study.key_years, f"{life}, under the scenario": assumed.tail(1)}
        if study.fit.has_frontier:
            rows["Lag behind the frontier"] = study.lag.tail(1)
        if study.shocks is not None:
            rows["Lost to the shock"] = study.shocks
        parts += [
            table.assign(Measure=name, People=capitalised(study.people), Unit="years")
            for name, table in rows.items()
        ]
    table = pd.concat(parts, ignore_index=True).assign(Population=name_of(briefing.code))
    table = table.rename(columns=_KEY_COLUMNS | {"year": "Year", "status": "Basis"})
    return table[
        ["Population", "People", "Measure", "Year", *_KEY_COLUMNS.values(), "Unit", "Basis"]
    ]


def _with_name_and_unit(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    table = table.assign(name=table["population"].map(name_of))
    table.insert(0, "name", table.pop("name"))
    table.insert(table.columns.get_loc("q95") + 1, "unit", unit)
    return table


def to_workbook(briefing: Briefing) -> bytes:
    sheets, used = {}, set()
    for study, assumed in zip(briefing.studies, briefing.assumed, strict=True):
        prefix = f"{PEOPLE[study.fit.sex]}, " if len(briefing.studies) > 1 else ""
        for name, table in _tables(study, assumed).items():
            sheets[prefix + name] = _with_name_and_unit(table, _SHEETS[name][0])
            used |= {name, *sheets[prefix + name]}
    if len(briefing.studies) > 1:
        gaps = build_table(briefing.fit, "sex-gap", Request([briefing.code], until=briefing.until))
        sheets["Sex gap"] = _with_name_and_unit(gaps, _YEARS)
        used.add("Sex gap")
    terms = [("Sheet", name, f"{meaning}. In {unit}") for name, (unit, meaning) in _SHEETS.items()]
    terms += [("Column", name, meaning) for name, meaning in _COLUMNS.items()]
    findings = [
        (name, s.title, " ".join(s.printed_points)) for name, s in briefing.sections.items()
    ]
    marked = partial(stamp, source=briefing.fit.source, simulated=briefing.fit.simulated)
    front = {
        "Findings": marked(pd.DataFrame(findings, columns=["Topic", "Finding", "Detail"])),
        "Key figures": marked(_key_figures(briefing)),
        "Definitions": pd.DataFrame(
            [term for term in terms if term[1] in used], columns=["Kind", "Name", "Meaning"]
        ),
    }
    about = [briefing.title, briefing.subtitle, briefing.verdict, *briefing.method, briefing.source]
    return to_excel(front | sheets, about, _FORMATS)
