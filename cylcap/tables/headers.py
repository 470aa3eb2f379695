"""Which field a column's header may name, and in what unit."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from cylcap.tables.limits import MAX_HEADER
from surrogate.cylinder.fields import FIELDS, Field
from surrogate.cylinder.units import dimensions_of, is_unit, plain_text

# Headers that give a size in a way that no field does. `matching` converts or refuses them.
OTHER_SIZES = {
    "diameter": Field("outside, mean or inside", "length", aliases=("D", "dia", "diam", "Ø", "⌀")),
    "mean_diameter": Field("of the mid-surface", "length", aliases=("mid-surface diameter",)),
    "inner_radius": Field("", "length", aliases=("Ri", "inside radius", "internal radius")),
}
ELEVATION = Field("upwards", "length", "any", aliases=("z", "elev", "EL", "level"))
# Other names of a field, beside those that it declares.
_ALSO = {
    "quality": "fabrication tolerance, fabrication tolerance class, tolerance class, fab class, "
    "fabrication tolerance quality class",
}
# What published tables call a field. These count only where no surer name does.
_PUBLISHED = {
    "outer_diameter": "D ext, outer diam, outside diam, outer D, outside D",
    "inner_diameter": "ID, Di, D inner, diameter inner, diameter inside, inside diam",
    "outer_radius": "Ro, R out, R outer",
    "thickness": "tdes, tnom, t wall, thick",
    "d_over_t": "OD/t, Do/t, OD/WT, D/t ratio, diameter/thickness",
    "fy": "yield point, f yield",
    "moment": "BM, Mxy, M res, resultant moment, overturning moment, OTM",
    "shear": "Fxy, V res, resultant shear",
    "torque": "T",
    "axial_force": "compression, axial compression",
    "elevation": "station",
    "height": "station, position, x",
}
# Words that leave a name's meaning as it is. "Section" is not one: a section modulus is not E.
_NEUTRAL = re.compile(
    "nominal|nom|specified|spec|design|des|minimum|min|measured|actual|pipe|tube|pile|shell|plate|"
    "specimen|steel|material|dimensions|geometry|tower"
)
# "From" and "to" are a strake's two ends in the order of the rows, whichever way those run.
ENDS = {
    "bottom": "bottom|bot|btm|base|lower|unten",
    "top": "top|upper|oben",
    "from": "from|start",
    "to": "to|end",
}
END_WORDS = frozenset("|".join([*ENDS.values(), "tip|butt"]).split("|")) - {"from", "to"}
_AT_END = {
    end: re.compile(rf"[(\[]?(?<![^\W_])(?:at )?(?:{words})(?![^\W_])[)\]]?", re.I)
    for end, words in ENDS.items()
}

# These mark the header of a table of loads, which may name no field of a cylinder.
_LOADS = {"moment", "shear", "torque", "fx", "fz", "vy", "vz", "mx", "my", "mz", "v2", "m3"}

_BRACKETED = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_WORD = re.compile(r"[^\W_]+|⌀")
# Units of what no field holds: areas, section moduli, weights per length, temperatures.
_OTHER_UNIT = re.compile(
    r"(?:[x×]? ?10\^?\d ?)?(?:mm|cm|m|in|ft)\.?\^?[2-6](?:/\w+)?"
    r"|(?:kg|t|lbs?|k?n|kips?)/(?:m|ft)\d?|plf|m/t|sq\.? ?\w+|(?:°|deg\.?) ?[cf]|hz|tons?"
    r"|(?:m/)?s|rpm",
    re.I,
)
# A word that can only be a unit, wherever it stands in a header.
_UNIT_WORD = re.compile(
    r"(?<![^\W_])(?:[mc]m|m|ft|inch(?:es)?|feet|met(?:re|er)s?|[kp]si|[MG]Pa|kips?|[kM]Nm?)"
    r"(?![^\W_]|/)"
)


class Heading(NamedTuple):
    field: str
    unit: str = ""
    name: str = ""
    """The header without its unit."""
    registered: bool = True
    """Whether the name is the field's own, or one of its aliases in the registry."""


