"""What the user says that columns mean, with `--column ROLE=NAME` or `columns=`."""

import shlex
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from tensiolyte.errors import InputError, quote, unknown
from tensiolyte.tables.words.headings import parse_heading

type ChosenColumns = Mapping[str, str | int | Sequence[str | int]]

IGNORE = "ignore"


def advice(role: str, label: str = "NAME") -> str:
    """The flag that gives a column a role, as it can be typed."""
    return "--column " + shlex.quote(f"{role}={' '.join(label.split())[:80]}")


class Choices:
    def __init__(self, columns: ChosenColumns | None) -> None:
        if not isinstance(columns, Mapping | None):
            raise InputError(f"columns must be a dict such as {{'temperature': 3}}, not {quote(columns)}")
        self.pairs: list[tuple[str, str]] = []
        """Each role with the heading, name or number of a column."""
        for role, chosen in (columns or {}).items():
            for column in chosen if isinstance(chosen, list | tuple) else [chosen]:
                self.pairs.append((str(role).strip(), _key(str(column))))
        self._unmatched = list(self.pairs)
        self._labels_seen: dict[str, None] = {}

    @property
    def roles(self) -> list[str]:
        return [role for role, _ in self.pairs]

    def role_named(self, cell: str) -> str | None:
        """The role of the column that this cell would head, if the user chose it by name."""
        for role, column in self.pairs:
            if not column.isdecimal() and column in (_key(cell), parse_heading(cell).name):
                return role
        return None

    def resolve(self, labels: Sequence[str], by_number: bool = True) -> dict[int, str]:
        """The chosen roles by the indices of `labels`. A choice that has found its column is used up.

        A column is named in full, without its unit, or by its number.
        """
        if not self._unmatched:
            return {}
        self._labels_seen.update(dict.fromkeys(labels))
        ways_to_name = [[_key(label) for label in labels], [parse_heading(label).name for label in labels]]
        if by_number:
            ways_to_name.append([str(index + 1) for index in range(len(labels))])
        roles: dict[int, str] = {}
        for role, column in list(self._unmatched):
            index = next((names.index(column) for names in ways_to_name if column in names), None)
            if index is None:
                continue
            if roles.setdefault(index, role) != role:
                raise InputError(f"the column {quote(labels[index])} is chosen as both {roles[index]} and {role}")
            self._unmatched.remove((role, column))
        return roles

    def require_all_matched(self) -> None:
        if not self._unmatched:
            return
        _, column = self._unmatched[0]
        labels = [label for label in self._labels_seen if label]
        if len(labels) > 20 and not get_close_matches(column, map(str.lower, labels)):
            raise InputError(f"unknown column {quote(column)}; give its heading or its number")
        raise unknown("column", column, labels)


def _key(text: str) -> str:
    return " ".join(text.lower().split())[:80]
