"""The Frontier app. Start it with `frontier app`."""

from frontier.ui import shell

shell.run()
