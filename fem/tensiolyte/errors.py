"""The exceptions and the warnings that users see."""

from collections.abc import Iterable
from difflib import get_close_matches


class TensiolyteError(Exception):
    """Base of every failure."""


class InputError(TensiolyteError, ValueError):
    """The request is wrong or impossible. The command exits with status 2."""


class SurfaceError(InputError):
    """A user's surface is not a physical one, at these values of its parameters."""


class SolveError(TensiolyteError, RuntimeError):
    """No trustworthy number could be computed. The command exits with status 1."""


class RangeWarning(UserWarning):
    """A value was computed past the stated range of its parameters."""


class FormerDefaultWarning(UserWarning):
    """A call that names no model gets the default of version 0.1, as it was written for that one."""


def quote(value: object) -> str:
    """Show a user's value in a message, on one short line."""
    text = repr(value[:80] if isinstance(value, str) else value).replace("\n", " ")
    return text if len(text) <= 60 else text[:57] + "..."


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest ones."""
    spellings = {candidate.lower(): candidate for candidate in known}
    nearest = get_close_matches(str(name)[:80].lower(), spellings, n=3)
    if nearest:
        hint = f"did you mean {' or '.join(spellings[match] for match in nearest)}?"
    elif len(spellings) <= 20:
        hint = f"choose from {', '.join(spellings.values())}" if spellings else "there is none to choose"
    else:
        hint = "'tensiolyte list' shows the known ones"
    return InputError(f"unknown {kind} {quote(name)}; {hint}")
