"""The ledger: what a paper prints, what the notebook computed, and the verdict that follows."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from fatiguelib._base.errors import WorkbookError, suggestion
from fatiguelib._presentation import findings
from fatiguelib._presentation.paper_summary import PaperSummary
from fatiguelib.workbook._claims import Claim, PaperClaims
from fatiguelib.workbook._rounding import DigitChange, PrintedCalculation

_CUT_OFF = "The last digit is cut off, not rounded."
_ROUNDED_INPUTS = "The rounding of the printed inputs covers the gap."


class Ledger:
    """Collects computed values and judges them. It never hands a printed value to a notebook."""

    def __init__(self, name: str, paper: PaperClaims, changed: Collection[str]) -> None:
        self._name, self._paper, self._changed = name, paper, set(changed)
        self.is_sorted = paper.is_sorted
        self._slips = {slip.id: slip for slip in paper.slips}
        self._computed: dict[str, float] = {}
        self._calculations: dict[str, PrintedCalculation] = {}
        self._spans: dict[str, tuple[float, float]] = {}

    def enter(self, claim_id: str, computed: Any) -> None:
        claim, value = self._claim(claim_id), float(computed)
        if claim.basis == findings.NO_BASIS:
            raise WorkbookError(f"Claim {claim_id} was computed, so its basis cannot be 'none'.")
        if math.isnan(value) and self._is_judged(claim):
            raise WorkbookError(f"The value computed for claim {claim_id} is not a number.")
        self._computed[claim_id] = value
        self._calculations.pop(claim_id, None)
        self._spans.pop(claim_id, None)

    def enter_calculation(self, calculation: PrintedCalculation) -> None:
        for claim_id, value in calculation.results.items():
            self.enter(claim_id, value)
            self._calculations[claim_id] = calculation
            if self._verdict(self._claim(claim_id)) == findings.DIFFERS:
                self._spans[claim_id] = calculation.span(claim_id)

    def one_digit_repairs(self, claim_ids: Sequence[str]) -> tuple[list[DigitChange], int]:
        """The changes of one digit with which all these claims agree, and the number tried."""
        claims = [self._claim(claim_id) for claim_id in claim_ids]
        calculations = {self._calculations.get(claim_id) for claim_id in claim_ids}
        calculation = calculations.pop() if len(calculations) == 1 else None
        if calculation is None:
            raise WorkbookError("Name claims that one call of claims(function, inputs) computed.")
        tried = list(calculation.digit_changes())
        repairs = []
        for change in tried:
            if all(claim.holds(change.results[claim.id]) for claim in claims):
                repairs.append(change)
        if slip := self._slips.get(claims[0].slip):
            sentences = [repair_sentence(change, claim_ids, len(tried)) for change in repairs]
            self._slips[slip.id] = replace(slip, repairs=sentences)
        return repairs, len(tried)

    def row(self, claim_id: str) -> dict[str, Any]:
        claim, computed = self._claim(claim_id), self._computed.get(claim_id, math.nan)
        verdict = self._verdict(claim)
        finding = self._finding(claim, verdict, computed)
        lowest, highest = self._spans.get(claim_id, (math.nan, math.nan))
        note, cause = claim.note, ""
        if finding == findings.ROUNDING and not note:
            note = _CUT_OFF if claim.is_rounding(computed, computed) else _ROUNDED_INPUTS
        elif finding == findings.SLIP and claim.slip:
            slip = self._slips[claim.slip]
            note, cause = note or slip.explanation, slip.title
        elif finding == findings.SLIP:
            cause = note or claim.id
        values = (
            *(self._name, claim_id, claim.where, claim.quantity, claim.printed, computed),
            *(claim.allowed, claim.basis, verdict, note),
            *(finding, cause, claim.caveat, claim.conclusion, lowest, highest),
        )
        return dict(zip(findings.COLUMNS, values, strict=True))

    def rows(self, claim_ids: Collection[str]) -> list[dict[str, Any]]:
        """These claims with their verdicts. A claim that was never checked is an error."""
        unchecked = []
        for claim in map(self._claim, claim_ids):
            is_due = claim.basis != findings.NO_BASIS and self._is_judged(claim)
            if is_due and claim.id not in self._computed:
                unchecked.append(claim.id)
        if unchecked:
            raise WorkbookError(f"These claims were never checked: {', '.join(unchecked)}.")
        return [self.row(claim_id) for claim_id in claim_ids]

    def summary(self) -> PaperSummary:
        rows = self.rows(self._paper.claims)
        slips = list(self._slips.values())
        paper = self._paper
        return PaperSummary(
            rows, paper.conclusions, slips, self.is_sorted, paper.citation, paper.chiefly
        )

    def _claim(self, claim_id: str) -> Claim:
        if claim_id not in self._paper.claims:
            hint = suggestion(claim_id, self._paper.claims)
            raise WorkbookError(f"{self._name} has no claim {claim_id!r}. {hint}")
        return self._paper.claims[claim_id]

    def _is_judged(self, claim: Claim) -> bool:
        return self._changed.isdisjoint(claim.depends_on.split())

    def _verdict(self, claim: Claim) -> str:
        if claim.basis == findings.NO_BASIS:
            return findings.UNAVAILABLE
        if not self._is_judged(claim):
            return findings.NOT_JUDGED
        return findings.AGREES if claim.holds(self._computed[claim.id]) else findings.DIFFERS

    def _finding(self, claim: Claim, verdict: str, computed: float) -> str:
        is_rounding = False
        if verdict == findings.DIFFERS:
            is_rounding = claim.is_rounding(*self._spans.get(claim.id, (computed, computed)))
        # Claims in the form of release 0.1 do not say what is ours, so none is called a slip.
        caveat = claim.caveat if self.is_sorted else findings.READING
        gap = findings.gap(claim.printed, computed)
        return findings.finding_of(verdict, claim.basis, caveat, gap, is_rounding=is_rounding)


def repair_sentence(change: DigitChange, claim_ids: Sequence[str], tried: int) -> str:
    results = " and ".join(f"{change.results[claim_id]:.6g}" for claim_id in claim_ids)
    return (
        f"With {change.input} = {change.changed} instead of {change.printed}, the calculation "
        f"gives {results}, as printed. We tried all {tried} ways to change one digit of the inputs."
    )
