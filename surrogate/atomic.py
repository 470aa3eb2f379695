"""Writing a file so that a crash leaves the old one or the new, and no other kind is replaced."""

import os
import re
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from surrogate.errors import InputError

_HDF5 = "an HDF5 file"
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_OWN_HDF5 = "a cylcap "
# Each kind of file, how its content starts, and the suffixes that tell it if the content does not.
_KINDS = (
    (_HDF5, re.escape(_HDF5_SIGNATURE), ".h5 .hdf5"),
    ("a workbook or an archive", rb"PK\x03\x04", ".xlsx"),
    ("an old or locked Office file", rb"\xd0\xcf\x11\xe0", ""),
    ("a PNG picture", rb"\x89PNG", ".png"),
    ("a JPEG picture", rb"\xff\xd8\xff", ".jpg .jpeg"),
    ("a PDF file", rb"%PDF", ".pdf"),
    ("a finite element deck", rb"(?i)(?:\*\*.*\n|\s)*\*(?:heading|node)\b", ".inp"),
)


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Give a temporary path, with the same suffix, that replaces `path` on success.

    Missing folders are made, a link is written through, and an old file's permissions are kept.
    An old file of another kind than the one written, such as a model under a deck, is refused.
    So is a read-only one.
    """
    target = _target(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(
        f".{target.stem[:40]}.{os.urandom(4).hex()}.tmp{Path(path).suffix}"
    )
    try:
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            _refuse_other_kind(path, _kind_of(temporary))
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        temporary.replace(target)
    except OSError as error:
        if error.errno and error.filename in (None, str(temporary)):
            error.filename, error.filename2 = str(path), None
        raise
    finally:
        temporary.unlink(missing_ok=True)


def check_replaceable(path: str | os.PathLike[str], kind: str | None = None) -> None:
    """Refuse now, before any work is spent, what `atomic_write` would refuse at the end.

    `kind` is that of the file to be written: its usual suffix, such as ".inp", or the `format`
    attribute of one of this project's HDF5 files. The default is the path's own suffix.
    """
    kind = Path(path).suffix if kind is None else kind
    _refuse_other_kind(path, f"a {kind}" if kind[:1].isalpha() else _kind_of_suffix(kind))


def refuse_input(field: str, path: str | os.PathLike[str], inputs: Iterable[Any]) -> None:
    """Refuse to write over any of the `inputs`, which are paths or descriptors of open files."""
    for source in inputs:
        # The real path is the one that is written, even through a folder that does not exist.
        with suppress(OSError, ValueError, TypeError):
            if os.path.samestat(os.stat(os.path.realpath(path)), os.stat(source)):
                break
    else:
        return
    raise InputError(field, "is the input, which would be lost; choose another file")


def _target(path: str | os.PathLike[str]) -> Path:
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(str(path), "is a folder or a device; give the name of a file")
    # Renaming over a file needs no right to write it, and the superuser has every right.
    if target.exists() and not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
        raise InputError(str(path), "is read-only; choose another name, or make it writable")
    return target


def _refuse_other_kind(path: str | os.PathLike[str], new: str) -> None:
    target = _target(path)
    if not target.exists() or not target.stat().st_size:
        return
    old = _kind_of(target)
    # An HDF5 file too damaged to say what it was may be made again.
    if old != new and not (old == _HDF5 and new.startswith(_OWN_HDF5)):
        raise InputError(
            str(path), f"is {old}, which would be lost under {new}; choose another name"
        )


def _kind_of(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(16_384)
    if start.startswith(_HDF5_SIGNATURE):
        import h5py

        try:
            with h5py.File(path, "r", locking=False) as content:
                kind = f"a {content.attrs.get('format')}"
        except (OSError, RuntimeError):
            return _HDF5
        return kind if kind.startswith(_OWN_HDF5) else "another program's HDF5 file"
    kinds = (kind for kind, signature, _ in _KINDS if re.match(signature, start))
    return next(kinds, _kind_of_suffix(path.suffix))


def _kind_of_suffix(suffix: str) -> str:
    kinds = (kind for kind, _, suffixes in _KINDS if suffix.lower() in suffixes.split())
    return next(kinds, f"a {suffix.lower()} file" if suffix else "a file of unknown kind")
