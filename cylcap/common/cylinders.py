"""The cylinder, its stiffeners' section, and the errors that bad input raises."""

from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.sections import Section
from surrogate.errors import FileFormatError, InputError

__all__ = ["Cylinder", "FileFormatError", "InputError", "Section"]
