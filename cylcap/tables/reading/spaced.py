"""Text whose columns are parted by spaces, as analysis programs print them."""

import re
from itertools import islice

from cylcap.tables.reading.sheet import HEADER_SEARCH_ROWS, Rows, Score

# A cell may hold single spaces if two or more part the columns. Otherwise only a quoted cell may,
# or a name before its unit in brackets.
_WIDE = re.compile(r"\S+(?: \S+)*")
_NARROW = re.compile(r'"[^"]*"(?!\S)|[\[(]\S*|\S+(?: [\[(][^\])]*[\])])?')
_RULE = re.compile(r"[-=_+\s]{4,}")
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|$)")
_LONGEST_LINE = 5000


class SpacedText:
    """The header that the start of a text would have, and the way of parting that suits it."""

    def __init__(self, start: str, score: Score) -> None:
        lines = [
            line[1][:_LONGEST_LINE] for line in islice(_LINE.finditer(start), HEADER_SEARCH_ROWS)
        ]
        _, self.has_rows, self.score, _, self._top, self._cell = max(
            (self._best_header(lines, cell, score) for cell in (_WIDE, _NARROW)),
            key=lambda merit: merit[:4],
        )
        self._header = list(self._cell.finditer(_uncommented(lines[self._top])))

    @staticmethod
    def _best_header(
        lines: list[str], cell: re.Pattern[str], score: Score
    ) -> tuple[bool, bool, int, int, int, re.Pattern[str]]:
        rows = [[text.strip('"') for text in cell.findall(_uncommented(line))] for line in lines]
        # The widths of the rows of numbers, so that the words of a title are not a header.
        widths = [len(row) * any(re.fullmatch(r"[-+]?[\d.,]+", c) for c in row[1:]) for row in rows]
        merits = []
        for top, row in enumerate(rows):
            named = score(row) if len(row) > 1 else 0
            fitting = widths[top + 1 :].count(len(row)) if named else 0
            merits.append((named > 0, fitting > 0, named, fitting, -top))
        *merit, top = max(merits)
        return bool(merit[0]), bool(merit[1]), merit[2], merit[3], -top, cell

    def rows(self, text: str) -> Rows:
        for index, match in enumerate(_LINE.finditer(text)):
            line = _uncommented(match[1]) if index == self._top else match[1].expandtabs()
            if not line.strip() or _RULE.fullmatch(line):
                continue
            if index < self._top or line.lstrip().startswith("#"):
                yield index + 1, [line.strip()]
            else:
                yield index + 1, self._aligned(list(self._cell.finditer(line)))

    def _aligned(self, cells: list[re.Match[str]]) -> list[str]:
        """A row with cells left blank is placed by where its cells stand, if that is clear."""
        texts = [re.sub(r'^"(.*)"$', r"\1", cell[0]) for cell in cells]
        if len(cells) >= len(self._header):
            return texts
        under = [
            [i for i, h in enumerate(self._header) if h.start() < c.end() and c.start() < h.end()]
            for c in cells
        ]
        placed = {
            places[0]: text for places, text in zip(under, texts, strict=True) if len(places) == 1
        }
        if len(placed) < len(cells):
            return texts
        return [placed.get(index, "") for index in range(len(self._header))]


def _uncommented(line: str) -> str:
    """Programs often print the header as a comment."""
    return re.sub(r"^(\s*)[#!%](?= *[^\W\d])", r"\1 ", line.expandtabs())
