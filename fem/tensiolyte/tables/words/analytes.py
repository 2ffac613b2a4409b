"""What a heading, or an analyte's name in a long table, says is reported, and in which unit.

A heading is taken apart into a unit, a formula that the mass is of, a name, and other words. It is understood only if
the tables in `data` account for every word, so that "Na/Cl ratio" is never read as sodium.
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from tensiolyte.chemistry.species import Salt, Species, find_solute
from tensiolyte.chemistry.units import find_pressure_unit, find_temperature_unit, find_unit
from tensiolyte.tables.words import vocabulary
from tensiolyte.tables.words.factors import take_factor
from tensiolyte.tables.words.phrases import (
    MAX_WORDS,
    find_mass_formula,
    phrases,
    siemens_per_metre,
    take_concentration_unit,
    take_mass_as,
    take_phrase,
    words_in,
)
from tensiolyte.tables.words.vocabulary import words_of_kind

SOLUTE, ALKALINITY, CARBON, SODIUM_AND_POTASSIUM = "solute", "alkalinity", "carbon", "Na+K"
TEMPERATURE, PRESSURE, PH = "temperature", "pressure", "pH"
TDS, SALINITY, DENSITY, CONDUCTIVITY = "dissolved solids", "salinity", "density", "conductivity"
NOT_A_SOLUTE, UNKNOWN = "not a solute", "unknown"
DISSOLVED = (SOLUTE, ALKALINITY, CARBON, SODIUM_AND_POTASSIUM)
"""The quantities that make up a composition."""
MEASURES = (TDS, SALINITY, DENSITY, CONDUCTIVITY, PH)
"""Those of the sample as a whole, by which its composition is checked."""
_RANK_OF_UNKNOWN_WORD = 2
LAST_RESORT = 6
"""The rank of a name, such as S for sulfate, that counts only if the table has no other for its species."""
# How a value was measured: "at 25 °C", "to pH 4.5".
_METHOD = re.compile(
    r"(?i)(?:(?:dried )?at|@)[ _]?\d+[ _]?(?:°|deg\w*)? ?(?:celsius|[CF])?(?![^\W_])"
    r"|(?:(?:to|at|bis|@)[ _])?pH[ _=]*[48][.,_]\d|(?:standard|std\.?|pH)[ _]units?|titration method"
)


@dataclass(frozen=True)
class Analyte:
    """What a column reports.

    Attributes:
        quantity: One of the constants above.
        solute: The ion or salt, if the quantity is SOLUTE.
        unit: As written. It may be one that we do not know.
        mass_as: The formula that the heading says a mass is of.
        usual_mass_as: The formula that the name implies where the heading gives none.
        rank: Of two columns with one name, the lower is used: dissolved before total, and field before laboratory.
        resembles: The name that an UNKNOWN or NOT_A_SOLUTE heading holds among words that change its meaning.
        is_probable: Whether an UNKNOWN heading is just that one name, a unit, and words that are in no table.
        companion: "unit" or "flag" if the column holds those of the analyte, and not its values.
        place: Where a temperature or pressure was taken, if the heading says: "bench", "surface" or "formation".
        is_free_ion: Whether it leaves out the part of the ion that is paired with others.
    """

    quantity: str = UNKNOWN
    solute: Species | Salt | None = None
    unit: str = ""
    mass_as: str = ""
    usual_mass_as: str = ""
    rank: int = 0
    resembles: str = ""
    is_probable: bool = False
    companion: str = ""
    place: str = ""
    is_free_ion: bool = False

    @property
    def name(self) -> str:
        return self.solute.name if self.solute else self.quantity

    @property
    def is_known(self) -> bool:
        return self.quantity not in (UNKNOWN, NOT_A_SOLUTE) and not self.companion


@lru_cache(maxsize=16384)
def identify(heading: str) -> Analyte:
    text = vocabulary.tidy(heading)
    text = vocabulary.usgs_parameters().get(vocabulary.usgs_code(text), text)
    if len(words_in(text)) > MAX_WORDS:
        return Analyte()
    if re.fullmatch(r"[A-Z][a-z]?_(?:[A-Za-z]{1,2}|SO4)", text) and isinstance(find_solute(text), Salt):
        return Analyte(resembles=identify(text.partition("_")[0]).name)  # with no unit, Na_Cl is a ratio
    if whole := _named(text):
        return _placed(whole, text)
    if (bare := _METHOD.sub(" ", text)) != text and (found := identify(bare)).quantity in (*MEASURES, *DISSOLVED):
        is_partial = found.quantity == ALKALINITY and re.search(r"8[.,_]\d", text)  # it counts the carbonate alone
        return Analyte(NOT_A_SOLUTE, resembles=ALKALINITY) if is_partial else found
    analyte = _parse(text)
    if analyte.quantity == UNKNOWN and (spaced := _with_words_apart(text)) != text:
        second_try = _parse(spaced)
        if second_try.quantity != UNKNOWN:
            return second_try
    return analyte


def _with_words_apart(text: str) -> str:
    """WaterTemp, TEMPC, Clppm, SO4Unit and FeTot as two words each. "Results" is not a result of sulfur."""
    if re.match("m[A-Z]", text) and find_solute(text[1:]):
        return f"m_{text[1:]}"
    text = re.sub(r"(?i)(temp(?:erature)?)((?:deg)?[cfk])\b", r"\1 \2", text)
    text = re.sub(r"(?i)(?<=[a-z\d])(pp[mb]|units?|uom|flag)$", r" \1", text)
    affixes = "|".join(word for word in vocabulary.qualifier_ranks() if len(word) > 3 or word == "tot")
    apart = re.sub(rf"(?i)\b({affixes})(?!s\b)(?=[a-z])|(?<=[a-z0-9])({affixes})(?![a-z])", r" \1\2 ", text)
    if apart != text and _parse(apart).is_known:
        return apart
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z][a-z])(?=[A-Z][a-z]{2})", " ", text)


@lru_cache(maxsize=16384)
def _named(phrase: str) -> Analyte | None:
    """What the phrase names as a whole. It may have lost a closing bracket or a minus sign at its end."""
    closed = phrase + ")" * (phrase.count("(") - phrase.count(")"))
    if re.fullmatch(r"\w{4,}[\W_]+[Ss]", phrase):  # sulfate-S is a mass of sulfur, and not "sulfates"
        return None
    if (solute := find_solute(closed)) and phrase != "Hf":  # hafnium, and not HF
        return Analyte(SOLUTE, solute)
    if row := vocabulary.analyte_names().get(vocabulary.name_key(phrase)):
        solute = find_solute(row["meaning"])
        return Analyte(
            SOLUTE if solute else row["meaning"], solute, usual_mass_as=row["mass_as"], rank=int(row["rank"])
        )
    if phrase[-1:] in ("2", "3") and (solute := find_solute(phrase + "-") or find_solute(phrase + "+")):
        return Analyte(SOLUTE, solute)
    return None


def _parse(text: str) -> Analyte:
    mass_as, rest = take_mass_as(text)
    unit, rest = take_concentration_unit(rest)
    if not unit and (condition := _temperature(text) or _pressure(text)):
        return _placed(condition, text)
    if (siemens := siemens_per_metre(text)[1]) and len(siemens) > 2:
        return Analyte(NOT_A_SOLUTE if words_of_kind("not_a_value", words_in(text)) else CONDUCTIVITY, unit=siemens)
    if unit and (factor_and_rest := take_factor(rest))[0]:
        factor, rest = factor_and_rest
        unit = f"{factor} {unit}"  # which is no unit that we know, so the user is asked
    readings = [
        _reading(replace(named, unit=unit, mass_as=mass_as), others, text)
        for phrase, others in sorted(phrases(rest), key=lambda pair: -len(pair[0]))
        if (named := _named(phrase))
    ]
    if readings:
        best = min(readings, key=lambda analyte: (analyte.quantity == UNKNOWN, analyte.quantity == NOT_A_SOLUTE))
        is_of_one_name = len({analyte.resembles for analyte in readings}) == 1
        return best if is_of_one_name else replace(best, is_probable=False)
    words = words_in(rest)
    is_sum = words == ["total"] or (not words and unit.startswith(("molal", "molar")))
    if is_sum or words_of_kind("not_a_solute", words) or words_of_kind("not_a_value", words):
        return Analyte(NOT_A_SOLUTE, unit=unit)
    if not unit and (words_of_kind("symbol", words[:1]) or words_of_kind("maybe_temperature", words)):
        return Analyte(NOT_A_SOLUTE, resembles=TEMPERATURE)
    return Analyte(unit=unit, mass_as=mass_as)


def _reading(analyte: Analyte, rest: str, text: str) -> Analyte:
    """The analyte that a name stands for, in the light of the `rest` of the heading."""
    if not analyte.mass_as:
        formula, rest = take_phrase(rest, lambda phrase: _is_mass_formula_of(analyte, phrase))
        analyte = replace(analyte, mass_as=formula)
    analyte, unknown_words = _qualified(analyte, words_in(rest))
    if analyte.companion or not unknown_words:
        return analyte
    if analyte.quantity == TDS and not words_of_kind("not_a_value", unknown_words):
        return replace(analyte, rank=max(analyte.rank, _RANK_OF_UNKNOWN_WORD))
    is_other_quantity = words_of_kind("not_a_value", unknown_words) or words_of_kind("not_a_solute", unknown_words)
    bracket = re.search(r"[(\[]([^()\[\]]*)[)\]]$", text)
    if not is_other_quantity and not analyte.unit and bracket and set(unknown_words) <= set(words_in(bracket[1])):
        return replace(analyte, unit=bracket[1].strip())
    if analyte.quantity == SALINITY and words_of_kind("per_mille", ["".join(unknown_words)]) and not analyte.unit:
        return replace(analyte, unit="".join(unknown_words))
    is_solute = analyte.quantity in (SOLUTE, SODIUM_AND_POTASSIUM) and not is_other_quantity
    if not is_solute:
        return Analyte(NOT_A_SOLUTE, unit=analyte.unit, resembles=analyte.name)
    is_probable = bool(find_unit(analyte.unit)) and analyte.rank < LAST_RESORT and not analyte.usual_mass_as
    return Analyte(unit=analyte.unit, mass_as=analyte.mass_as, resembles=analyte.name, is_probable=is_probable)


def _is_mass_formula_of(analyte: Analyte, phrase: str) -> bool:
    """Without an "as", only in the usual pairs: NO3-N, Sodium (Na), Alkalinity CaCO3."""
    named = find_mass_formula(phrase)
    if not named or analyte.quantity not in DISSOLVED:
        return False
    if not analyte.solute:
        return named.formula in ("CaCO3", "HCO3") and analyte.quantity != SODIUM_AND_POTASSIUM
    formula = getattr(analyte.solute, "formula", analyte.solute.name)
    is_its_element = named.formula in ("N", "S", "P", "C", "Si") and named.formula in re.findall("[A-Z][a-z]?", formula)
    return named.formula in (formula, "CaCO3", analyte.usual_mass_as) or is_its_element


def _qualified(analyte: Analyte, words: list[str]) -> tuple[Analyte, list[str]]:
    """The analyte with the rank or the companion's role that `words` give it, and the words that do neither."""
    ranks = vocabulary.qualifier_ranks()
    unknown_words = [word for word in words if word not in ranks]
    for kind in ("unit", "flag"):
        if unknown_words and words_of_kind(kind, unknown_words) == unknown_words:
            return replace(analyte, companion=kind), []
    rank = max((ranks[word] for word in words if word in ranks), default=0)
    return replace(analyte, rank=max(analyte.rank, rank)), unknown_words


