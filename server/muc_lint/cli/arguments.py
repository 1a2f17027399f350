"""The flags. Those that a configuration file can also set are absent unless given."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

from muc_engine.options import BOOSTERS, ORACLES, STRATEGIES
from muc_lint.project.config_keys import BLAMED, KEYS
from muc_lint.render.formats import FORMATS

_HELP_WIDTH = 80  # to ask the terminal, argparse would import shutil on every run
_DESCRIPTION = "Show the few constraints of a model that clash, why, and how to mend them."
_PATHS = (
    "models (.csp, .mzn, XCSP3 .xml, CP-SAT .pb, .pbtxt), projects (.mzp), folders, or -; "
    ".dzn, .json and .mpc files given with one model supply its data"
)
_EPILOG = """\
`muc-lint server` starts the language server.

exit status:
  0  no errors
  1  a conflict, or an error in a model
  2  wrong use or configuration, an unreadable file, or an internal failure"""


def _checked(key: str, convert: Callable[[str], Any]) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        try:
            value = convert(text)
        except ValueError:
            value = text
        try:
            return KEYS[key](value)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parse


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "muc-lint",
        usage="%(prog)s [OPTIONS] PATH...",
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=_HELP_WIDTH),
        allow_abbrev=False,
    )
    parser.add_argument("paths", nargs="*", metavar="PATH", help=_PATHS)
    parser.add_argument("--version", action="store_true", help="show the version and exit")

    add = parser.add_argument_group("input").add_argument
    add("--stdin-filename", metavar="NAME", help="the path that standard input stands for")
    add("-d", "--data", metavar="FILE", action="append", default=[], help="a file of data")
    add(
        "-D",
        "--cmdline-data",
        metavar="TEXT",
        action="append",
        default=[],
        help='data, such as "n = 8"; both may be repeated',
    )
    add(
        "-I",
        "--include-path",
        "--search-dir",
        metavar="DIR",
        action="append",
        default=[],
        help="look for included files here too; may be repeated",
    )
    add(
        "--changed",
        action="store_true",
        help="check the models that read the paths, as a hook does",
    )
    add(
        "--since",
        metavar="REV",
        default=argparse.SUPPRESS,
        help="suspect what changed since this git revision (with --changed: HEAD)",
    )

    add = parser.add_argument_group("CP-SAT in Python").add_argument
    add(
        "--run",
        metavar="SCRIPT",
        help="run a program, with the arguments after --, and check the models that it solves",
    )
    add("--python", metavar="PATH", help="the interpreter (default: the python on the PATH)")

    add = parser.add_argument_group("why not?").add_argument
    add(
        "--solution",
        metavar="FILE",
        help="values that should be a solution, whole or in part, or -",
    )
    add(
        "--assume",
        metavar="EXPR",
        action="append",
        default=[],
        help="a condition that should be possible; may be repeated",
    )

    add = parser.add_argument_group("output").add_argument
    add(
        "--output-format",
        choices=FORMATS,
        default="full",
        metavar="FORMAT",
        help=f"{', '.join(FORMATS)} (default: full)",
    )
    add("--color", choices=("auto", "always", "never"), default="auto", help="(default: auto)")
    add("--explain", action="store_true", help="give the reasoning behind each conflict")
    add("--emit-core", metavar="FILE", help="write the first core as a model of its own")
    add("--nearest", metavar="FILE", help="write the nearest plan, or a solution, as data")
    add("--give-way", metavar="[FILE:]LINE", help="the diagnosis that the nearest plan breaks")

    fixes = parser.add_argument_group("fixes")
    fixes.add_argument(
        "--blame",
        choices=BLAMED,
        default=argparse.SUPPRESS,
        help="what may give way (default: any)",
    )
    fixes.add_argument("--all-fixes", action="store_true", help="show every fix, not just five")
    group = fixes.add_mutually_exclusive_group()
    group.add_argument(
        "--no-fixes",
        dest="fixes",
        action="store_false",
        default=argparse.SUPPRESS,
        help="do not look for fixes",
    )
    group.add_argument("--diff", action="store_true", help="show the best fix as a diff")
    group.add_argument(
        "--apply", type=_checked("max-cores", int), metavar="N", help="write fix number N"
    )

    add = parser.add_argument_group("checking", argument_default=argparse.SUPPRESS).add_argument
    add(
        "--time-limit",
        type=_checked("time-limit", float),
        metavar="SECONDS",
        help="for each file (default: 10)",
    )
    add(
        "--max-cores",
        type=_checked("max-cores", int),
        metavar="N",
        help="(default: 5, or all with --all-cores)",
    )
    add("--all-cores", action="store_true", help="enumerate overlapping cores too")
    add("--smallest", action="store_true", help="find a core of least size")
    add("--strict", action="store_true", help="exit with 1 if a model is undecided or not checked")
    add(
        "--select", type=_checked("select", _words), metavar="CODES", help="report only these codes"
    )
    add(
        "--ignore",
        type=_checked("ignore", _words),
        metavar="CODES",
        help="do not report these codes",
    )
    add(
        "--no-cache",
        dest="cache",
        action="store_false",
        help="neither read nor write cached results",
    )

    add = parser.add_argument_group("engine", argument_default=argparse.SUPPRESS).add_argument
    for name, choices in (("strategy", STRATEGIES), ("booster", BOOSTERS), ("oracle", ORACLES)):
        add(
            f"--{name}",
            choices=choices,
            metavar=name[0].upper(),
            help=f"{choices[0]} (default), {', '.join(choices[1:])}",
        )
    add("--seed", type=_checked("seed", int), metavar="N", help="for local search (default: 0)")
    add(
        "--lstc-iterations",
        type=_checked("lstc-iterations", int),
        metavar="N",
        help="fix LSTC's budget and bonus; the paper uses 10000",
    )

    end = arguments.index("--") if "--" in arguments else len(arguments)
    is_run = any(word.partition("=")[0] == "--run" for word in arguments[:end])
    options = parser.parse_intermixed_args(arguments[:end] if is_run else arguments)
    options.program_arguments = arguments[end + 1 :]
    if is_run:
        others = ("data", "cmdline_data", "changed", "solution", "assume", "diff", "apply")
        for name in (name for name in others if getattr(options, name)):
            parser.error(f"--run cannot be combined with --{name.replace('_', '-')}")
        if options.paths:
            parser.error("the program's own arguments go after --")
    elif options.python:
        parser.error("--python is for --run")
    elif not (options.paths or options.version or options.stdin_filename or options.changed):
        parser.error("give a model, a folder, or - for standard input")
    if "all_cores" in options and "smallest" in options:
        parser.error("--all-cores and --smallest cannot be combined")
    return options
