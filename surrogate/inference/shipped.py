"""Where the shipped models are: in this package in a wheel, in artifacts/ in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def shipped_model(name: str) -> Path:
    """The file of the shipped model of this name, such as "bending"."""
    installed = _PACKAGE / "models"
    folder = installed if installed.is_dir() else _PACKAGE.parent / "artifacts" / "models"
    return folder / f"{name}.h5"
