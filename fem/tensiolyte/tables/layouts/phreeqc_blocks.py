"""The lines of a PHREEQC input file, gathered into solutions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import zip_longest

from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import Account, listed
from tensiolyte.tables.spellings import spelling_toml
from tensiolyte.tables.words.numbers import is_number
from tensiolyte.tables.words.vocabulary import any_of

type Line = tuple[int, str]

_SOLUTION, _SPREAD, _REACTION, _OTHER = "solution", "spread", "reaction", "other"
_STARTS_SOLUTION = re.compile(r"(?i)(?:^|;)\s*(solution|solution_spread|solution_s|spread_solution)(?:[\s;#]|$)")
_SPACED_UNIT = re.compile(r"(?i)/kg ?(?:water|h2o|(solution))")
_USUAL_IDENTIFIERS = {"temperature": "temp", "press": "pressure", "unit": "units", "dens": "density"}


@dataclass
class SolutionBlock:
    line: int
    number: str
    description: str = ""
    settings: dict[str, list[str]] = field(default_factory=dict)
    """The words after each identifier, such as "units"."""
    concentrations: list[tuple[str, list[str]]] = field(default_factory=list)
    """Each element with its value and the words after that."""


def is_phreeqc_input(lines: list[str]) -> bool:
    """A table may be headed "Solution" too, so the line after the keyword has to be PHREEQC's."""
    mentions = (index for index, line in enumerate(lines) if "solution" in line.lower())
    start = next((index for index in mentions if _STARTS_SOLUTION.search(lines[index])), None)
    if start is None:
        return False
    words_by_line = [text.split() for _, text in _logical_lines(lines[start : start + 200])]
    keywords = [_keyword(words[0]) for words in words_by_line]
    if _SPREAD in keywords[:1]:
        return True
    if _SOLUTION not in keywords[:-1]:
        return False
    name, *rest = words_by_line[keywords.index(_SOLUTION) + 1]
    if _identifier(name):
        return len(rest) < 4 and sum(map(is_number, rest[:2])) < 2
    if _keyword(name):
        return not rest or name.lower() != "solution"
    has_one_value = bool(rest) and is_number(rest[0]) and not any(map(is_number, rest[1:2]))
    heading_has_unit = re.search(r"[(/]", " ".join(words_by_line[keywords.index(_SOLUTION)]))
    is_element = re.fullmatch(r"[A-Z][a-z]?(\([-+]?\d\))?|Alkalinity|Amm", name)
    return has_one_value and bool(is_element) and not (heading_has_unit and _OTHER not in keywords)


def read_solutions(lines: list[str], account: Account) -> list[SolutionBlock]:
    blocks: list[tuple[str, list[Line]]] = [(_OTHER, [])]
    for number, text in _logical_lines(lines):
        if keyword := _keyword(text.split()[0]):
            if text.lower().lstrip().startswith("include") and blocks[-1][0] in (_SOLUTION, _SPREAD):
                raise InputError(f"row {number}: INCLUDE$ is not followed; put the lines of that file in its place")
            blocks.append((keyword, []))
        blocks[-1][1].append((number, text))
    solutions: list[SolutionBlock] = []
    for keyword, block in blocks:
        if keyword == _SOLUTION:
            solutions.append(_solution(block))
        elif keyword == _SPREAD:
            solutions += _spread(block[1:], len(solutions))
    if not solutions:
        raise InputError("its SOLUTION_SPREAD has no rows")
    if reactions := list({block[0][1].split()[0].upper(): None for keyword, block in blocks if keyword == _REACTION}):
        account.note(f"the solutions are read as they are defined, without {listed(reactions)}")
    return solutions


def _logical_lines(lines: list[str]) -> Iterator[Line]:
    """A # starts a comment, a semicolon ends a line, and a backslash joins it to the next."""
    carried = ""
    for number, line in enumerate(lines, 1):
        text = carried + _SPACED_UNIT.sub(lambda unit: "/kgs" if unit[1] else "/kgw", line.partition("#")[0])
        carried = ""
        if text.rstrip().endswith("\\") and len(text) < 10_000:
            carried = text.rstrip()[:-1]
            continue
        yield from ((number, part) for part in text.split(";") if part.strip())


