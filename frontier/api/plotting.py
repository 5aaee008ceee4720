"""The chart of a table."""

import altair as alt
import pandas as pd

from frontier.charts.standard import picture_of
from frontier.options.public import public


@public
def plot(table: pd.DataFrame) -> alt.LayerChart | alt.VConcatChart:
    """Draw a table as the app does, with its title, source and verdict on the chart.

    Where a chart cannot show all of a table, its subtitle says which part it shows. Filter the rows
    to choose another part. If the chart is of one sex, a table of both gets a panel for each.

    Parameters
    ----------
    table : DataFrame
        A table from any of Frontier's functions or methods. It may be filtered, but it must keep
        its columns and its ``attrs``.

    Returns
    -------
    altair.LayerChart or altair.VConcatChart
        The chart. A notebook shows it, and its ``save`` method writes it to a file.

    Examples
    --------
    >>> import frontier
    >>> fit = frontier.load_fit("latest")
    >>> chart = frontier.plot(fit.life_expectancy(populations="Japan", sex="male", until=2050))
    >>> chart.to_dict()["title"]["text"]
    ['Japan: period life expectancy at birth is forecast at 84.8 in 2050']
    """
    return picture_of(table).to_altair()
