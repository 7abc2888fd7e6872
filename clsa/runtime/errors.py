"""The one exception that stands for a user's mistake."""


class ClsaError(Exception):
    """Input that clsa cannot use. The message names the file and the cause."""
