"""Steel grades, and the least yield stress that each product standard specifies for a wall.

The stress is the product standard's (ReH, option a of EN 1993-1-1 §3.2.1), which falls with
thickness from 16 mm, and not the simplified and sometimes higher one of that code's Table 3.1.
Hollow sections have the stresses of round ones, which for ASTM A500 were the lower until 2021.
The offshore and ship grades, S500M, and the non-alloy S460 and S500 are recalled, and unconfirmed.
"""

import re
import unicodedata
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from surrogate.arrays import Number, is_traced, namespace, require
from surrogate.cylinder.units import unit_factor
from surrogate.errors import InputError

_KSI, _INCH = unit_factor("fy", "ksi", "stress"), unit_factor("thickness", "in", "length")
# A wall converted from metres or inches must not cross a step by rounding alone.
_ROUNDING = 1 + 1e-9


class Grade(NamedTuple):
    """A steel grade. `stresses[i]`, in MPa, holds for walls up to `thicknesses[i]` mm."""

    name: str
    standard: str
    thicknesses: tuple[float, ...]
    stresses: tuple[float, ...]

    def __str__(self) -> str:
        return self.name

    def yield_stress(self, thickness: Number, field: str = "fy") -> Number:
        """The specified minimum for a float, an array or a JAX tracer of nominal walls.

        A wall thicker than the standard covers is refused, or if it is traced gives NaN.
        """
        if not is_traced(thickness):
            require(
                np.logical_not(thickness > self.thicknesses[-1] * _ROUNDING),
                field,
                f"{self.standard} gives {self.name} no yield stress over "
                f"{self.thicknesses[-1]:g} mm, and the wall is {{thickness}} mm; give it in MPa",
                thickness=thickness,
            )
        stress = namespace(thickness).asarray([*self.stresses, np.nan])[self._step(thickness)]
        return float(stress) if isinstance(stress, np.floating) else stress

    def source(self, thickness: Number) -> Any:
        """Text such as "S355, EN 10025-2, 16 < t ≤ 40 mm", or an array of it for an array."""
        bands = [
            f", {f'{lower:g} < ' if lower else ''}t ≤ {upper:g} mm" if upper < np.inf else ""
            for lower, upper in zip((0, *self.thicknesses), self.thicknesses, strict=False)
        ]
        texts = [f"{self.name}, {self.standard}{band}" for band in (*bands, "")]
        return np.array(texts, dtype=object)[-1 if is_traced(thickness) else self._step(thickness)]

    def _step(self, thickness: Number) -> Any:
        xp = namespace(thickness)
        return xp.searchsorted(xp.asarray(self.thicknesses) * _ROUNDING, thickness)


_PLATE = (16, 40, 63, 80, 100, 150, 200, 250)
_TO_120 = (16, 40, 63, 80, 100, 120)
_NON_ALLOY = {
    235: (235, 225, 215, 215, 215, 195, 185, 175),
    275: (275, 265, 255, 245, 235, 225, 215, 205),
    355: (355, 345, 335, 325, 315, 295, 285, 275),
}
_NORMALISED = {
    275: _NON_ALLOY[275],
    355: _NON_ALLOY[355],
    420: (420, 400, 390, 370, 360, 340, 330, 320),
    460: (460, 440, 430, 410, 400, 380, 370),
}
_THERMOMECHANICAL = {
    275: (275, 265, 255, 245, 245, 240),
    355: (355, 345, 335, 325, 325, 320),
    420: (420, 400, 390, 380, 370, 365),
    460: (460, 440, 430, 410, 400, 385),
    500: (500, 480, 460, 450, 450, 450),
}
_STRONG_NON_ALLOY = {460: (460, 440, 420, 400, 390, 390), 500: _THERMOMECHANICAL[500]}
_OFFSHORE_PLATE = (16, 25, 40, 63, 80, 100)
_OFFSHORE = {
    355: (355, 355, 345, 335, 325, 325),
    420: (420, 400, 390, 380, 380, 380),
    460: (460, 440, 420, 415, 405, 400),
}
_QUENCHED = {
    460: (460, 440, 400),
    500: (500, 480, 440),
    550: (550, 530, 490),
    620: (620, 580, 560),
    690: (690, 650, 630),
    890: (890, 830),
    960: (960,),
}
_IMPACT = "(?:J[R02]|K2)"

