"""The banner above an answer, which says at a glance whether the required life is met."""

from fatiguelib._base.wording import counted
from fatiguelib._presentation.statement import Statement, severity_of

# The two looks differ in words, sign, size, border and darkness, so grey print keeps them apart.
_COMMON = "padding: .35rem .9rem; font-weight: 700; print-color-adjust: exact;"
_PASSED = "border: 1px solid #0b6b3a; background: #fff; color: #0b6b3a; font-size: 1.15em;"
_FAILED = "border: 7px double #fff; background: #7a0f0a; color: #fff; font-size: 1.45em;"
# A laminate that cracks too early but breaks late enough has no verdict, and says so in its answer.
ONLY_WITH_CRACKS = "is met only if cracks are allowed"


def banner(statement: Statement) -> str:
    """Write the banner as HTML. It is empty without a required life or a fatal caution."""
    severities = [severity_of(caution) for caution in statement.cautions]
    if statement.verdict is False:
        text, style = "✗ FALLS SHORT of the required life", _FAILED
    elif "fatal" in severities:
        text, style = "✗ DO NOT USE: read the first caution", _FAILED
    elif statement.verdict is None and ONLY_WITH_CRACKS in statement.answer:
        text, style = "✗ The first ply FALLS SHORT of the required life", _FAILED
    elif statement.verdict:
        text, style = "✓ Meets the required life", _PASSED
        if serious := severities.count("serious"):
            text += f", but with {counted(serious, 'serious caution')}"
    else:
        return ""
    return f'<p class="verdict" style="{_COMMON} {style}">{text}</p>'
