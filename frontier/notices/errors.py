"""The one exception that users are meant to see."""

from frontier.notices.advice import Advice, Front, with_advice

NO_MEMORY = "There was not enough memory. Read or select less at a time, or close other programs."


class FrontierError(ValueError):
    """A problem that the user can put right. The message names the cause and what to do.

    Parameters
    ----------
    message : str
        What went wrong.
    advice : Advice, optional
        What to do about it, if that differs between Python, the command line and the app.

    Examples
    --------
    >>> import frontier
    >>> try:
    ...     frontier.load_data("practice", populations="Atlantis")
    ... except frontier.FrontierError as error:
    ...     print(error)
    The data hold no population Atlantis. Choose from AUS, AUT, ...
    """

    def __init__(self, message: str = "", advice: Advice | None = None) -> None:
        super().__init__(with_advice(message, advice, "python"))
        self.message = message
        self.advice = advice

    def text_for(self, front: Front) -> str:
        """Return the message with its advice in the terms of one front.

        Parameters
        ----------
        front : {"python", "command", "app"}
            Where the message will be shown.

        Returns
        -------
        str
            The message and its advice.

        Examples
        --------
        >>> import frontier
        >>> frontier.FrontierError("The file is empty.").text_for("app")
        'The file is empty.'
        """
        return with_advice(self.message, self.advice, front)
