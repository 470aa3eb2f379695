"""A check's verdict by analysis, for each of its cases."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from cylcap.common.limits import item
from cylcap.verifying import Analysis, Method
from cylcap.verifying.result import FACTORS

if TYPE_CHECKING:
    from cylcap.checking.result import Check


@dataclass(frozen=True)
class Analysed:
    method: Method
    analyses: list[Analysis]
    """One for each case, in flat order."""
    shape: tuple[int, ...] = ()

    @classmethod
    def of(cls, check: "Check", method: Method) -> "Analysed":
        from cylcap.checking.procedure import analyse_member
        from cylcap.verifying.verdict import verifier

        cases = map(check.case, range(math.prod(check.shape)))
        with verifier(method) as run:
            return cls(method, run.each(lambda case: analyse_member(case, run), cases), check.shape)

    def each(self, name: str | None, kind: type = object) -> Any:
        """A value of each analysis, or with None the analyses, in the shape of the cases."""
        values: np.ndarray = np.empty(len(self.analyses), kind)
        values[:] = [each if name is None else getattr(each, name) for each in self.analyses]
        return item(values.reshape(self.shape))

    def masks(self, name: str) -> list[tuple[str, Any]]:
        """Each text of a list that the analyses have, with the mask of the cases that have it."""
        lists = [getattr(each, name) for each in self.analyses]
        texts = dict.fromkeys(text for own in lists for text in own)
        return [(x, np.reshape([x in own for own in lists], self.shape)) for x in texts]

    def columns(self) -> dict[str, Any]:
        return {name: self.each(name, float) for name in FACTORS}
