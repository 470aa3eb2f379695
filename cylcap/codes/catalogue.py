"""Every design code by name."""

from typing import Any

from cylcap.codes.aisc_360 import AISC_360
from cylcap.codes.code import Code
from cylcap.codes.dnv_c202 import DNV_C202
from cylcap.codes.en1993_1_6 import EN_2007, EN_DRAFT
from surrogate.errors import InputError, did_you_mean

CODES = {code.name: code for code in (EN_2007, EN_DRAFT, DNV_C202, AISC_360)}
DEFAULT_CODE = EN_2007.name

SOURCES_NOTE = (
    "The codes' formulas were taken from other programs that implement them, not from the text of "
    "the standards. Confirm a result against the standard before you rely on it."
)


def code_named(name: Any) -> Code:
    key = str(name).strip().lower().replace("-", "_")
    if key not in CODES:
        raise InputError("code", f"{name!r} is not a code; {did_you_mean(key, CODES)}")
    return CODES[key]
