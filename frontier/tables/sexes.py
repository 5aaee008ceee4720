"""Combine the tables of each sex into one table."""

from collections.abc import Mapping, Sequence

import pandas as pd

from frontier.data.populations import name_of
from frontier.data.spans import describe
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.notices.stamps import add_notices, concatenate


def side_by_side(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Stack the sexes' tables, and put a ``sex`` column after any ``population`` column."""
    combined = concatenate([table.assign(sex=sex) for sex, table in tables.items()])
    combined.insert(int("population" in combined), "sex", combined.pop("sex"))
    return combined


def rates_of_both(female: pd.DataFrame, male: pd.DataFrame, shown: Sequence[str]) -> pd.DataFrame:
    """Return the ``shown`` sexes' rates. ``crossover`` marks a male median below the female."""
    crossover = male["median"] < female["median"]
    tables = {"female": female, "male": male}
    combined = side_by_side({sex: tables[sex].assign(crossover=crossover) for sex in shown})
    places = [
        f"{name_of(str(code))} at ages {describe(cells['age'])} in {describe(cells['year'])}"
        for code, cells in male[crossover].groupby("population", sort=False)
    ]
    if places:
        message = (
            f"The male rate is below the female in {crossover.sum():,} cells, which the column "
            f"crossover marks. They are within: {'; '.join(places)}."
        )
        codes, years = male["population"][crossover], male["year"][crossover]
        add_notices(combined, Notice(message, Kind.CROSSOVER, populations=codes, years=years))
    return combined
