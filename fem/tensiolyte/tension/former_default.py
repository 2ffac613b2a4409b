"""The rules that select `mpb`, the default of version 0.1, so that programs and files of that version keep working.

They apply only to a call that names no model, and each says so when it acts.
"""

from collections.abc import Iterable

from tensiolyte.errors import FormerDefaultWarning
from tensiolyte.models.base import Settings
from tensiolyte.tension.notes import warn

MODEL = "mpb"
_QUANTITIES = ("d", "w", "drying")
"""The ends of its parameters' names, which the present default does not have."""


def announce(reason: str) -> str:
    """Warn that the former default is used, and return the words."""
    text = f"{reason}, so {MODEL}, the default of version 0.1, is used; name the model to choose it yourself"
    warn(text, FormerDefaultWarning)
    return text


def may_stand_in(settings: Settings, model: str) -> bool:
    """Whether a file that was made for `model` may select it."""
    return settings.is_default and model == MODEL


def is_meant_by(parameter_names: Iterable[str]) -> bool:
    """Whether steps, or parameters of steps, are among those given."""
    named = [name for name in parameter_names if name.rpartition(".")[2].lower() in _QUANTITIES]
    if named:
        announce(f"{named[0]} is not a parameter of the default model")
    return bool(named)
