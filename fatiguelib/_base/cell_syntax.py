"""What a cell's source says, without running it."""

import ast
import re
import threading
from collections.abc import Collection
from typing import Any

_MAGIC = re.compile(r"^[%!][^\s=].*", re.MULTILINE)
_PATH_METHODS = ("absolute", "cwd", "expanduser", "home", "joinpath", "resolve", "with_suffix")
# Python 3.11 raises SystemError if two threads build a syntax tree at the same time.
_parsing = threading.RLock()


def parse(source: str) -> ast.Module:
    """`ast.parse`, for any thread."""
    with _parsing:
        return ast.parse(source)


def literal(text: str) -> Any:
    """`ast.literal_eval` of text, for any thread."""
    with _parsing:
        return ast.literal_eval(text)


def python_of(source: str) -> str:
    """The cell with IPython's `%magic` and `!command` lines left empty."""
    try:
        parse(source)
    except SyntaxError:
        return _MAGIC.sub("", source)
    return source


def parse_leniently(source: str) -> ast.AST:
    """An empty tree for a cell that is not valid. Running it fails, and says why."""
    try:
        return parse(source)
    except SyntaxError:
        from IPython.core.inputtransformer2 import TransformerManager

        try:
            return parse(TransformerManager().transform_cell(source))
        except SyntaxError:
            return parse("")


def assignments(statement: ast.stmt) -> dict[str, ast.expr]:
    """The names that a statement assigns, each with its value."""
    if isinstance(statement, ast.AnnAssign) and statement.value is not None:
        targets: list[ast.expr] = [statement.target]
        value = statement.value
    elif isinstance(statement, ast.Assign):
        targets, value = statement.targets, statement.value
    else:
        return {}
    pairs: list[tuple[ast.expr, ast.expr]] = []
    for target in targets:
        if not (isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple)):
            pairs.append((target, value))
        elif len(target.elts) == len(value.elts):
            pairs += zip(target.elts, value.elts, strict=True)
    return {target.id: value for target, value in pairs if isinstance(target, ast.Name)}


def names_used(node: ast.AST) -> set[str]:
    return _names(node, ast.Load)


def names_set(node: ast.AST) -> set[str]:
    return _names(node, ast.Store)


def _names(node: ast.AST, context: type[ast.expr_context]) -> set[str]:
    names = set()
    for part in ast.walk(node):
        if isinstance(part, ast.Name) and isinstance(part.ctx, context):
            names.add(part.id)
    return names


def imported_modules(tree: ast.AST) -> list[str]:
    """With `a.b` for `from a import b`, since b may be a module."""
    modules = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            modules.append(node.module)
            modules += [f"{node.module}.{alias.name}" for alias in node.names]
    return modules


def is_path(node: ast.expr, paths: Collection[str]) -> bool:
    """Whether an expression gives a pathlib.Path, if the names in `paths` hold one."""
    match node:
        case ast.Name(name):
            return name in paths
        case ast.BinOp(left, ast.Div()) | ast.Attribute(left, "parent"):
            return is_path(left, paths)
        case ast.Call(ast.Attribute(owner, method)) if method in _PATH_METHODS:
            return _is_path_class(owner) or is_path(owner, paths)
        case ast.Call(function):
            return _is_path_class(function)
    return False


def plain_path(node: ast.expr) -> str | None:
    """The text in `Path("text")`, or None for any other expression."""
    match node:
        case ast.Call(function, [ast.Constant(str() as text)]) if _is_path_class(function):
            return text
    return None


def _is_path_class(node: ast.expr) -> bool:
    return ast.unparse(node).rpartition(".")[2] == "Path"
