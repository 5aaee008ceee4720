"""The words that options accept, as types that editors and mypy can check."""

from typing import Literal

Sex = Literal["female", "male", "total"]
"""``total`` pools the counts of females and males."""
SexOrBoth = Literal["female", "male", "total", "both"]
"""``both`` keeps females and males side by side."""

Variant = Literal[
    "anchored",
    "linear",
    "quadratic",
    "independent",
    "lee-carter-gap",
    "surface",
    "lee-carter",
    "li-lee",
]
Method = Literal["laplace", "exact", "nuts"]
Engine = Literal["stanli", "cmdstan"]
JumpOff = Literal["fitted", "observed"]
Breakdown = Literal["population", "age", "horizon"]

TableName = Literal[
    "life-expectancy",
    "life-table",
    "qx-grid",
    "rates",
    "improvement",
    "annuity",
    "disparity",
    "sex-gap",
    "shocks",
    "frontier",
    "deviations",
    "lag",
    "lag-by-age",
    "benchmark",
    "residuals",
    "diagnostics",
]
ComparableTable = Literal["life-expectancy", "rates", "annuity", "disparity", "improvement"]

Convention = Literal["hmd", "elt"]
Law = Literal["gompertz", "logistic"]
Weights = Literal["auto", "paper", "pooled"]

Quantity = Literal["deaths", "exposure", "rate", "population"]
RateQuantity = Literal["rate", "probability"]
PopulationDate = Literal["1-january", "mid-year", "31-december"]
DecimalMark = Literal[".", ","]
Publisher = Literal["hmd", "eurostat", "un"]

Experiment = Literal["chance", "smoothing", "forecasts"]
