"""Writing a briefing on one population."""

from collections.abc import Iterable
from pathlib import Path

from frontier.api.fits import find_fit
from frontier.briefing.content import build
from frontier.briefing.formats import FORMATS
from frontier.fits.fit import Fit
from frontier.notices.errors import FrontierError
from frontier.notices.warnings import warn_of_doubts
from frontier.options import choices
from frontier.options.argument_types import checks_types
from frontier.system.atomic import write_bytes


@checks_types
def report(
    fit: Fit | str | Path,
    population: str | Iterable[str],
    out: str | Path,
    *,
    until: int | None = None,
    sex: choices.SexOrBoth | None = None,
    scenario: str | None = None,
) -> Path:
    """Write a briefing on one population: where it stands, how it has moved, and what lies ahead.

    Parameters
    ----------
    fit : Fit, str or path
        A fit, or anything that `load_fit` opens.
    population : str
        The population's code or name.
    out : str or path
        The file to write. Its ending chooses the format: ``.html``, ``.pptx`` or ``.xlsx``.
    until : int, optional
        The last year of the forecast. By default, 30 years past the fit.
    sex : {"female", "male"}, optional
        The sex to report on, from a fit of both. By default, both.
    scenario : str, optional
        The stated future to set beside the forecast, as in `table`. By default, one that suits the
        size of the population's lag.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> import frontier
    >>> frontier.report("anchored-female", "Scotland", "briefing.xlsx").name
    'briefing.xlsx'
    """
    path = Path(out).expanduser()
    if path.suffix.lower() not in FORMATS:
        raise FrontierError(
            f"Cannot tell the format of {path.name}. End it in {', '.join(FORMATS)}."
        )
    fit = find_fit(fit)
    shown = fit if sex in (None, fit.sex) else fit.of_sex(str(sex))
    briefing = build(shown, population, until, scenario)
    write_bytes(path, FORMATS[path.suffix.lower()](briefing))
    warn_of_doubts(briefing.notices, stacklevel=3)
    return path
