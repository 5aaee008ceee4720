"""The one exception that users are meant to see."""


class FrontierError(ValueError):
    """A problem that the user can mend. Its message names the cause and what to do."""


NO_MEMORY = "There was not enough memory. Read or select less at a time, or close other programs."
