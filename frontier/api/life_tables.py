"""Period life tables from the observed counts or rates of single years."""

from dataclasses import replace

import numpy as np
import pandas as pd

from frontier.api.data import KEYWORDS, Data, Populations, inputs_of, is_keyword, load_data
from frontier.api.selection import sexes_held
from frontier.data.counts import SEXES, Counts, sexes_of, span_slice
from frontier.data.populations import preset_notices, resolve
from frontier.data.rates import Rates
from frontier.data.spans import Span, parse_span
from frontier.life_tables import period_tables
from frontier.notices.errors import FrontierError
from frontier.notices.stamps import add_notices
from frontier.options import choices
from frontier.options.checks import require_choice
from frontier.options.notices import ignored_option
from frontier.options.public import public
from frontier.readers.language.labels import RATES_ALONE
from frontier.readers.options import ReadOptions
from frontier.readers.read import read_rates


def _select_years(rates: Rates, years: Span | None) -> Rates:
    if years is None:
        return rates
    first, last = parse_span(years, "years")
    schedules = rates.schedules
    if first == last:  # a single year also labels rates that have no year
        schedules = [replace(each, year=each.year or first) for each in schedules]
    available = sorted({each.year for each in schedules if each.year})
    if not available:
        raise FrontierError("These rates have no year. Give one year for them, or none.")
    axis = np.arange(available[0], available[-1] + 1)
    wanted = set(axis[span_slice(axis, np.isin(axis, available), years, "years")])
    chosen = [each for each in schedules if each.year in wanted]
    if not chosen:
        raise FrontierError(f"There are no rates for {first}-{last}. Choose other years.")
    return replace(rates, schedules=chosen)


def _select(rates: Rates, populations: Populations, sex: str | None, years: Span | None) -> Rates:
    schedules = rates.schedules
    if populations is not None:
        codes = resolve(populations, list(dict.fromkeys(each.population for each in schedules)))
        schedules = [each for each in schedules if each.population in codes]
        notices = [notice for notice in rates.notices if notice.concerns(codes)]
        rates = replace(rates, notices=(*notices, *preset_notices(populations, codes)))
    if sex is not None:
        available = list(dict.fromkeys(each.sex for each in schedules))
        wanted = sexes_of(sex.lower())
        if not set(wanted) <= set(available):
            raise FrontierError(f"The data hold no sex {sex!r}. Choose {', '.join(available)}.")
        schedules = [each for each in schedules if each.sex in wanted]
    return _select_years(replace(rates, schedules=schedules), years)


def _read_rates_alone(data: Data, sex: str | None, quantity: str | None) -> Rates | None:
    """Read the data as rates without counts. Return None if they are counts, or hold no rates."""
    if data is None or isinstance(data, Counts) or any(is_keyword(data, word) for word in KEYWORDS):
        return None
    usual_sex = sex.lower() if sex and sex.lower() in SEXES else "total"
    return read_rates(inputs_of(data), ReadOptions(quantity=quantity, rates_of=usual_sex))


@public
def life_table(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: choices.SexOrBoth | None = "female",
    years: Span | None = None,
    convention: choices.Convention = "hmd",
    quantity: choices.RateQuantity | None = None,
) -> pd.DataFrame:
    """Return a period life table for each year's observed death rates.

    For graduated rates see `graduate`, and for fitted or forecast ones `Fit.life_table`.

    Parameters
    ----------
    data : Counts, path, DataFrame, list or "practice", optional
        The counts, as for `load_data`. By default, your library. A file or DataFrame may also hold
        death rates (mx) or probabilities of dying (qx) alone.
    populations : str or list of str, optional
        Codes, names or presets, such as ``"JPN,Norway"`` or ``"nordic"``. By default, all.
    sex : {"female", "male", "total", "both"} or None
        None gives a table for each sex in the data.
    years : str or pair of int, optional
        A span of years. By default, all.
    convention : {"hmd", "elt"}
        Follow the HMD's Methods Protocol v6, or the English Life Tables.
    quantity : {"rate", "probability"}, optional
        What a file of rates holds, if it does not say.

    Returns
    -------
    DataFrame
        ``mx``, ``qx``, ``lx``, ``dx``, ``Lx``, ``Tx`` and ``ex`` by population, sex, year and age.
        A notice says what was done at the oldest ages.

    Examples
    --------
    >>> import frontier
    >>> table = frontier.life_table("practice", populations="Japan", years=2019)
    >>> table[["age", "lx", "ex", "data"]].head(1).round()
       age        lx    ex       data
    0    0  100000.0  87.0  simulated
    """
    if quantity is not None:
        require_choice("quantity", quantity, RATES_ALONE)
    try:
        counts = load_data(data, populations)
    except FrontierError:
        if (rates := _read_rates_alone(data, sex, quantity)) is None:
            raise
        return period_tables.from_rates(_select(rates, populations, sex, years), convention)
    counts = counts.select(years=years)
    table = period_tables.from_counts(counts, sexes_held(counts, sex), convention)
    if quantity is not None:
        add_notices(table, ignored_option("quantity", "The data are counts, and not rates alone."))
    return table
