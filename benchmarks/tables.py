"""Time the qx grid of `latest` against its table of rates. Usage: python -m benchmarks.tables"""

from functools import partial

from benchmarks.measure import frontier, row, seconds
from frontier.api import fits
from frontier.options.choices import TableName
from frontier.store import shipped

YEARS = "2025-2074"


def load_and_tabulate(name: TableName) -> None:
    shipped.fit.cache_clear()
    fits.table("latest", name, populations="JPN", years=YEARS)


def main() -> None:
    grid, rates = (seconds(partial(load_and_tabulate, name)) for name in ("qx-grid", "rates"))
    row("One country's grid, with loading the fit", f"{grid:.2f} s; its rates {rates:.2f} s", "1 s")
    for what, populations, target in (("One", "JPN", ""), ("Every", "all", "30 s, 1 GB")):
        grid_run, rates_run = (
            frontier(
                "table", "latest", name, "--populations", populations, "--years", YEARS, repeats=3
            )
            for name in ("qx-grid", "rates")
        )
        measured = "{:.1f} s, {:.0f} MB; rates {:.1f} s, {:.0f} MB"
        row(
            f"{what} country's, as a command",
            measured.format(*grid_run[:2], *rates_run[:2]),
            target,
        )
    elapsed, peak, _ = frontier(
        "table", "latest", "life-table", "--populations", "JPN", "--years", "2025-2040",
        "--draws", 500,
    )  # fmt: skip
    row("The largest table of draws, as a command", f"{elapsed:.1f} s, {peak:.0f} MB")


if __name__ == "__main__":
    main()
