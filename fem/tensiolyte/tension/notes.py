"""The notes that go with a result, and how a value out of range is reported."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

import numpy as np

from tensiolyte.chemistry.arrays import Ints, Mask
from tensiolyte.chemistry.notes import Note
from tensiolyte.errors import InputError, RangeWarning

_PACKAGE = f"{Path(__file__).parent.parent}/"


@dataclass(frozen=True)
class Notes:
    """The notes of one call, merged by their text."""

    where: dict[str, Mask]
    """The text of each note that concerns any point, and the points that it concerns."""
    exceeded: list[str]
    """The notes that say that a range is exceeded."""
    in_range: Mask

    @classmethod
    def of(cls, notes: Iterable[Note], points: int) -> "Notes":
        merged = cls({}, [], np.ones(points, dtype=bool))
        for note in notes:
            if np.count_nonzero(note.where):
                if note.out_of_range:
                    merged.in_range[note.where] = False
                    if note.text not in merged.exceeded:
                        merged.exceeded.append(note.text)
                merged.where[note.text] = note.where | merged.where.get(note.text, False)
        return merged

    def include(self, part: "Notes", rows: Ints) -> None:
        """Add the notes of the points `rows`."""
        if not len(rows):
            return
        self.in_range[rows] = part.in_range
        self.exceeded.extend(text for text in part.exceeded if text not in self.exceeded)
        for text, where in part.where.items():
            if text not in self.where:
                self.where[text] = np.zeros_like(self.in_range)
            self.where[text][rows] = where

    @property
    def within_range(self) -> list[str]:
        """The notes that need no warning."""
        return [text for text in self.where if text not in self.exceeded]

    def by_point(self) -> list[str]:
        return notes_by_point(self.where, len(self.in_range))

    def announce(self, strict: bool) -> None:
        """One warning for the whole call."""
        if not self.exceeded:
            return
        message = "; ".join(self.exceeded)
        if len(self.in_range) > 1:
            past = reduce(np.logical_or, (self.where[text] for text in self.exceeded)) & ~self.in_range
            message += f" ({np.count_nonzero(past)} of {len(self.in_range)} points)"
        if strict:
            raise InputError(message)
        warn(message, RangeWarning)


def notes_by_point(notes: Mapping[str, Mask], points: int) -> list[str]:
    """The notes of each point as one text."""
    texts, choice = note_combinations(notes, points)
    return np.array(texts, dtype=object)[choice].tolist()


def note_combinations(notes: Mapping[str, Mask], points: int) -> tuple[list[str], Ints]:
    """Each combination of notes as one text, and the index of each point's text."""
    texts, choice = [""], np.zeros(points, dtype=np.intp)
    for text, where in notes.items():
        rows = np.flatnonzero(where)
        extended, number = np.unique(choice[rows], return_inverse=True)
        choice[rows] = len(texts) + number
        texts += [f"{texts[known]}; {text}" if known else text for known in extended]
    return texts, choice


def warn(message: str, category: type[Warning]) -> None:
    """The warning points at the user's own line."""
    warnings.warn(message, category, skip_file_prefixes=(_PACKAGE,))
