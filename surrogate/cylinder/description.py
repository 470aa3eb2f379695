"""What a Cylinder shares with the symbolic cylinder of an export: every field, by its name."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from surrogate.cylinder import defaults
from surrogate.cylinder.registry import FIELDS


class Description:
    """Each field of the registry is an attribute, which falls back on the field's default.

    The checks, the defaults and the groups are written once, against this class. They ask `has`
    and `chooses` where Python would branch, because an export knows the answers only when it runs.
    """

    given: Mapping[str, Any]

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def has(self, name: str) -> Any:
        """Whether the field was given."""
        return name in self.given

    def chooses(self, name: str, choice: str) -> Any:
        return getattr(self, name) == choice

    @property
    def net_thickness(self) -> Any:
        """The wall that carries the load: `thickness` less `corrosion`."""
        return self.less_corrosion(self.thickness)

    def less_corrosion(self, wall: Any) -> Any:
        return wall if self.has("corrosion") is False else wall - self.corrosion

    @property
    def stiffened(self) -> Any:
        """Whether each case has stiffeners."""
        return self.stiffeners > 0

    @property
    def has_opening(self) -> Any:
        """Whether each case has one."""
        return defaults.has_opening(self)

    @property
    def weld_is_tolerance(self) -> Any:
        """Whether each case's `imperfection` is a class's limit, and not an exact depth."""
        return defaults.weld_is_tolerance(self)

    @property
    def fy_of_stiffeners(self) -> Any:
        """What `fy` is for stiffeners of the same steel."""
        return self.fy

    def _resolve(self, name: str) -> Any:
        """The value of a field that is not stored on the instance yet."""
        default = FIELDS[name].default
        return default(self) if callable(default) else default


class _Attribute:
    """Works a field out when it is first read. A value stored on the instance shadows it."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, cylinder: Description | None, owner: type) -> Any:
        if cylinder is None:
            default = FIELDS[self.name].default
            return self if callable(default) else default
        value = vars(cylinder)[self.name] = cylinder._resolve(self.name)
        return value


for _name in FIELDS:
    setattr(Description, _name, _Attribute(_name))
