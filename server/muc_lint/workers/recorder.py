"""Runs a program, and writes down each CP-SAT model that it solves, with the calls that made it.

Usage: python recorder.py FOLDER PROGRAM [ARGUMENTS]

This runs in the user's own interpreter, so it imports nothing of ours, and keeps to Python 3.9.
"""

from __future__ import annotations

import ast
import functools
import itertools
import json
import os
import re
import runpy
import sys
import sysconfig
import time
import tokenize
import traceback
from collections.abc import Callable
from types import CodeType, FrameType
from typing import Any

_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_LIBRARIES = tuple(os.path.join(sysconfig.get_path(name), "") for name in ("stdlib", "purelib"))


class _File:
    """A source file, for finding the text of a call and the loops around it."""

    def __init__(self, path: str) -> None:
        try:
            with tokenize.open(path) as file:
                encoding = file.encoding
            with open(path, encoding=encoding, newline="") as file:
                self.text = file.read()
            tree = ast.parse(self.text)
        except (OSError, SyntaxError, ValueError):
            self.text, tree = "", ast.parse("")
        self._lines = re.split(r"\r\n?|\n", self.text)
        self._parents = {c: node for node in ast.walk(tree) for c in ast.iter_child_nodes(node)}
        self._calls = [node for node in self._parents if isinstance(node, ast.Call)]

    def describe(self, code: CodeType, offset: int, line: int) -> tuple[list[int], list[str], str]:
        """The call's place, the variables of the loops around it, and what it is assigned to."""
        calls = [c for c in self._calls if c.lineno <= line <= (c.end_lineno or line)]
        if hasattr(code, "co_positions"):  # from Python 3.11
            end = next(itertools.islice(code.co_positions(), offset // 2, None))[1::2]
            calls = [
                call for call in calls if (call.end_lineno, call.end_col_offset) == end
            ] or calls
        if not calls:
            line = min(line, len(self._lines))
            return [line, 1, line, len(self._lines[line - 1]) + 1], [], ""
        node: Any = calls[0]
        # `.only_enforce_if(...)` is part of the constraint.
        while isinstance(self._parents[node], ast.Attribute):
            if not isinstance(outer := self._parents[self._parents[node]], ast.Call):
                break
            node = outer
        start = self._column(node.lineno, node.col_offset)
        place = [
            node.lineno,
            start,
            node.end_lineno,
            self._column(node.end_lineno, node.end_col_offset),
        ]
        return place, self._loop_variables(node), self._target(node)

    def _column(self, line: int, byte: int) -> int:
        return len(self._lines[line - 1].encode()[:byte].decode(errors="ignore")) + 1

    def _loop_variables(self, node: ast.AST) -> list[str]:
        targets: list[ast.expr] = []
        while node in self._parents and not isinstance(node, _SCOPES):
            node = self._parents[node]
            if isinstance(node, ast.For):
                targets.insert(0, node.target)
            elif isinstance(node, _COMPREHENSIONS):
                targets[:0] = [generator.target for generator in node.generators]
        names = (n.id for each in targets for n in ast.walk(each) if isinstance(n, ast.Name))
        return [name for name in dict.fromkeys(names) if name != "_"]

    def _target(self, node: ast.AST) -> str:
        indices: list[str] = []
        parent = self._parents[node]
        while isinstance(parent, (ast.ListComp, ast.DictComp)):
            key = parent.key if isinstance(parent, ast.DictComp) else parent.generators[-1].target
            indices.insert(0, ast.unparse(key).strip("()"))
            parent = self._parents[parent]
        if not isinstance(parent, ast.Assign):
            return ""
        return ast.unparse(parent.targets[0]) + (f"[{', '.join(indices)}]" if indices else "")


class _Log:
    """What is known of one model. A run is the parts that one call made, with the stack then."""

    def __init__(self, creation: int) -> None:
        self.creation, self.is_busy = creation, False
        self.runs: dict[str, list[Any]] = {
            field: [] for field in ("variables", "constraints", "assumptions", "objective")
        }


class _Recorder:
    def __init__(self, folder: str, program: str) -> None:
        self._folder, self._program = folder, program
        self._files: dict[str, _File] = {}
        self._calls: list[list[Any]] = []
        # The code is kept, so that no other can come to have its address.
        self._numbers: dict[tuple[int, int], tuple[int, list[str], CodeType]] = {}
        self._stacks: dict[tuple[int, ...], int] = {}

    def install(self, cp_model: Any) -> None:
        self._library = vars(cp_model)
        model, solver = cp_model.CpModel, cp_model.CpSolver
        # The old spellings, such as `Add`, are aliases in some versions and callers in others.
        for name, method in list(vars(model).items()):
            if re.match(r"(?i)add(?!_?hint)|new|minimize|maximize", name):
                setattr(model, name, self._recording(method))
            elif name.lower() == "clone":
                setattr(model, name, self._cloning(method))
        for name, method in list(vars(solver).items()):
            if name in ("solve", "Solve"):
                setattr(solver, name, self._solving(method))
        start = model.__init__

        def created(instance: Any, *arguments: Any, **keywords: Any) -> None:
            start(instance, *arguments, **keywords)
            self._log(instance)

        model.__init__ = created

    def _log(self, model: Any) -> _Log:
        log: _Log | None = vars(model).get("_muc_lint")
        return log or vars(model).setdefault("_muc_lint", _Log(self._here()[0]))

    def _here(self) -> tuple[int, list[Any]]:
        """The number of the stack of calls in progress, and the values of the loops around them."""
        frame: FrameType | None = sys._getframe(2)
        calls: list[int] = []
        values: list[Any] = []
        while frame and frame.f_globals is not vars(runpy):
            if frame.f_globals is not self._library and frame.f_globals is not globals():
                key = id(frame.f_code), frame.f_lasti
                number, names, _ = self._numbers.get(key) or self._describe(frame, key)
                calls.append(number)
                if names:
                    values[:0] = map(frame.f_locals.get, names)
            frame = frame.f_back
        return self._stacks.setdefault(tuple(calls), len(self._stacks)), values

    def _describe(self, frame: FrameType, key: tuple[int, int]) -> tuple[int, list[str], CodeType]:
        code, path = frame.f_code, frame.f_code.co_filename
        if path not in self._files:
            self._files[path] = _File(path)
        place, names, target = self._files[path].describe(code, frame.f_lasti, frame.f_lineno)
        self._calls.append(
            [[_shown(path), *place], code.co_name, self._is_users(path), names, target]
        )
        self._numbers[key] = len(self._calls) - 1, names, code
        return self._numbers[key]

    def _is_users(self, path: str) -> bool:
        is_library = path.startswith((*_LIBRARIES, "<")) or re.search("(site|dist)-packages", path)
        return path == self._program or not (is_library or path == __file__)

    def _recording(self, method: Callable[..., Any]) -> Callable[..., Any]:
        name = method.__name__.lower()
        field = "objective" if name.endswith("imize") else "assumptions" * ("assumption" in name)
        field = field or ("variables" if re.match("new(?!.*interval)", name) else "constraints")

        @functools.wraps(method)
        def recorded(model: Any, *arguments: Any, **keywords: Any) -> Any:
            log = self._log(model)
            if log.is_busy:  # one method calls another
                return method(model, *arguments, **keywords)
            parts = [] if field == "objective" else getattr(_proto(model), field)
            first, log.is_busy = len(parts), True
            try:
                return method(model, *arguments, **keywords)
            finally:
                log.is_busy, runs = False, log.runs[field]
                while runs and runs[-1][0] >= first:  # the list has been cleared since
                    runs.pop()
                runs.append((first, len(parts) + (field == "objective"), *self._here()))

        return recorded

    def _cloning(self, method: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(method)
        def cloned(model: Any) -> Any:
            clone, log = method(model), self._log(model)
            self._log(clone).creation = log.creation
            self._log(clone).runs = {field: list(runs) for field, runs in log.runs.items()}
            return clone

        return cloned

    def _solving(self, method: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(method)
        def solved(solver: Any, model: Any, *arguments: Any, **keywords: Any) -> Any:
            if vars(solver).get("_muc_lint"):  # one spelling calls the other
                return method(solver, model, *arguments, **keywords)
            stem = os.path.join(self._folder, f"{time.time_ns()}-{os.getpid()}-{id(solver)}")
            self._write_down(model, solver, stem)
            solver._muc_lint = True
            try:
                status = method(solver, model, *arguments, **keywords)
            finally:
                solver._muc_lint = False
            response = getattr(solver, "response_proto", None) or solver.ResponseProto()
            is_invalid = status == self._library["MODEL_INVALID"]
            complaint = (response.solution_info or "no reason given") if is_invalid else ""
            answer = {"complaint": complaint, "solution": list(response.solution)}
            _write(
                f"{stem}.answer", answer | {"is_infeasible": status == self._library["INFEASIBLE"]}
            )
            return status

        return solved

    def _write_down(self, model: Any, solver: Any, stem: str) -> None:
        (getattr(model, "export_to_file", None) or model.ExportToFile)(f"{stem}.pb")
        log, (stack, values) = self._log(model), self._here()
        content = {
            "texts": {_shown(path): file.text for path, file in list(self._files.items())},
            "calls": self._calls,
            "stacks": [calls[::-1] for calls in list(self._stacks)],
            "runs": {
                field: [(*run[:3], list(map(_text, run[3]))) for run in runs]
                for field, runs in log.runs.items()
            },
            "creation": log.creation,
            "solving": (stack, list(map(_text, values))),
            "fixes_hints": solver.parameters.fix_variables_to_their_hinted_value,
        }
        _write(f"{stem}.json", content)

    def failed(self, error: BaseException) -> None:
        """With the last of the user's lines that the error passed."""
        places = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
        if isinstance(error, SyntaxError) and error.filename:
            places.append((error.filename, error.lineno))
        own = [(path, line) for path, line in places if self._is_users(path)]
        path, line = own[-1] if own else (self._program, 1)
        message = f"raised {traceback.format_exception_only(type(error), error)[-1].strip()}"
        _write(os.path.join(self._folder, "failure"), [message, _shown(path), line or 1])


def _proto(model: Any) -> Any:
    return getattr(model, "proto", None) or model.Proto()


def _shown(path: str) -> str:
    return path.removeprefix(os.path.join(_START, ""))


def _text(value: Any) -> str:
    """A loop's value in a few characters, or nothing. None of the user's code is called for it."""
    if type(value) in (int, str, bool, float):
        return str(value)[:40]
    if isinstance(value, tuple) and len(value) <= 4:
        parts = list(map(_text, value))
        return f"({', '.join(parts)})" if all(parts) else ""
    if type(value).__module__.partition(".")[0] in ("numpy", "datetime", "pandas"):
        return text if len(text := str(value)) <= 40 and "\n" not in text else ""
    fields = getattr(value, "__dict__", {})
    return next(
        (str(fields[k]) for k in ("_name_", "name", "id") if type(fields.get(k)) in (int, str)), ""
    )[:40]


def _write(path: str, content: Any) -> None:
    """The program may be stopped at any moment, and half a file must not be read."""
    with open(f"{path}.part", "w", encoding="utf-8") as file:
        file.write(json.dumps(content))
    os.replace(f"{path}.part", path)


def main() -> None:
    folder, sys.argv = sys.argv[1], sys.argv[2:]
    program = os.path.abspath(sys.argv[0])
    if sys.path[:1] == [os.path.dirname(os.path.realpath(__file__))]:
        sys.path[0] = os.path.dirname(os.path.realpath(program))
    recorder = _Recorder(folder, program)
    try:
        recorder.install(__import__("ortools.sat.python.cp_model", fromlist=["CpModel"]))
    except ImportError as error:
        message = (
            f"cannot run, since {sys.executable} lacks OR-Tools ({error}); `--python` names another"
        )
        _write(os.path.join(folder, "failure"), [message, _shown(program), 1])
        sys.exit(1)
    try:
        runpy.run_path(program, run_name="__main__")
    except Exception as error:
        recorder.failed(error)
        sys.exit(1)


_START = os.getcwd()

if __name__ == "__main__":
    main()
