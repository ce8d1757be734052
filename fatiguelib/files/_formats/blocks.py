"""The fast way through a long text file: several blocks at once, and smaller ones where needed."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.files._formats.odd_lines import Sifted, sift
from fatiguelib.files._layout.plain_rows import Request, parse_plain
from fatiguelib.files._layout.row_kinds import may_skip_rows

SMALL_BLOCK = 1 << 16  # characters; row by row is quick enough below this
_MOST_THREADS = 6
_PIECES = 6

Parsed = Sifted | None
Parser = Callable[[str], Parsed]


class Store:
    """A column that grows in place, where joining its parts would hold it twice."""

    def __init__(self, expected: int) -> None:
        self.values, self.size = np.empty(expected), 0

    def append(self, part: Floats) -> None:
        end = self.size + len(part)
        if end > len(self.values):
            self.values.resize(end + end // 8, refcheck=False)
        self.values[self.size : end] = part
        self.size = end

    def finish(self) -> Floats:
        self.values.resize(self.size, refcheck=False)
        return self.values


def parse_block(request: Request, text: str) -> Parsed:
    """A block's plain rows and its other lines, or None if it must be read row by row."""
    if len(text) < SMALL_BLOCK:
        return None
    data = text.encode("utf-8", "replace")
    sifted = sift(data, request) if request.expects_odd_lines else None
    if sifted is not None:
        return sifted
    # A row that starts with text may be a comment or a total, whatever its numbers.
    starts_with_number = request.layout.core[0] == 0
    if starts_with_number or not may_skip_rows(text):
        arrays = parse_plain(data, request)
        if arrays is not None:
            return Sifted(arrays, [], len(arrays[0]))
    return None if request.expects_odd_lines else sift(data, request)


def in_threads(parse: Parser, blocks: Iterable[str]) -> Iterator[tuple[str, Parsed]]:
    """Each block with its result, in order. Only a few blocks are in memory at a time."""
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    waiting: deque[tuple[str, Future[Parsed]]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for block in blocks:
            waiting.append((block, pool.submit(parse, block)))
            if len(waiting) > threads:
                done, future = waiting.popleft()
                yield done, future.result()
        for done, future in waiting:
            yield done, future.result()


def refined(text: str, parsed: Parsed, parse: Parser) -> Iterator[tuple[str, Parsed]]:
    """A block that failed, cut at line ends, so that one odd row slows only a small piece."""
    pieces = []
    if parsed is None and len(text) > 2 * SMALL_BLOCK:
        pieces = _cut(text)
    cuts_a_cell = any(piece.count('"') % 2 for piece in pieces)
    if len(pieces) < 2 or cuts_a_cell:
        yield text, parsed
        return
    for piece in pieces:
        yield from refined(piece, parse(piece), parse)


def _cut(text: str) -> list[str]:
    size = max(len(text) // _PIECES, SMALL_BLOCK)
    pieces, start = [], 0
    while start < len(text):
        line_end = text.find("\n", start + size)
        end = len(text) if line_end < 0 else line_end + 1
        pieces.append(text[start:end])
        start = end
    return pieces
