"""The one exception that users are meant to see."""


class FrontierError(ValueError):
    """A problem that the user can mend. Its message names the cause and what to do."""
