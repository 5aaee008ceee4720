"""Briefings."""

from pathlib import Path

from frontier.api.fits import load_fit
from frontier.briefing.content import build
from frontier.briefing.formats import FORMATS
from frontier.fits.fit import Fit
from frontier.notices.errors import FrontierError
from frontier.system.atomic import write_bytes


def report(
    fit: Fit | str | Path,
    population: str,
    out: str | Path,
    *,
    until: int | None = None,
    sex: str | None = None,
    scenario: str | None = None,
) -> Path:
    """Write a briefing on one population. The ending of ``out`` decides: .html, .pptx or .xlsx.

    ``until`` is the last year of its forecast, 30 years ahead by default. A fit of both sexes
    gives a briefing on both, unless ``sex`` picks one. ``scenario`` is the stated future that is
    set beside the forecast: by default, one that suits the size of its lag.
    """
    path = Path(out).expanduser()
    if path.suffix.lower() not in FORMATS:
        raise FrontierError(
            f"Cannot tell the format of {path.name}. End it in {', '.join(FORMATS)}."
        )
    fit = load_fit(fit)
    shown = fit if sex in (None, fit.sex) else fit.of_sex(str(sex))
    write_bytes(path, FORMATS[path.suffix.lower()](build(shown, population, until, scenario)))
    return path
