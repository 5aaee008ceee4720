"""The options with which a user supplies what a file does not state."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from frontier.data import limits
from frontier.data.counts import SEXES
from frontier.notices.errors import FrontierError
from frontier.options.checks import require_choice
from frontier.readers.language.dates import POPULATION_DATES
from frontier.readers.language.labels import KEYS, QUANTITIES, RATES_ALONE

ROLES = (*KEYS, *QUANTITIES)


@dataclass(frozen=True)
class ReadOptions:
    """The options for one reading. `frontier.read` describes most of them.

    ``columns`` maps a role in `ROLES` to a header. ``wanted`` are the populations that were asked
    for. Setting ``rates_of`` asks for rates without counts, for a life table; its value is the sex
    to assume if the file names none.
    """

    name: str | None = None
    sex: str | None = None
    quantity: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    decimal: str | None = None
    encoding: str | None = None
    newest: bool = False
    rates_of: str | None = None
    year: int | None = None
    population_date: str | None = None
    ungroup: bool = False
    as_labelled: bool = False
    wanted: str | tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        if self.sex is not None:
            require_choice("sex", self.sex, SEXES)
        if self.quantity is not None:
            require_choice("quantity", self.quantity, RATES_ALONE if self.rates_of else QUANTITIES)
        if self.decimal is not None:
            require_choice("decimal mark", self.decimal, (".", ","))
        if self.population_date is not None:
            require_choice("population date", self.population_date, POPULATION_DATES)
        first, last = limits.YEARS
        if self.year is not None and self.year not in range(first, last + 1):
            raise FrontierError(f"The year must be from {first} to {last}, not {self.year!r}.")
        for role in self.columns:
            require_choice("column role", role, ROLES)

    def asks_for(self, population: str) -> bool:
        """Return whether exactly this name or code was asked for. Presets are not expanded."""
        asked = self.wanted if isinstance(self.wanted, str) else ",".join(self.wanted or ())

        def between_commas(text: str) -> str:
            return f",{','.join(part.strip() for part in text.casefold().split(','))},"

        return bool(asked) and between_commas(population) in between_commas(asked)
