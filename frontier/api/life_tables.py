"""Life tables of single years."""

from dataclasses import replace

import numpy as np
import pandas as pd

from frontier.api.data import (
    KEYWORDS,
    Data,
    Populations,
    inputs_of,
    is_keyword,
    load_data,
    sexes_held,
)
from frontier.data.counts import SEXES, Counts, axis_part, sexes_of
from frontier.data.populations import preset_notices, resolve
from frontier.data.rates import Rates
from frontier.data.spans import Span, parse_span
from frontier.life_tables import period_tables
from frontier.notices.errors import FrontierError
from frontier.options.checks import require_choice
from frontier.readers.language.labels import RATES_ALONE
from frontier.readers.options import ReadOptions
from frontier.readers.read import read_rates


def _in_years(rates: Rates, years: Span | None) -> Rates:
    if years is None:
        return rates
    first, last = parse_span(years, "years")
    schedules = rates.schedules
    if first == last:  # it names the year of a file that has none
        schedules = [replace(each, year=each.year or first) for each in schedules]
    held = sorted({each.year for each in schedules if each.year})
    if not held:
        raise FrontierError("These rates have no year. Give one year for them, or none.")
    axis = np.arange(held[0], held[-1] + 1)
    wanted = set(axis[axis_part(axis, np.isin(axis, held), years, "years")])
    chosen = [each for each in schedules if each.year in wanted]
    if not chosen:
        raise FrontierError(f"There are no rates for {first}-{last}. Choose other years.")
    return replace(rates, schedules=chosen)


def _select(rates: Rates, populations: Populations, sex: str | None, years: Span | None) -> Rates:
    schedules = rates.schedules
    if populations is not None:
        codes = resolve(populations, list(dict.fromkeys(each.population for each in schedules)))
        schedules = [each for each in schedules if each.population in codes]
        rates = replace(rates, notices=(*rates.notices, *preset_notices(populations, codes)))
    if sex is not None:
        held = list(dict.fromkeys(each.sex for each in schedules))
        wanted = sexes_of(sex.lower())
        if not set(wanted) <= set(held):
            raise FrontierError(f"The data hold no sex {sex!r}. Choose {', '.join(held)}.")
        schedules = [each for each in schedules if each.sex in wanted]
    return _in_years(replace(rates, schedules=schedules), years)


def _rates_alone(data: Data, sex: str | None, quantity: str | None) -> Rates | None:
    """None if the data are counts, or hold no rates."""
    if data is None or isinstance(data, Counts) or any(is_keyword(data, word) for word in KEYWORDS):
        return None
    usual_sex = sex.lower() if sex and sex.lower() in SEXES else "total"
    return read_rates(inputs_of(data), ReadOptions(quantity=quantity, rates_of=usual_sex))


def life_table(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: str | None = "female",
    years: Span | None = None,
    convention: str = "hmd",
    quantity: str | None = None,
) -> pd.DataFrame:
    """A period life table for each year's observed rates: mx, qx, lx, dx, Lx, Tx and ex.

    ``data`` are counts, or death rates (mx) or probabilities of dying (qx) alone. ``quantity``
    says which, as rate or probability, where a file does not. ``hmd`` follows the HMD's Methods
    Protocol v6, and ``elt`` the English Life Tables. A notice says what was done at the oldest
    ages. For graduated rates, see `graduate`.
    """
    if quantity is not None:
        require_choice("quantity", quantity, RATES_ALONE)
    try:
        counts = load_data(data, populations)
    except FrontierError:
        if (rates := _rates_alone(data, sex, quantity)) is None:
            raise
        return period_tables.from_rates(_select(rates, populations, sex, years), convention)
    counts = counts.select(years=years)
    return period_tables.from_counts(counts, sexes_held(counts, sex), convention)