def fold(text: str) -> str:
    """Letters and digits alone, so that case, spaces and punctuation do not matter."""
    return "".join(words(text))


def words(text: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFKC", text).casefold())


def core_name(name: str) -> str:
    """The folded name without such words as "nominal"."""
    return "".join(word for word in words(name) if not _NEUTRAL.fullmatch(word))


def is_any_unit(text: str) -> bool:
    """Whether the text is a unit, even of a quantity that no field holds."""
    return is_unit(text) or bool(_OTHER_UNIT.fullmatch(plain_text(text)))


@lru_cache(maxsize=4096)
def readings(header: str) -> list[tuple[str, str]]:
    """Each way to part a header into a name and a unit. The first has no unit."""
    header = " ".join(plain_text(header[:200]).removesuffix(" (input)").split())
    # A level may name its datum: the lowest tide, the mean sea level, and so on.
    header = re.sub(r"\b(m|ft) ?(?:LAT|MSL|MLLW|CD|AOD|NAP|a?sl)\b", r"\1", header)
    found = [(header, "")]
    if brackets := list(_BRACKETED.finditer(header)):
        units = [bracket for bracket in brackets if is_any_unit(_bare(bracket[1]))]
        last = (units or brackets)[-1]
        if len(units) > 1:  # Neither may be dropped, so together they make one unknown unit.
            return [*found, (_BRACKETED.sub("", header), " or ".join(unit[1] for unit in units))]
        if not set(words(last[1])) & END_WORDS:
            found.append((header[: last.start()] + header[last.end() :], _bare(last[1])))
        return found
    for gap in re.finditer(r" in |[\s_,/:-]+|(?<=\w)(?=[\"'%°])", header):
        if is_any_unit(header[gap.end() :]):
            found.append((header[: gap.start()], header[gap.end() :]))
    return found


def _bare(unit: str) -> str:
    return re.sub(r"^in (?=\S)", "", unit.strip())


def split_header(header: str) -> tuple[str, str]:
    """The likeliest name and unit of a header that need not be a field's."""
    for name, unit in readings(header)[1:]:
        # The "t" of "wall t" is no tonne, and the "N" of "axial N" no newton.
        if _BRACKETED.search(header) or len(unit) > 1 or unit in "m\"'%°":
            return name.strip(), unit
    if (word := _UNIT_WORD.search(header)) and word[0] != header:
        return header[: word.start()] + header[word.end() :], word[0]
    return header, ""


def _hides_unit(header: str) -> bool:
    """Whether folding would lose its unit, as it makes OD of OD" and Wt of "W [t]"."""
    # After a word, though, t is the wall's symbol.
    symbol = "t" if len(fold(_BRACKETED.sub("", header))) > 2 else None
    units = (text for text in _BRACKETED.findall(header) if text.strip().lower() != symbol)
    return bool(re.search(r"""["'%°]\W*$""", header)) or any(map(is_unit, units))


def _keys(text: str) -> list[str]:
    """A ratio keeps its stroke, so that D/t is not Dt, the diameter at the top."""
    return words(re.sub(r"(?<=\w)\s*/\s*(?=\w)", " over ", text))


def without_end(field: str) -> str:
    return re.sub(f"_({'|'.join(ENDS)})$", "", field)


class Vocabulary:
    """The headers of a cylinder's fields, from the registry, and of a command's `extra` fields.

    A table gives the `wanted` ones, by default all. One in `at_ends` may be of a strake's end, and
    is then named as in "radius_top".
    """

    def __init__(
        self,
        extra: Mapping[str, Field] | None = None,
        wanted: Collection[str] | None = None,
        at_ends: Collection[str] = (),
    ) -> None:
        self.known = {**FIELDS, **OTHER_SIZES, **(extra or {})}
        self.fields = {n: f for n, f in self.known.items() if wanted is None or n in wanted}
        self._names: dict[str, list[str]] = {}
        for name, field in self.fields.items():
            own = name, *field.aliases, *_ALSO.get(name, name).split(", ")
            for key in {"".join(_keys(alias)) for alias in own}:
                self._names.setdefault(key, []).append(name)
        self._every = {key: [*names] for key, names in self._names.items()}
        for name in filter(self.fields.__contains__, _PUBLISHED):
            for alias in _PUBLISHED[name].split(", "):
                self._every.setdefault("".join(_keys(alias)), []).append(name)
        self.fields |= {f"{name}_{end}": self.known[name] for name in at_ends for end in ENDS}
        self._has_ends = bool(at_ends)

    def headings(self, header: str) -> list[Heading]:
        """The fields that a header may name. A unit in brackets may still be wrong for them."""
        ends = [end for end, words in _AT_END.items() if self._has_ends and words.search(header)]
        if len(ends) != 1:
            return self._headings(header)
        rest = _AT_END[ends[0]].sub(" ", header).strip(" _,-")
        # A bare "Top [m]" is an elevation.
        found = self._headings(rest if fold(split_header(rest)[0]) else f"z {rest}")
        of_end = (heading._replace(field=f"{heading.field}_{ends[0]}") for heading in found)
        return [heading for heading in of_end if heading.field in self.fields]

    def _headings(self, header: str) -> list[Heading]:
        for name, unit in readings(header):
            if not unit and _hides_unit(name):
                continue
            found = [Heading(f, unit, name.strip(), sure) for f, sure in self._named(_keys(name))]
            # "Load [kN]" is no choice of bending or axial, but "length [yd]" is a length.
            numeric = [heading for heading in found if self.fields[heading.field].dimension]
            if usable := [*filter(self.fits, found)] or numeric * bool(_BRACKETED.search(header)):
                return usable
        return []

    def fits(self, heading: Heading) -> bool:
        """Whether its unit is one that its field can have."""
        dimension = self.fields[heading.field].dimension
        if dimension is None:
            return not is_any_unit(heading.unit) or heading.unit == "-"
        return not heading.unit or dimension in dimensions_of(heading.unit)

    def _named(self, keys: list[str]) -> list[tuple[str, bool]]:
        sure, every = self._with_symbol(keys, self._names), self._every
        core = [key for key in keys if not _NEUTRAL.fullmatch(key)]
        others = self._with_symbol(keys, every) or self._with_symbol(core, every)
        # A nominal diameter is a pipe's name and no dimension, and a design load is no choice.
        vague = ("diameter",) if not self._has_ends or {"nominal", "nom"} & {*keys} else ()
        others = [f for f in others if f not in (*sure, *vague) and self.fields[f].dimension]
        return [(field, field in sure) for field in (*sure, *others)]

    @staticmethod
    def _with_symbol(keys: list[str], names: Mapping[str, list[str]]) -> list[str]:
        """The fields for a name, or for a name beside its symbol, as in "wall thickness t"."""
        if fields := names.get("".join(keys)):
            return fields
        for cut in range(1, min(len(keys), 6)):
            first, second = (names.get("".join(part), []) for part in (keys[:cut], keys[cut:]))
            if both := [field for field in first if field in second]:
                return both
            for one, other in ((first, second), (second, first)):
                if one == ["diameter"] and other and other[0].endswith("_diameter"):
                    return other
        return []


_CYLINDER = Vocabulary()


@lru_cache(maxsize=4096)
def read_heading(header: str) -> Heading | None:
    """The field of a cylinder that a header names, going by its words alone."""
    return next(iter(_CYLINDER.headings(header)), None)


def count_fields(cells: Iterable[Any], expected: Iterable[str] = ()) -> int:
    """How many fields a row would name if it were the header. `expected` are headers known to."""
    texts = {c for c in cells if isinstance(c, str) and 0 < len(c) <= MAX_HEADER}
    texts = {text for text in texts if not text[0].isdigit()}
    fields = {heading.field for text in texts if (heading := read_heading(text))}
    wanted = {fold(split_header(name)[0]) for name in expected} - {""} | _LOADS
    return len(fields) + len(wanted & {fold(split_header(text)[0]) for text in texts})
