"""What a header that names no field is about, by its words and its unit."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache

from cylcap.tables.headers import END_WORDS, fold, is_any_unit, split_header, words
from surrogate.cylinder.fields import Field
from surrogate.cylinder.units import Dimension, dimensions_of

_END = "|".join(sorted(END_WORDS))
_SUBSCRIPT = rf"(?:{_END}|nom|des|min|max|eff|net|corr?|act|meas|avg|mean|ext|out|in|[a-z])"
_SUPPORT = "flange|ring|frame|diaphragm|bulkhead|support|brace|bracing|restraint"
_DESIGN = rf"(?: ?[xyz]{{1,2}}| ?[123]{{1,2}})?(?: ?(?:[es]d|[dukf]|max|min|res|uls|sls|{_END}))*"

# In order: a subject, the dimension that its unit must have if it has one, and its words.
_SUBJECTS: tuple[tuple[str, Dimension | None, str], ...] = (
    ("corrosion", "length", r"corros|korros|abrost|wastage|(wall|thickness) loss|^c ?a$|\bcorr\b"),
    ("allowance", None, r"allowance|toleran|(mill|wall|thickness|under|negative) ?tol|zuschlag"),
    ("temperature", None, r"\btemp(eratur\w*)?\b"),
    ("opening", None, r"cut ?out|opening|\bdoor|manhole"),
    ("imperfection", None, r"imperf|\bdent\b|dimple|ovali|out of (round|straight)"),
    ("imperfection", None, r"eccentric|misalign"),
    ("factor", "ratio", r"(safety|partial|load|material|resistance) (factor|coef)|of safety"),
    ("factor", "ratio", r"^(γ|gamma)|^(p?sf|fos|lf)$|sicherheit|^self weight$|outfitting"),
    ("grade", None, r"grade|^(steel|material|mat|matl|spec|specification)( type| name)?$"),
    ("grade", None, r"steel quality|stahl|werkstoff|güte|nuance|acier|staal"),
    ("quality", None, r"\bclass\b|klasse|quality|^f?tq?c$|^fqc$"),
    ("ends", None, r"boundary|^bc\b|fixity|support cond|end (restraint|fix)"),
    ("option", None, r"^(design )?(code|edges?|method|analysis)$|^mud ?line$|^flanges$"),
    ("load", None, r"load(ing)? (type|kind|mode)|type of (load|test)|test type|^loading$"),
    ("torque", "moment", rf"torque|torsion|^t ?[es]d$|^mt{_DESIGN}$"),
    ("moment", "moment", rf"moment|\bmom\b|bending|flexur|^b?m{_DESIGN}$|\b(bm|otm|m[xyz])\b"),
    ("shear", "force", rf"shear|thrust|lateral|horizontal|querkraft|^[vq]{_DESIGN}$"),
    ("internal_pressure", "stress", r"(internal|inside|inner) pressure|innendruck|^p ?i(nt)?$"),
    ("wind_pressure", "stress", r"(wind|stagnation|dynamic) pressure|winddruck"),
    ("external_pressure", "stress", r"(external|outside) pressure|vacuum|suction|^p ?(e|ext)$"),
    ("pressure", "stress", r"pressure|druck|pression"),
    ("axial_force", "force", r"axial|compress|force|\bloads?\b|kraft"),
    ("axial_force", "force", rf"^[npf]{_DESIGN}$|^[nf] ?[cv]\b"),
    ("added mass", None, r"\b(added|point|lumped|platform|top|rna|equipment) (mass|weight)"),
    ("fy", "stress", r"yield|^f ?y|smys|^r ?e ?[hl]?$|^r ?p ?0|proof|streckgr|^(σ|sigma) ?(y|0)"),
    ("E", "stress", r"young|elasticity|^e ?(s|mod\w*|steel)$"),
    ("thickness", "length", rf"wall|thick|\bth?c?k\b|\bth\b|\bwt\b|^t\b|^t{_SUBSCRIPT}\b"),
    ("thickness", "length", r"wand|dicke|dikte|[eé]paisseur|espesor|spessore"),
    ("radius", "length", rf"radius|rayon|^r( ?(?:{_END}|[oim]|out|ext|mean|\d))?$"),
    ("diameter", "length", rf"\bdia|diam|durchmesser|\bo ?d\b|^d\b|^o?d{_SUBSCRIPT}\b|[ø⌀]"),
    ("diameter", "length", rf"^id ?(?:{_END})$|^(?:{_END}) ?[io]d$"),
    ("length", "length", rf"length|\blen\b|span|^k?l\b|^l(cr|eff|tot|{_SUBSCRIPT})\b|^spacing$"),
    ("length", "length", rf"({_SUPPORT})s? (spacing|dist|pitch|cent)|between ({_SUPPORT})"),
    ("length", "length", r"l[aä]nge\b|lengte|longueur|unbraced|(can|strake|course|segment) height"),
    ("factor", "ratio", r"^k( factor)?$"),
)  # fmt: skip
_BY_UNIT: dict[Dimension, str] = {"force": "axial_force", "moment": "moment", "stress": "pressure"}
# Resistances, properties of the section or the steel, and names of load cases.
_HARMLESS = re.compile(
    r"resistance(?! factor)|capacit|allowable|utili[sz]|\br ?[dk]\b|squash|inertia|second moment|"
    r"^[nmvp] ?[bcxyz]? ?(pl|el|cr|r[dk])|gyration|constant$|modulus|\barea$|\bratio\b|stiffness|"
    r"test pressure|burst|collapse|load (case|comb\w*)( no| id| name)?$|tensile str|density|"
    r"^(f ?u|rm|uts|smts|e[ai]|g)$"
)
# Other parts than the wall.
_NOT_THE_WALL = re.compile(
    r"flange(?!s? (spacing|dist|pitch|cent))|bolt|coat|paint|concrete|grout|insul|lining|hole|"
    r"weld|weight|mass|nominal dia|nom dia|\bnps\b|^dn\b"
)
_OF_THE_WALL = ("thickness", "radius", "diameter", "length", "grade", "quality", "fy")
_FIRST_RESULTS = ("utilisation", "capacity", "unit")


def spaced_words(name: str) -> str:
    """Lower-case words, parted where the case changes and at digits: "TopOD1" is "top od 1"."""
    gaps = r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[a-z]{3})|(?<=[^\W\d])(?=\d)"
    return " ".join(words(re.sub(gaps, " ", name)))


@lru_cache(maxsize=4096)
def subject(header: str) -> str | None:
    """The field or the matter that a header suggests, such as "thickness" or "allowance"."""
    name, unit = split_header(header)
    # A unit that is not known, such as mmH2O, leaves the words to decide.
    name, unit = (name, unit) if is_any_unit(unit) else (header, "")
    text, dimensions = spaced_words(name), dimensions_of(unit)
    if re.fullmatch(r"(?i)(°|deg\.?) ?[cf]", unit):
        return "temperature"
    if _HARMLESS.search(text) and "between" not in text:
        return None
    by_unit = next((_BY_UNIT[each] for each in dimensions - {"mass"} if each in _BY_UNIT), None)
    if re.fullmatch(r"\w{1,5} ?/ ?\w{1,5}", name):
        return by_unit
    for kind, dimension, pattern in _SUBJECTS:
        # A load may be in tonnes, or spread over a length.
        as_load = dimension == "force" and re.fullmatch(r"(?i)t|tons?|(k?N|kips?)/(m|ft)", unit)
        suited = dimension is None or not unit or dimension in dimensions or as_load
        if suited and re.search(pattern, text):
            other_part = _NOT_THE_WALL.search(text) and "between" not in text
            stiffening = kind != "grade" and re.search("stiffener|stringer", text)
            return None if kind in _OF_THE_WALL and (other_part or stiffening) else kind
    if dimensions == {"length"} and text in ("s", "e"):  # The German and the French wall.
        return "thickness"
    return None if "mass" in dimensions else by_unit


def is_of_one_end(header: str) -> bool:
    """Whether it says top, bottom or the like, or is numbered as D1 and D2 are."""
    text = spaced_words(split_header(header)[0])
    return bool(re.search(rf"\b(?:[io]?d|t|r)?(?:{_END})(?:[io]d)?\b|\b[12]$|^d ?[tb]$", text))


def near_miss(header: str, fields: Mapping[str, Field]) -> str | None:
    """The field whose name the header has, or misspells."""
    name, unit = split_header(header)
    foreign = _NOT_THE_WALL.search(name.lower()) or (is_any_unit(unit) and not dimensions_of(unit))
    name = "" if foreign else fold(name)
    names = {fold(alias): key for key, field in fields.items() for alias in (key, *field.aliases)}
    alike = [other for other in names if len(other) > 4 and other[0] == name[:1]]
    return next((names[close] for close in get_close_matches(name, alike, 1, 0.85)), None)


def earlier_results(headers: Sequence[str]) -> list[int]:
    """The columns that an earlier run added, which end with the cylinder as it was understood."""
    if not {"error", "cylinder_thickness"} <= set(headers):
        return []
    first = min(headers.index(name) for name in (*_FIRST_RESULTS, "error") if name in headers)
    last = max(index for index, name in enumerate(headers) if name.startswith("cylinder_"))
    return [i for i in range(first, last + 1) if re.fullmatch(r"[a-z]\w{3,}", headers[i])]
