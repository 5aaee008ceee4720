"""The Frontier app. Start it with `frontier app`."""

from importlib import import_module

from frontier.ui import shell


def draw(page: str) -> None:
    # Imported when it is first opened, so that the first page waits for no other.
    import_module(f"pages.{page}").draw()


shell.run(draw)
