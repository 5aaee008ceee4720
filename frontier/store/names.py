"""The names that a user gives to cached fits."""

import json
from pathlib import Path

from filelock import FileLock

from frontier.notices.errors import FrontierError
from frontier.store import shipped
from frontier.store.cache import KEY, FitCache
from frontier.system.atomic import write_bytes
from frontier.system.files import with_retries

FORMAT_VERSION = 1
_MAX_NAME_LENGTH = 60


def checked_name(name: str) -> str:
    """Return a fit's name with its spaces tidied, or raise if the name is not allowed."""
    tidy = " ".join(str(name).split())
    if not tidy or len(tidy) > _MAX_NAME_LENGTH or not tidy.isprintable():
        raise FrontierError(
            f"A fit's name must have from 1 to {_MAX_NAME_LENGTH} printable characters."
        )
    if tidy in shipped.fit_names() or KEY.fullmatch(tidy):
        raise FrontierError(f"{tidy} would be taken for a shipped fit or an id. Choose another.")
    return tidy


def renamed(names: dict[str, str], key: str, name: str) -> dict[str, str]:
    """Return the mapping of names to keys, with ``name`` given to the fit ``key``.

    A fit has only one name, and a name only one fit. A fit that had this name keeps only its id.
    """
    name = checked_name(name)
    return {other: other_key for other, other_key in names.items() if other_key != key} | {
        name: key
    }


class Names:
    def __init__(self, cache: FitCache | None = None) -> None:
        self.cache = cache or FitCache()
        self.path: Path = self.cache.folder / "names.json"

    def keys(self) -> dict[str, str]:
        """Return the key of each named fit. Names of fits that have been removed are left out."""
        if not self.path.exists():
            return {}
        try:
            saved = json.loads(with_retries(self.path.read_bytes))
            if saved["format_version"] > FORMAT_VERSION:
                raise FrontierError(
                    f"{self.path} was saved by a newer Frontier. Upgrade to use it."
                )
            names = dict(saved["names"])
            return {
                name: key
                for name, key in names.items()
                if KEY.fullmatch(key) and self.cache.path(key).exists()
            }
        except FrontierError:
            raise
        except (ValueError, KeyError, TypeError) as error:
            raise FrontierError(
                f"The names of your fits, in {self.path}, are damaged. Mend or delete that file: "
                "the fits themselves open by their ids."
            ) from error

    def give(self, key: str, name: str) -> None:
        with FileLock(self.path.with_suffix(".lock")):
            saved = {"format_version": FORMAT_VERSION, "names": renamed(self.keys(), key, name)}
            write_bytes(self.path, json.dumps(saved).encode())
