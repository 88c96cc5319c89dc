"""The package's exceptions. A message names the offender and the fix."""


class TorusflowError(Exception):
    """Root of every error that torusflow raises on purpose."""


class InputError(TorusflowError, ValueError):
    """A network, file or argument can't be used as given."""


class LimitError(InputError):
    """Input is larger than a stated limit."""


class ConvergenceError(TorusflowError, RuntimeError):
    """An iteration did not converge, which says nothing about whether a solution exists."""
