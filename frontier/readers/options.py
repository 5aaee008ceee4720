"""What a user can say about a file that leaves it unsaid."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from frontier.checks import require_choice
from frontier.data.counts import SEXES
from frontier.readers.labels import KEYS, QUANTITIES

ROLES = (*KEYS, *QUANTITIES)


@dataclass(frozen=True)
class ReadOptions:
    """``columns`` maps one of `ROLES` to a header."""

    name: str | None = None
    sex: str | None = None
    quantity: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    decimal: str | None = None
    encoding: str | None = None
    newest: bool = False

    def __post_init__(self) -> None:
        if self.sex is not None:
            require_choice("sex", self.sex, SEXES)
        if self.quantity is not None:
            require_choice("quantity", self.quantity, QUANTITIES)
        if self.decimal is not None:
            require_choice("decimal mark", self.decimal, (".", ","))
        for role in self.columns:
            require_choice("column role", role, ROLES)
