"""From the paths and flags to the list of models to check, each with its settings."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from muc_grammar.text import limits
from muc_grammar.text.problems import Problem
from muc_grammar.text.source import Source, UnreadableError, read_source
from muc_lint.project import folders
from muc_lint.project.config import CONFIG_NAMES
from muc_lint.project.discovery import Found
from muc_lint.project.file_kinds import (
    DEFINITIONS,
    is_checker_name,
    is_data_name,
    is_project_name,
    is_self_contained,
    is_under,
    is_xcsp3_name,
)
from muc_lint.project.planning import Check, Planner
from muc_lint.settings import Settings
from muc_lint.text.phrases import short_path


class UsageError(Exception):
    pass


class Workload(NamedTuple):
    """`overlays` hold standard input and `-D`, and `problems` are those of the configuration."""

    checks: list[Check]
    overlays: dict[str, str]
    problems: list[Problem]
    notes: list[str]


def plan(options: Namespace) -> Workload:
    _add_parameter_files(options)
    paths, overlays = list(options.paths or ["-"] * bool(options.stdin_filename)), {}
    if "-" in paths:
        source = _standard_input(options.stdin_filename)
        overlays[source.path] = source.text
        paths = [source.path if path == "-" else path for path in paths]
    data = list(options.data)
    if options.cmdline_data:
        texts = (text.rstrip().removesuffix(";") for text in options.cmdline_data if text.strip())
        overlays[DEFINITIONS] = "".join(f"{text};\n" for text in texts)
        data.append(DEFINITIONS)
    solution = options.solution
    if solution == "-":
        if overlays.keys() - {DEFINITIONS}:
            raise UsageError("standard input cannot be both the model and the solution")
        solution = "<stdin>"
        overlays[solution] = _standard_input(solution).text
    for path in filter(_is_stream, filter(None, {*paths, *data, solution} - overlays.keys())):
        with suppress(UnreadableError):  # the worker says why
            overlays[path] = read_source(path).text
    paths = list({os.path.abspath(path): path for path in paths}.values())
    for path in () if options.changed else paths:
        if path.lower().endswith(".py"):
            raise UsageError(f"a Python program is run only when you ask: muc-lint --run {path}")
    checkers = list(filter(is_checker_name, paths))
    notes = [f"{path} is a solution checker, so it is not checked as a model" for path in checkers]
    paths = [path for path in paths if path not in checkers]
    root, flags = os.curdir if options.changed else None, flags_of(options)
    planner = Planner(overlays, flags, root, include_paths=options.include_path)
    if options.changed and data:
        raise UsageError("-d and -D give the data of one model, so they do not go with --changed")
    found = _changed(paths, planner, flags["since"]) if root else _named(paths, planner, data)
    found = [each for one in found for each in planner.discovery.with_each_candidate(one)]
    problems = planner.problems  # without those of the neighbours, which are read next
    notes += _unused_data(paths, found, planner)
    checks = planner.completed(found, solution, tuple(options.assume))
    if (options.solution or options.assume) and any(is_self_contained(f.files[0]) for f in found):
        raise UsageError("--solution and --assume are for MiniZinc models, not for XCSP3 or CP-SAT")
    notes += {f"{c.instance.path} is {c.note}": 0 for c in checks if c.instance.data and c.note}
    return Workload(checks, overlays, problems, notes)


def _add_parameter_files(options: Namespace) -> None:
    """An `.mpc` file holds flags of MiniZinc's as JSON, with paths that start from its folder."""
    given = [path for path in options.paths if path.lower().endswith(".mpc")]
    options.paths = [path for path in options.paths if path not in given]
    for path in () if options.changed else given:
        import json

        try:
            flags = dict(json.loads(read_source(path).text).items())
        except (UnreadableError, ValueError, AttributeError, RecursionError) as error:
            raise UsageError(f"cannot read {path} as a JSON object: {error}") from None
        for names, values in (
            (("m", "model"), options.paths),
            (("d", "data"), options.data),
            (("D", "cmdline-data"), options.cmdline_data),
            (("I", "search-dir"), options.include_path),
        ):
            for key in [key for key in flags if key.lstrip("-") in names]:
                for value in flags[key] if isinstance(flags[key], list) else [flags[key]]:
                    if not isinstance(value, str):
                        raise UsageError(f"{path}: `{key}` must be a string, or a list of them")
                    place = os.path.normpath(os.path.join(os.path.dirname(path), value))
                    values.append(value if "D" in names else place)
    if given and not (options.paths or options.changed or options.stdin_filename):
        raise UsageError(f"{given[0]} names no model, so give one with it")