# The letters after the number, the standard, its thickness steps, and the stresses by number.
_EUROPEAN: tuple[tuple[str, str, tuple[int, ...], dict[int, Any]], ...] = (
    (f"(?:{_IMPACT}(?:G[1-4])?C?)?", "EN 10025-2", _PLATE, _NON_ALLOY),
    ("(?:J0)?", "EN 10025-2", _PLATE, {450: (450, 430, 410, 390, 380, 380)}),
    (_IMPACT, "EN 10025-2", _PLATE, _STRONG_NON_ALLOY),
    ("NL?", "EN 10025-3", _PLATE, _NORMALISED),
    # With no letters, the normalised steel, which is the usual plate of these numbers.
    ("", "EN 10025-3", _PLATE, _NORMALISED),
    # A bare S500 may be thermomechanical or quenched, so it takes the lower of the two.
    ("", "EN 10025-4 and EN 10025-6", _PLATE, {500: (500, 480, 460, 450, 450, 440)}),
    ("ML?", "EN 10025-4", _TO_120, _THERMOMECHANICAL),
    (f"{_IMPACT}?W", "EN 10025-5", _PLATE[:6], {235: _NON_ALLOY[235], 355: _NON_ALLOY[355]}),
    ("(?:Q(?:L1?)?)?", "EN 10025-6", (50, 100, 150), _QUENCHED),
    (f"{_IMPACT}?H", "EN 10210-1 and EN 10219-1", _TO_120, _NON_ALLOY),
    ("NL?H", "EN 10210-1 and EN 10219-1", (16, 40, 65), _NORMALISED),
    ("ML?H", "EN 10219-1", (16, 40), _THERMOMECHANICAL),
    ("G(?:[1-6]|1[1-5])", "EN 10225", _PLATE[:2], {355: _NON_ALLOY[355]}),
    ("G(?:[1-9]|10)|[NMQ]LO", "EN 10225", _OFFSHORE_PLATE, _OFFSHORE),
)

# Specification -> grade -> ksi, or (inches, ksi) steps.
_AMERICAN: dict[str, dict[str, Any]] = {
    "ASTM A36": {"": ((8, 36), (np.inf, 32))},
    "ASTM A53": {"A": 30, "B": 35},
    "ASTM A106": {"A": 30, "B": 35, "C": 40},
    "ASTM A139": {"A": 30, "B": 35, "C": 42, "D": 46, "E": 52},
    "ASTM A252": {"1": 30, "2": 35, "3": 45},
    "ASTM A283": {"C": 30, "D": 33},
    "ASTM A333": {"1": 30, "6": 35},
    "ASTM A500": {"A": 33, "B": 42, "C": 46, "D": 36},
    "ASTM A501": {"A": 36, "B": ((1, 46),)},
    "ASTM A516": {"55": 30, "60": 32, "65": 35, "70": 38},
    "ASTM A572": {
        **{"42": ((6, 42),), "50": ((4, 50),), "55": ((2, 55),)},
        # The metric edition's 32 mm is a little more than its 1¼ in.
        **{"60": ((32 / _INCH, 60),), "65": ((32 / _INCH, 65),)},
    },
    "ASTM A588": {"": ((4, 50), (5, 46), (8, 42))},
    "ASTM A709": {"36": ((4, 36),), "50": ((4, 50),), "50W": ((4, 50),)},
    "ASTM A847": {"": 50},
    "ASTM A992": {"": 50},
    "ASTM A1085": {"": 50, "A": 50},
    "API 2H": {"42": ((4, 42),), "50": ((2.5, 50), (4, 47))},
    "API 2W": {"50": ((6, 50),), "60": ((4, 60),)},
    "API 2Y": {"50": ((6, 50),), "60": ((4, 60),)},
}
# Line pipe, by its metric name, which is its yield stress in MPa.
_LINE_PIPE = {
    "A": 210, "B": 245, "X42": 290, "X46": 320, "X52": 360, "X56": 390,
    "X60": 415, "X65": 450, "X70": 485, "X80": 555,
}  # fmt: skip
# Ship plate, by the number in its name. The stress holds up to 100 mm.
_SHIP_PLATE = {"32": 315.0, "36": 355.0, "40": 390.0}


