"""The written calculation of each code, by the code's name."""

from collections.abc import Callable

from cylcap.codes.wall import Wall
from cylcap.reporting.working import aisc_360, dnv_c202, en1993_1_6
from cylcap.reporting.working.steps import Section, Values

CALCULATIONS: dict[str, Callable[[Wall, Values], list[Section]]] = {
    "en1993_1_6": en1993_1_6.sections,
    "en1993_1_6_draft": en1993_1_6.sections,
    "dnv_c202": dnv_c202.sections,
    "aisc_360": aisc_360.sections,
}
