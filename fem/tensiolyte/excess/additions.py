"""The columns that `predict` and sweeps can add to their tensions."""

from collections.abc import Sequence

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.gas_phase import AIR
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.request import Request
from tensiolyte.errors import InputError, quote, unknown
from tensiolyte.excess.gibbs_marangoni import Threshold, coalescence_columns, coalescence_notes
from tensiolyte.excess.layers import Interfaces, model_with_excesses
from tensiolyte.models.base import Settings

ADDITIONS = EXCESS, COALESCENCE = "excess", "coalescence"


def checked_additions(given: object, settings: Settings, gas: str) -> tuple[str, ...]:
    """From None, a name, names with commas between them, or a list of those."""
    listed = [] if given is None else [given] if isinstance(given, str) else given
    if not isinstance(listed, Sequence) or not all(isinstance(text, str) for text in listed):
        raise InputError(f"add must be a list of names, such as ['excess'], not {quote(given)}")
    names = {name.strip().lower() for text in listed for name in text.split(",")}
    for name in sorted(names - set(ADDITIONS)):
        raise unknown("addition", name, ADDITIONS)
    if names:
        model_with_excesses(settings.model)
        if gas != AIR:
            raise InputError(f"excesses and coalescence are known against air alone, not against {gas}")
    return tuple(name for name in ADDITIONS if name in names)


def added_columns(
    additions: Sequence[str], request: Request, settings: Settings
) -> tuple[dict[str, Floats], list[Note]]:
    """The columns, with NaN for a value that does not exist, and the notes that a tension does not have already."""
    if not additions:
        return {}, []
    interfaces = Interfaces.of(request, settings)
    layers = interfaces.layers()
    columns = interfaces.excess_columns(layers) if EXCESS in additions else {}
    if COALESCENCE not in additions:
        return columns, []
    threshold = Threshold.of()
    return columns | coalescence_columns(interfaces, layers, threshold), coalescence_notes(interfaces, threshold)