def _unused_data(paths: list[str], found: list[Found], planner: Planner) -> list[str]:
    """A slip in a data file can make it fit no model, which must not pass in silence."""
    used = set(map(os.path.abspath, {p for each in found for p in (*each.files, *each.candidates)}))
    misfits = {os.path.abspath(p): why for p, (_, why) in planner.discovery.misfits.items()}
    unknown = [p for p in paths if p.lower().endswith(".dzn") and os.path.exists(p)]
    notes = [
        f"{short_path(path)} is not checked: "
        + (f"it does not fit {misfits[path]}" if path in misfits else "no model is known to use it")
        for path in sorted({*misfits, *map(os.path.abspath, unknown)} - used)
        if any(is_under(path, asked) for asked in paths)
    ]
    rest = f"{len(notes) - 5:,} more data files fit no model"
    return notes if len(notes) <= 6 else [*notes[:5], rest]


def _is_stream(path: str) -> bool:
    """Such a file can be read only once, or only by this process."""
    is_special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return is_special or (path.startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/")))


def flags_of(options: Namespace) -> dict[str, Any]:
    flags = {name: value for name, value in vars(options).items() if name in Settings._fields}
    flags["explain"] = options.explain or options.output_format == "html"
    flags["export"] = options.emit_core is not None
    if options.output_format == "summary":
        flags.setdefault("blame", "data")  # its reader can change nothing else
    flags["nearest"] = options.nearest is not None
    if options.give_way:
        path, _, line = options.give_way.rpartition(":")
        if not line.isdecimal():
            raise UsageError("--give-way takes a line, such as 12 or rules.mzn:12")
        flags["give_way"] = path, int(line)
    if options.diff or options.apply:
        flags["fixes"] = True
    if options.changed:
        flags.setdefault("since", "HEAD")
    if "all_cores" in flags:
        flags.setdefault("max_cores", sys.maxsize)
    return flags


def _standard_input(name: str | None) -> Source:
    data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
    try:
        source = Source.decode(name or "<stdin>", data)
    except UnreadableError as error:
        raise UsageError(f"cannot read standard input: {error}") from None
    is_xml = name is None and source.text.lstrip().startswith(("<?xml", "<instance"))
    return Source("<stdin>.xml", source.text) if is_xml else source


def _named(paths: list[str], planner: Planner, flagged: Sequence[str] = ()) -> list[Found]:
    discovery = planner.discovery
    data = [*filter(is_data_name, paths), *flagged]
    others = [path for path in paths if not is_data_name(path)]
    if data and len(others) == 1 and not (os.path.isdir(others[0]) or is_project_name(others[0])):
        if is_self_contained(others[0]):
            raise UsageError("an XCSP3 instance or a CP-SAT model takes no data files")
        return discovery.with_data(others[0], data)
    if flagged:
        raise UsageError("-d and -D give the data of one model, so name just one")
    models, found = list[str](), list[Found]()
    for path in others:
        if os.path.isdir(path):
            models += discovery.folders.models_in(path)
        elif is_project_name(path):
            found += planner.of_project(path)
        else:
            models.append(path)
    found += [each for model in discovery.without_parts(models) for each in discovery.found(model)]
    for path, readers in planner.readers(data, os.curdir).items() if data else ():
        if not readers:
            raise UsageError(
                f"no model is known to use {path}: give it with just one model, "
                "or name it in a `% muc-lint: data=` comment or in the configuration"
            )
        found += readers
    return found


def _changed(paths: list[str], planner: Planner, since: str) -> list[Found]:
    """No file is taken for another's data here: files that change together need not be related."""
    from muc_lint.project.git import hidden_changes

    found: list[Found] = []
    hidden = list(hidden_changes(since))
    if not (paths or hidden):
        return []
    for path, readers in planner.readers([*paths, *hidden], os.curdir).items():
        config = planner.configs.for_file(path)
        if os.path.basename(path) in CONFIG_NAMES:
            folder = os.path.dirname(path) or os.curdir
            if config.folder == os.path.abspath(folder):
                found += _named([folder], planner)
        elif readers or is_data_name(path) or path in hidden or path.lower().endswith(".py"):
            found += readers
        elif not (config.excludes(path) or (is_xcsp3_name(path) and not folders.is_xcsp3(path))):
            found += _named([path], planner)
    return found