@lru_cache(maxsize=1024)
def find_grade(text: str) -> Grade | None:
    """The grade that text such as "S355J2+N", "A572 Gr. 50" or "API 5L X65" names, if any."""
    grades = [
        _european(key) or _american(key) or _line_pipe(key) or _ship_plate(key)
        for key in _key(text).split("/")
    ]
    known = [grade for grade in grades if grade]
    # Pipe is often certified to two like grades at once, as in L360/X52.
    if len(known) < len(grades) or np.ptp([grade.stresses[0] for grade in known]) > 5:
        return None
    return min(known, key=lambda grade: grade.stresses[-1])


def looks_like_grade(text: str) -> bool:
    """Whether text that stands for a stress is meant as a grade, known or not, and no number."""
    return bool(re.match(r"\s*(?:[A-Za-z].*\d|(?:5L|2[HWY])\b)", text))


def read_grade(field: str, text: str) -> Grade:
    """The same as `find_grade`, but text that names no one grade is refused."""
    if grade := find_grade(text):
        return grade
    for standard, grades in (*_AMERICAN.items(), ("API 5L", _LINE_PIPE)):
        if _key(text).startswith(standard.split()[1]) and "" not in grades:
            choices = ", ".join(grades)
            raise InputError(field, f"{text!r} must name one of {standard}'s grades: {choices}")
    raise InputError(
        field,
        f"{text!r} is not a steel grade that is known here, as S355J2, S460ML, A572 Gr 50 and X65 "
        "are; give its yield stress in MPa",
    )


def _key(text: str) -> str:
    """Capitals and digits, without the words that only introduce the designation."""
    key = unicodedata.normalize("NFKC", text[:100]).upper()
    key = re.sub(r"(?:BS |DIN )?EN ?10(?:025|210|219|225)(?:-\d)?(?::\d{4})?", "", key)
    key = re.sub(r"\+ ?(?:AR|N|M|QT?|Z\d\d)\b|-? ?Z[123]5\b", "", key)
    key = re.sub(r"/ ?(?:A\d+M|NL|ML)\b|PSL ?[12]", "", key)
    key = re.sub(r"ASTM|ASME|API|SPEC|STEEL|GRADE|GR|[\s.,_()-]", "", key)
    return re.sub(r"\bSA(?=\d)", "A", key).replace("JO", "J0").strip("/")


def _european(key: str) -> Grade | None:
    if designation := re.fullmatch(r"S(\d{3})(\w*)", key):
        number, letters = int(designation[1]), designation[2]
        for pattern, standard, thicknesses, stresses in _EUROPEAN:
            if number in stresses and re.fullmatch(pattern, letters):
                steps = zip(thicknesses, map(float, stresses[number]), strict=False)
                return Grade(key, standard, *zip(*steps, strict=True))
    return None


def _american(key: str) -> Grade | None:
    for standard, grades in _AMERICAN.items():
        number = standard.split()[1]
        grade = key.removeprefix(number)
        if key.startswith(number) and grade in grades:
            steps = grades[grade] if isinstance(grades[grade], tuple) else [(np.inf, grades[grade])]
            return Grade(
                f"{number} Gr {grade}" if grade else number,
                standard,
                tuple(inches * _INCH for inches, _ in steps),
                tuple(ksi * _KSI for _, ksi in steps),
            )
    return None


def _ship_plate(key: str) -> Grade | None:
    designation = re.fullmatch(r"(?:A131|ABS|LR|DNV|NV|VL)?([ADEF])H?(32|36|40)", key)
    # A bare A36 is ASTM's, and A32 or A40 might be.
    if designation is None or re.fullmatch(r"A\d\d", key):
        return None
    toughness, number = designation.groups()
    return Grade(f"{toughness}H{number}", "IACS UR W11", (100.0,), (_SHIP_PLATE[number],))


def _line_pipe(key: str) -> Grade | None:
    for name, stress in _LINE_PIPE.items():
        # A bare "B" is a grade of many standards, and a fabrication class too.
        prefix = "5L" if len(name) == 1 else "(?:5L)?"
        if re.fullmatch(f"(?:{prefix}{name}|(?:5L)?L{stress})(?:[RNQM][SOE]?)?", key):
            name = f"5L Gr {name}" if len(name) == 1 else name
            return Grade(name, "API 5L", (np.inf,), (float(stress),))
    return None
