"""What the procedures ask of a structure under one set of loads."""

from collections.abc import Callable
from typing import Literal, NamedTuple, Protocol

from cylcap.solving.proportional import MESSAGES
from cylcap.verifying.result import Run

Stress = Literal["meridional", "hoop", "shear"]


class NoVerdict(Exception):
    """Carries the reason, and the status of the solve that gave it if one did."""

    def __init__(self, reason: str, status: str | None = None) -> None:
        super().__init__(reason)
        self.reason, self.status = reason, status


class Site(NamedTuple):
    """The wall where one kind of stress would buckle it."""

    r_over_t: float
    omega: float
    """Of the length between rings."""
    fy_over_E: float
    nu: float
    quality: float
    """The parameter Q of its class."""


class Form(NamedTuple):
    """A shape of imperfection, at the amplitude that the procedure asks for."""

    name: str
    description: str
    amplitude: float
    """What the gauge reads, in mm."""
    depth: float
    """In mm."""
    wall: float
    """Where it is deepest, in mm."""
    solve: Callable[[float, int], Run]
    """From a share of that amplitude, which is negative for the opposite sign, and a count of
    further refinement levels."""
    signs: tuple[int, ...] = (1,)
    critical: float = float("inf")
    """The linear bifurcation load of the buckle that it sets off."""
    may_stiffen: bool = False
    """Whether it is so deep that a shallower one is likely to be weaker."""
    stress: Stress | None = None
    """That of the buckle, for its calibration. With None it has none."""
    site: Site | None = None
    share: float = 1.0
    """Of that stress in the loads' effect, over the share of the one that matters most."""
    may_gain: bool = False
    """Whether its calibration factor may be over 1."""


class Curve(NamedTuple):
    """The parameters of the capacity curve that suits a buckle."""

    alpha: float
    lambda_0: float
    r_over_t: float
    """Of the wall that gave them."""


class Model(Protocol):
    quality: float
    """The parameter Q of its worst class."""

    def perfect(self, analysis: str) -> Run:
        """The "lba", the "mna" or the "gmna"."""

    def forms(self) -> list[Form]:
        """The weld comes first."""

    def curve(self) -> Curve: ...


def solved(run: Run, what: str) -> Run:
    """Any solve that fails may have been the weakest."""
    if run.status != "converged":
        raise NoVerdict(f"the {what} gave no result: {MESSAGES[run.status]}", run.status)
    return run