def _placed(analyte: Analyte, text: str) -> Analyte:
    """The sample's own condition goes before the formation's."""
    place = next((place for place in ("bench", "formation", "surface") if words_of_kind(place, words_in(text))), "")
    return replace(analyte, place=place, rank=max(analyte.rank, _RANK_OF_UNKNOWN_WORD * (place == "formation")))


def _temperature(text: str) -> Analyte | None:
    words = words_in(text)
    is_named = words_of_kind("temperature", words)
    has_symbol = words_of_kind("symbol", words)
    unit, rest = take_phrase(text, lambda phrase: find_temperature_unit(phrase))
    if not is_named and not has_symbol:
        # Any column in degrees is a temperature, but "conductivity at 25 °C" is not in degrees.
        if len(unit) < 2 or unit.lower() == "of" or re.search(rf"\d[\s_(]*{re.escape(unit)}", text):
            return None
    elif unit.lower() == "of" and not text.rstrip(")]").endswith(unit):
        unit, rest = "", text
    others = [word for word in words_in(rest) if word not in is_named + has_symbol]
    analyte, unknown_words = _qualified(Analyte(TEMPERATURE, unit=unit), others)
    if words_of_kind("other_temperature", unknown_words) or words_of_kind("not_a_value", unknown_words):
        return Analyte(NOT_A_SOLUTE, unit=unit, resembles=TEMPERATURE) if is_named or unit else None
    if unknown_words and not is_named and not unit:
        return None
    if unknown_words or not (is_named or has_symbol):
        return replace(analyte, rank=max(analyte.rank, _RANK_OF_UNKNOWN_WORD))
    return analyte


