"""What a user can say about a file that leaves it unsaid."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from frontier.checks import require_choice
from frontier.data.counts import SEXES
from frontier.readers.labels import KEYS, QUANTITIES, RATES_ALONE

ROLES = (*KEYS, *QUANTITIES)


@dataclass(frozen=True)
class ReadOptions:
    """``columns`` maps one of `ROLES` to a header.

    With ``rates_of``, rates alone are sought, for a life table. It is their sex if they name none.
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

    def __post_init__(self) -> None:
        if self.sex is not None:
            require_choice("sex", self.sex, SEXES)
        if self.quantity is not None:
            require_choice("quantity", self.quantity, RATES_ALONE if self.rates_of else QUANTITIES)
        if self.decimal is not None:
            require_choice("decimal mark", self.decimal, (".", ","))
        for role in self.columns:
            require_choice("column role", role, ROLES)
