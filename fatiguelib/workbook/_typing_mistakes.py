"""Says in one line what to change in a parameters cell that Python cannot run."""

import re
import traceback

_ASSIGNMENT = re.compile(r"\s*(\w+)\s*(?::[^=]*)?=(.*?)(?:\s#.*)?")
_CONSTANTS = {"none": "None", "null": "None", "true": "True", "false": "False"}
_FORMS = (
    'Write text in straight quotes, as "road.csv", a number without a unit, as 1500.5, and a list '
    'in brackets, as ["a.csv", "b.csv"].'
)


def typing_mistake(error: BaseException, source: str) -> str:
    """Explain an error of the parameters cell. The text is empty if it is no typing mistake."""
    if isinstance(error, SyntaxError):
        number = error.lineno
    elif isinstance(error, NameError):
        frames = traceback.extract_tb(error.__traceback__)
        number = frames[-1].lineno if frames[-1].name == "<module>" else None
    else:
        return ""
    lines = source.lstrip("\n").splitlines()  # IPython drops empty lines at the top
    if number is None or not 0 < number <= len(lines):
        return ""
    line = lines[number - 1]
    assignment = _ASSIGNMENT.fullmatch(line)
    if assignment is None:
        place = f"Line {number} of the parameters cell, `{line.strip()}`,"
        return f"{place} cannot be read. Write name = value, or start a comment with #."
    name, value = map(str.strip, assignment.groups())
    if isinstance(error, IndentationError):
        return f"Remove the spaces in front of {name} in the parameters cell."
    return f"`{name} = {value}` in the parameters cell cannot be read. {_remedy(error, value)}"


def _remedy(error: BaseException, value: str) -> str:
    if constant := _CONSTANTS.get(value.lower()):
        return f"Write {constant}, with only its first letter as a capital."
    if "\\" in value:
        return 'Write the path in quotes, with / in place of each \\, as "C:/data/road.csv".'
    if isinstance(error, NameError) and not re.search(r"""["'\[(]""", value):
        return f'If it is text or a path, put it in quotes: "{value}".'
    return _FORMS