def _pressure(text: str) -> Analyte | None:
    unit, rest = take_phrase(text, lambda phrase: find_pressure_unit(phrase) or phrase.lower() in ("psig", "barg"))
    name, rest = take_phrase(rest, lambda phrase: (named := _named(phrase)) and named.quantity == PRESSURE)
    words = words_in(rest)
    if not name and not (unit and words):
        return None
    if not name and "p" in words:
        name, words = "p", [word for word in words if word != "p"]
    analyte, unknown_words = _qualified(Analyte(PRESSURE, unit=unit), words)
    if words_of_kind("other_pressure", unknown_words) or words_of_kind("not_a_value", unknown_words) or not name:
        return Analyte(NOT_A_SOLUTE, resembles=PRESSURE) if name else None
    if not unit and (bracket := re.search(r"[(\[]([^()\[\]]*)[)\]]$", text)) and unknown_words:
        analyte = replace(analyte, unit=bracket[1])
    return replace(analyte, rank=max(analyte.rank, _RANK_OF_UNKNOWN_WORD)) if unknown_words else analyte


def with_unit(analyte: Analyte, text: str) -> Analyte:
    """The analyte in the unit that a cell of its own spells, such as `mg/l as N` or `deg C`."""
    text = vocabulary.tidy(text).strip("()[] ")
    if vocabulary.result_word(text) == "missing":
        return analyte
    mass_as, rest = take_mass_as(f" {text}")
    unit, rest = take_concentration_unit(rest)
    if not mass_as:
        mass_as, rest = take_phrase(rest, find_mass_formula)
    if not unit or words_in(rest):
        return replace(analyte, unit=text)
    return replace(analyte, unit=unit, mass_as=mass_as or analyte.mass_as)
