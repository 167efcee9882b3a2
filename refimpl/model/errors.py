"""The errors that a caller can act on. Each message is one sentence that names the cause."""


class RefimplError(Exception):
    """Base of every error that refimpl raises on purpose."""


class InputError(RefimplError, ValueError):
    """An input is malformed, impossible, or past a documented limit."""


class LeakError(InputError):
    """The line has no bound mode at this frequency: it leaks into another wave, or is below its cutoff."""


class AccuracyError(RefimplError, ArithmeticError):
    """The accuracy asked for was not reached."""
