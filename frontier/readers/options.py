"""What a user can say about a file that leaves it unsaid."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from frontier.data.counts import SEXES
from frontier.errors import FrontierError
from frontier.readers.labels import KEYS, QUANTITIES

ROLES = (*KEYS, *QUANTITIES)


def _require_choice(what: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        raise FrontierError(f"There is no {what} {value!r}. Choose {' or '.join(choices)}.")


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

    def __post_init__(self) -> None:
        _require_choice("sex", self.sex, SEXES)
        _require_choice("quantity", self.quantity, QUANTITIES)
        _require_choice("decimal mark", self.decimal, (".", ","))
        for role in self.columns:
            _require_choice("column role", role, ROLES)
