"""The Frontier app. Start it with `frontier app`."""

from importlib import import_module

from frontier.ui import shell


def draw(page: str) -> None:
    # Each page is imported when it is first opened, so that the app starts quickly.
    import_module(f"pages.{page}").draw()


shell.run(draw)
