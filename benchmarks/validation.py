"""Print the figures of docs/validation.md. Usage: python -m benchmarks.validation SHARED_FOLDER"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import frontier
from benchmarks import forecasts, published_tables, yardsticks
from frontier import Counts
from frontier.assessment.holdout import differences_from
from frontier.data.counts import TWO_SEXES
from frontier.store import shipped

ERRORS = ["log_mae", "e_mae"]


def frontier_paper(counts: object, reference: Path) -> None:
    paper = pd.read_csv(reference / "figure3_contributions.csv", index_col=0).sum(axis=1)
    held = frontier.contributions(counts, populations="paper", years="1961-2016", ages="0-90")
    ours = held.groupby("population")["count"].sum()
    print("Figure 3", pd.DataFrame({"paper": paper, "ours": ours}).T.to_string(), sep="\n")

    paper = pd.read_csv(reference / "figure6_deviations.csv")
    options: dict = {"years": "1961-2006", "variant": "quadratic", "cache": False}
    new = [frontier.fit(counts, **options, method=method) for method in ("exact", "laplace")]
    for fit in (frontier.load_fit("paper-quadratic"), *new):
        both = paper.merge(frontier.table(fit, "deviations"), on=["population", "age"])
        furthest = (both["median_x"] - both["median_y"]).abs().max()
        widths = both.eval("q95_x - q05_x").mean(), both.eval("q95_y - q05_y").mean()
        print("Figure 6", fit.settings.method, furthest, widths, fit.diagnostics.gap)

    paper = pd.read_csv(reference / "figures8_9_holdout.csv", index_col=0)
    for years, scores in shipped.scores("holdout").groupby("years"):
        for variant, rows in differences_from(scores, "independent", "rmse").groupby("variant"):
            ours = rows.set_index("population")["difference"]
            theirs = paper[f"rmse_{variant}_minus_independent"]
            print("Figure 8", years, variant, ours.corr(theirs), "wins", (ours < 0).sum())
    for variant, rows in scores.groupby("variant"):
        ours, theirs = rows.set_index("population")["coverage90"], paper[f"coverage90_{variant}"]
        print("Figure 9", variant, theirs.mean(), ours.mean(), (ours - theirs).abs().mean())


def life_tables(counts: Counts, reference: Path) -> None:
    result = frontier.graduate(counts, populations="GBRTENW", years="2010-2012")
    both = result.rates().merge(pd.read_csv(reference / "mgcv_rates.csv"), on=["sex", "age"])
    print("Log rates against mgcv", np.log(both["mx_x"] / both["mx_y"]).abs().max())
    print(result.laws(), result.life_table().groupby("sex").agg({"ex": "first", "age": "last"}))
    weights = result.thresholds().set_index(["sex", "law", "threshold"])["probability"]
    for sex, law, low, high in (
        ("female", "gompertz", 101, 108),
        ("male", "gompertz", 96, 105),
        ("female", "logistic", 85, 91),
        ("male", "logistic", 90, 99),
    ):
        given = weights.sort_index().loc[sex, law]
        print(sex, law, low, high, given.loc[low:high].sum() / given.sum())
    for name in published_tables.YEARS:
        print(name, published_tables.against_published(counts, reference, name).round(3), sep="\n")
    for sex in TWO_SEXES:
        theirs = pd.read_csv(reference / f"GBRTENW.{sex[0]}ltper_1x1.txt", sep=r"\s+", skiprows=2)
        ours = frontier.life_table(counts, populations="GBRTENW", sex=sex)
        print("HMD tables", sex, (ours["ex"] - theirs["ex"])[ours["age"].isin([0, 65])].abs().max())


def backtests() -> None:
    scores = shipped.scores("backtests").query("by == 'population'")
    keys = ["group", "sex", "origin", "variant", "jump_off"]
    means = scores.groupby(keys)[[*ERRORS, "coverage90", "crps"]].mean()
    print(means.round(3).to_string())
    ours = means.xs(("anchored", "fitted"), level=keys[3:])
    best = means.query("variant in ['lee-carter', 'li-lee']").groupby(keys[:3]).min()
    print((ours[ERRORS] / best[ERRORS]).join(ours["coverage90"]).round(2).to_string())


def skill(counts: Counts) -> None:
    ratios = []
    for setting in forecasts.SETTINGS:
        for sex in forecasts.SEXES:
            ours = forecasts.skill(counts, setting, sex)
            best = forecasts.best_baseline(counts, setting, sex)
            print(setting, sex, ours.round(3).to_dict(), "baseline", best.round(3).to_dict())
            ratios.append(ours[ERRORS] / best)
    print("Mean ratio to the best baseline", pd.DataFrame(ratios).mean().round(2).to_dict())


def far_future(counts: Counts, reference: Path) -> None:
    for sex in forecasts.SEXES:
        print("The UN's 41", sex, forecasts.far_future(counts, reference, sex).to_dict())
        for lives in forecasts.united_states(counts, sex):
            print("The US in 2063", sex, lives.round(1).to_dict())
        for name in (f"anchored-{sex}", "latest"):
            growth = forecasts.deviation_growth(frontier.load_fit(name).of_sex(sex))
            print("Mean deviation", name, sex, growth.round(2).to_dict())


def pandemics(counts: Counts, newer: Counts) -> None:
    for origin in (2021, 2022):
        for options in ({}, {"shock_years": "none"}, {"exclude_years": "2020-2022"}):
            scores = forecasts.after_the_pandemic(newer, origin, **options)
            print("2023-2024 from", origin, options, scores.round(2).to_dict())
    for sex in forecasts.SEXES:
        for years in ("1918-1920", "none"):
            scores = forecasts.after_1918(counts, sex, shock_years=years)
            print("1921-1925", sex, "shock years:", years, scores.round(2).to_dict())


def others(counts: Counts, reference: Path) -> None:
    for joint in (False, True):
        errors = yardsticks.literature(counts, joint)
        by_sex = errors.groupby("sex").mean().round(2).to_dict()
        print("Literature, joint:", joint, f"{errors.mean():.2f} {errors.median():.2f}", by_sex)
        for revision in yardsticks.LAST_YEAR_OF_REVISION:
            table = yardsticks.against_the_un(counts, reference, revision, joint)
            print("UN", revision, "joint:", joint, table.round(2).to_dict("list"))


if __name__ == "__main__":
    shared = Path(sys.argv[1])
    data = frontier.load_data(shared / "hmd", "paper")
    frontier_paper(data, shared / "reference")
    life_tables(data, shared / "reference")
    backtests()
    everyone = frontier.load_data(shared / "hmd")
    skill(everyone)
    far_future(everyone, shared / "reference")
    pandemics(everyone, frontier.load_data(shared / "hmd-2025"))
    others(everyone, shared / "reference")
