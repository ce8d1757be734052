"""What a paper prints and concludes: its claims.csv, conclusions.csv, slips.csv and paper.csv."""

import csv
import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from decimal import InvalidOperation
from pathlib import Path

from fatiguelib._base.errors import WorkbookError, suggestion
from fatiguelib._presentation import findings
from fatiguelib._presentation.paper_summary import CHANGES, Conclusion, Slip
from fatiguelib.workbook._rounding import half_digit

_NEEDED = ("id", "where", "quantity", "printed", "tolerance", "basis", "depends_on", "note")
_OPTIONAL = ("caveat", "slip", "conclusion")
_OF_CONCLUSIONS = ("id", "where", "statement", "comment")
_OF_SLIPS = ("id", "title", "explanation", "effect")
_BOUND = re.compile(r"([<>]=?)\s*(\S+)")
# Forgives the binary rounding of a value that lies exactly on an edge.
_EDGE = 1 + 1e-9


@dataclass(frozen=True)
class Claim:
    """One row of data/<paper>/claims.csv."""

    id: str
    where: str
    quantity: str
    printed: str
    tolerance: str
    basis: str
    depends_on: str
    note: str
    caveat: str = ""
    slip: str = ""
    conclusion: str = ""

    @property
    def is_bound(self) -> bool:
        return ".." in self.printed or _BOUND.fullmatch(self.printed) is not None

    @property
    def allowed(self) -> float:
        """The greatest difference that agrees, or NaN if there is no printed number."""
        if self.basis == findings.NO_BASIS or self.is_bound:
            return math.nan
        return float(self.tolerance) if self.tolerance else half_digit(self.printed)

    def holds(self, computed: float) -> bool:
        return self._holds_somewhere(computed, computed)

    def is_rounding(self, lowest: float, highest: float) -> bool:
        """Whether a value between these two, rounded or cut off, gives what is printed."""
        if self._holds_somewhere(lowest, highest):
            return True
        # A claim with a tolerance of its own is exact: no digits of it were cut off.
        if self.is_bound or self.tolerance:
            return False
        printed, last_digit = float(self.printed), 2 * half_digit(self.printed)
        if printed < 0:
            printed, lowest, highest = -printed, -highest, -lowest
        return highest >= printed and (lowest - printed) * _EDGE < last_digit

    def _holds_somewhere(self, lowest: float, highest: float) -> bool:
        if bound := _BOUND.fullmatch(self.printed):
            sign, limit = bound[1], float(bound[2])
            nearest = lowest if sign.startswith("<") else highest
            if nearest == limit:
                return sign.endswith("=")
            return nearest < limit if sign.startswith("<") else nearest > limit
        if ".." in self.printed:
            low, high = (float(end) for end in self.printed.split(".."))
            return highest >= low and lowest <= high
        printed, allowed = float(self.printed), self.allowed * _EDGE
        return lowest - printed <= allowed and printed - highest <= allowed

    def fault(self, slips: Collection[str], conclusions: Collection[str]) -> str | None:
        """What is wrong with this row, if anything."""
        if self.basis not in findings.BASES:
            return f"its basis is {self.basis!r}. {suggestion(self.basis, findings.BASES)}"
        if self.caveat and self.caveat not in findings.CAVEATS:
            return f"its caveat is {self.caveat!r}. {suggestion(self.caveat, findings.CAVEATS)}"
        if self.slip and self.slip not in slips:
            return f"slips.csv has no slip {self.slip!r}."
        for conclusion in self.conclusion.split():
            if conclusion not in conclusions:
                return f"conclusions.csv has no conclusion {conclusion!r}."
        if self.basis == findings.NO_BASIS:
            return None if self.note else "its note must say what is missing."
        try:
            self.holds(0.0)
            is_widened = self.is_bound or self.allowed > half_digit(self.printed)
        except (ValueError, InvalidOperation):
            return f"{self.printed!r} is not a number, a bound such as '> 1' or a range 'a..b'."
        if is_widened and not self.note:
            return "a bound or a wider tolerance needs its reason in the note."
        if self.caveat not in ("", findings.INPUT) and not self.note and not self.slip:
            return "a caveat needs its reason in the note."
        return None


@dataclass(frozen=True)
class PaperClaims:
    """The files of one paper. `is_sorted` is false for the claims.csv of release 0.1."""

    claims: dict[str, Claim]
    conclusions: Sequence[Conclusion] = ()
    slips: Sequence[Slip] = ()
    is_sorted: bool = True
    citation: str = ""
    chiefly: str = ""


def read_claims(folder: Path) -> PaperClaims:
    path = folder / "claims.csv"
    if not path.is_file():
        raise WorkbookError(f"The paper's claims are missing: there is no {path}.")
    conclusions = {}
    for _, row in _read_rows(folder / "conclusions.csv", _OF_CONCLUSIONS, ["short"]):
        conclusions[row["id"]] = Conclusion(**row)
    slips = {}
    for place, row in _read_rows(folder / "slips.csv", _OF_SLIPS, ["changes"]):
        if row.get("changes", "") not in CHANGES:
            hint = suggestion(row["changes"], filter(None, CHANGES))
            raise WorkbookError(f"{place}: the column changes has {row['changes']!r}. {hint}")
        slips[row["id"]] = Slip(**row)

    claims, is_sorted = {}, False
    for place, row in _read_rows(path, _NEEDED, _OPTIONAL):
        claim = Claim(**row)
        if fault := claim.fault(slips, conclusions):
            raise WorkbookError(f"{place}, claim {claim.id}: {fault}")
        claims[claim.id] = claim
        is_sorted = len(row) > len(_NEEDED)
    for name in conclusions:
        if not any(name in claim.conclusion.split() for claim in claims.values()):
            raise WorkbookError(f"No row of {path} bears on the conclusion {name!r}.")
    paper = PaperClaims(claims, list(conclusions.values()), list(slips.values()), is_sorted)
    for _, row in _read_rows(folder / "paper.csv", ("id", "citation", "chiefly")):
        paper = replace(paper, citation=row["citation"], chiefly=row["chiefly"])
    return paper


def _read_rows(
    path: Path, needed: Sequence[str], optional: Sequence[str] = ()
) -> list[tuple[str, dict[str, str]]]:
    """Each row with its place in the file. A file that is absent has none."""
    if not path.is_file():
        return []
    rows, ids = [], set()
    with path.open(encoding="utf-8-sig", newline="") as file:
        reader = csv.reader(file)
        columns = next(reader, [])
        if sorted(name for name in columns if name not in optional) != sorted(needed):
            further = f", and may have {','.join(optional)}" if optional else ""
            raise WorkbookError(f"{path} must have the columns {','.join(needed)}{further}.")
        for cells in filter(None, reader):
            place = f"{path}, line {reader.line_num}"
            if len(cells) != len(columns):
                raise WorkbookError(f"{place}: {len(cells)} cells, not {len(columns)}.")
            row = dict(zip(columns, map(str.strip, cells), strict=True))
            if row["id"] in ids:
                raise WorkbookError(f"{place}: the id {row['id']} is used twice.")
            ids.add(row["id"])
            rows.append((place, row))
    return rows
