"""A user's script, which `installs.py` gives to mypy with the wheel installed. It is never run.

Each mistake has a comment that silences its error, and mypy fails if there is no such error.
"""

from pathlib import Path
from typing import assert_type

import frontier
from frontier import Kind, load_fit

counts = frontier.load_data("practice", populations=["JPN", "USA"])
assert_type(counts.select(sex="male", years=(1990, 2019)), frontier.Counts)

fit = frontier.fit(counts, sex="both", variant="anchored", method="exact", shock_years=[2000])
assert_type(fit, frontier.Fit)
assert_type(load_fit("latest").of_sex("male"), frontier.Fit)
assert_type(fit.notices[0].kind, Kind)
assert_type(frontier.graduate("shipped", weights="pooled"), frontier.Graduation)
assert_type(frontier.report(fit, "Japan", "briefing.pptx"), Path)

table = fit.life_expectancy(populations="Japan", years="2020-2050", cohort=True)
frontier.plot(table).to_dict()
frontier.backtest(counts, variants=["anchored", "li-lee"], origins=[1999, 2009])

frontier.fit(varient=3)  # type: ignore[call-arg]
frontier.fit(variant="anchord")  # type: ignore[arg-type]
frontier.fit(sex=None)  # type: ignore[arg-type]
frontier.fitt()  # type: ignore[attr-defined]
frontier.table(fit, "life-expectency")  # type: ignore[arg-type]
fit.life_table(interest=0.03)  # type: ignore[call-arg]
fit.annuity(draws="many")  # type: ignore[arg-type]
frontier.graduate("shipped").life_table("ons")  # type: ignore[arg-type]