@cache
def _keyword_patterns() -> dict[str, re.Pattern[str]]:
    words = spelling_toml("phreeqc.toml")
    return {_SOLUTION: any_of([_SOLUTION])} | {
        kind: any_of(words[f"{kind}_keywords"]) for kind in (_SPREAD, _REACTION, _OTHER)
    }


def _keyword(word: str) -> str:
    return next((kind for kind, pattern in _keyword_patterns().items() if pattern.match(word.lower())), "")


def _identifier(word: str) -> str:
    """The usual name of the identifier that a word stands for, or an empty string."""
    names, word = spelling_toml("phreeqc.toml")["identifiers"], word.lower()
    if word.lstrip("-") in names:
        name = word.lstrip("-")
    elif re.fullmatch(r"-[a-z_]+", word):
        name = next((name for name in names if name.startswith(word[1:])), "")
    else:
        return ""
    return _USUAL_IDENTIFIERS.get(name, name)


def _solution(block: list[Line]) -> SolutionBlock:
    line, text = block[0]
    words = text.split()[1:]
    has_number = bool(words) and re.fullmatch(r"\d+(-\d+)?", words[0])
    solution = SolutionBlock(line, words.pop(0) if has_number else "1", " ".join(words))
    for line, text in block[1:]:
        name, *words = text.split()
        if identifier := _identifier(name):
            solution.settings[identifier] = words
            continue
        # Valence states that share one total, as in N(5) N(3) 14, go under the first.
        while words and re.fullmatch(r"[A-Z][a-z]*\([-+]?\d\)", words[0]):
            words.pop(0)
        if not words or name.startswith("-"):
            raise InputError(f"row {line}: {quote(text.strip())} is neither an identifier nor an element and its value")
        solution.concentrations.append((name, words))
    return solution


def _spread(block: list[Line], solutions_before: int) -> Iterator[SolutionBlock]:
    defaults: dict[str, list[str]] = {}
    headings: list[str] = []
    subheadings: list[str] | None = None
    is_tabbed = False
    for line, text in block:
        name, *words = text.split()
        identifier = _identifier(name)
        # Without its hyphen, an identifier may also be the first of the headings.
        is_default = name.startswith("-") or (not headings and len(words) == 1 and _is_setting(identifier, words[0]))
        if identifier and is_default:
            defaults[identifier] = words
            continue
        if not headings:
            is_tabbed = "\t" in text.strip()
        cells = [cell.strip() for cell in text.rstrip().split("\t")] if is_tabbed else text.split()
        if not headings:
            headings = cells
            continue
        if subheadings is None:
            has_values = any(map(is_number, cells))
            subheadings = [] if has_values else cells
            if not has_values and is_tabbed:
                continue
        if len(cells) > len(headings) or (not is_tabbed and len(cells) != len(headings)):
            raise InputError(f"row {line}: its cells do not line up with the headings; separate them with tabs")
        solutions_before += 1
        solution = SolutionBlock(line, str(solutions_before), settings=dict(defaults))
        for heading, subheading, cell in zip_longest(headings, subheadings, cells, fillvalue=""):
            if cell:
                _add_cell(solution, heading, subheading, cell)
        yield solution


def _is_setting(identifier: str, word: str) -> bool:
    return is_number(word) or (identifier in ("units", "redox") and bool(re.search("(?i)/|^pp[mbt]$|^pe$", word)))


def _add_cell(solution: SolutionBlock, heading: str, subheading: str, cell: str) -> None:
    words = cell.split() + subheading.split()
    if heading.lower() == "number":
        solution.number = cell
    elif heading.lower() in ("description", "desc", "descriptor"):
        solution.description = cell
    elif identifier := _identifier(heading):
        solution.settings[identifier] = words
    elif not heading or heading[0].isdigit() or heading.lower() == "uncertainty":  # isotopes, such as 13C
        solution.settings[heading] = words
    else:
        solution.concentrations.append((heading, words))
