class WavesmithError(Exception):
    """Why there is no result."""


class InputError(WavesmithError, ValueError):
    """A file or a setting is at fault."""


class Unsatisfiable(WavesmithError):
    """It is proven that no level exists."""


class GaveUp(WavesmithError):
    """The time or the budget ran out. A level may still exist."""


class WavesmithWarning(UserWarning):
    """Something was left out, or a level is less than was hoped for."""
