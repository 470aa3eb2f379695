"""Tables for the manual, and writing them into its pages."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from surrogate.atomic import atomic_write

ROOT = Path(__file__).resolve().parents[1]


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join(f"| {' | '.join(map(str, cells))} |" for cells in lines)


def paragraph(*sentences: str) -> str:
    return textwrap.fill(" ".join(sentences), 100)


def signed(share: float, digits: int = 1) -> str:
    return f"{100 * share:+.{digits}f} %".replace("-", "−")


def extent(shares: Sequence[float], digits: int = 1) -> str:
    return f"{signed(min(shares), digits)} to {signed(max(shares), digits)}"


def publish(page: str, kind: str, texts: dict[str, str]) -> None:
    print(*texts.values(), sep="\n\n", flush=True)
    fill(page, kind, texts)


def fill(page: str, kind: str, texts: dict[str, str]) -> None:
    """Replace what lies between <!-- KIND: NAME --> and <!-- end -->, for each name given."""

    def replaced(found: re.Match[str]) -> str:
        return f"{found[1]}{texts[found[2]].strip()}\n{found[3]}" if found[2] in texts else found[0]

    path, block = ROOT / page, rf"(<!-- {kind}: (\w+) -->\n).*?(<!-- end -->)"
    filled = re.sub(block, replaced, path.read_text(encoding="utf-8"), flags=re.DOTALL)
    with atomic_write(path) as temporary:
        temporary.write_text(filled, encoding="utf-8")
