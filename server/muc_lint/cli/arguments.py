"""The flags. Those that a configuration file can also set are absent unless given."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from muc_engine.options import BOOSTERS, ORACLES, STRATEGIES
from muc_lint.project.config_keys import BLAMED, KEYS
from muc_lint.render.formats import FORMATS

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
        value: object = text
        with suppress(ValueError):
            value = convert(text)
        try:
            return KEYS[key](value)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parse


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


class _Group:
    """Adds flags of the usual kinds under a heading. `names` are a flag's spellings."""

    def __init__(self, parser: argparse.ArgumentParser, title: str, **options: Any) -> None:
        self.group = parser.add_argument_group(title, **options)

    def switch(self, name: str, about: str, **options: Any) -> None:
        action = "store_false" if name.startswith("--no-") else "store_true"
        self.group.add_argument(name, action=action, help=about, **options)

    def value(self, names: str, placeholder: str, about: str, **options: Any) -> None:
        self.group.add_argument(*names.split(), metavar=placeholder, help=about, **options)

    def values(self, names: str, placeholder: str, about: str) -> None:
        self.value(names, placeholder, f"{about}; may be repeated", action="append", default=[])

    def setting(
        self, key: str, convert: Callable[[str], Any], placeholder: str, about: str
    ) -> None:
        """It is checked as the configuration's key of that name is."""
        self.value(f"--{key}", placeholder, about, type=_checked(key, convert))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "muc-lint",
        usage="%(prog)s [OPTIONS] PATH...",
        description=_DESCRIPTION,
        epilog=_EPILOG,
        # To ask the terminal for its width, argparse would import shutil on every run.
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=80),
        allow_abbrev=False,
    )
    parser.add_argument("paths", nargs="*", metavar="PATH", help=_PATHS)
    parser.add_argument("--version", action="store_true", help="show the version and exit")

    add = _Group(parser, "input")
    add.value("--stdin-filename", "NAME", "the path that standard input stands for")
    add.values("-d --data", "FILE", "a file of data")
    add.values("-D --cmdline-data", "TEXT", 'data, such as "n = 8"')
    add.values("-I --include-path --search-dir", "DIR", "look for included files here too")
    add.switch("--changed", "check the models that read the paths, as a hook does")
    about = "suspect what changed since this git revision (with --changed: HEAD)"
    add.value("--since", "REV", about, default=argparse.SUPPRESS)

    add = _Group(parser, "CP-SAT in Python")
    add.value("--run", "SCRIPT", "run a program, with the arguments after --, and check its models")
    add.value("--python", "PATH", "the interpreter (default: the python on the PATH)")

    add = _Group(parser, "why not?")
    add.value("--solution", "FILE", "values that should be a solution, whole or in part, or -")
    add.values("--assume", "EXPR", "a condition that should be possible")

    add = _Group(parser, "output")
    about = f"{', '.join(FORMATS)} (default: full)"
    add.value("--output-format", "FORMAT", about, choices=FORMATS, default="full")
    colours = ("auto", "always", "never")
    add.value("--color", "WHEN", "auto (default), always, never", choices=colours, default="auto")
    add.switch("--explain", "give the reasoning behind each conflict")
    add.value("--emit-core", "FILE", "write the first core as a model of its own")
    add.value("--nearest", "FILE", "write the nearest plan, or a solution, as data")
    add.value("--give-way", "[FILE:]LINE", "the diagnosis that the nearest plan breaks")

    add = _Group(parser, "fixes")
    about = f"what may give way: {', '.join(BLAMED)} (default: any)"
    add.value("--blame", "PART", about, choices=BLAMED, default=argparse.SUPPRESS)
    add.switch("--all-fixes", "show every fix, not just five")
    add.switch("--no-fixes", "do not look for fixes", dest="fixes", default=argparse.SUPPRESS)
    add.switch("--diff", "show the best fix as a diff")
    add.value("--apply", "N", "write fix number N", type=_checked("max-cores", int))

    add = _Group(parser, "checking", argument_default=argparse.SUPPRESS)
    add.setting("time-limit", float, "SECONDS", "for each model and data set (default: 10)")
    add.setting("max-cores", int, "N", "(default: 5, or all with --all-cores)")
    add.switch("--all-cores", "enumerate overlapping cores too")
    add.switch("--smallest", "find a core of least size")
    add.switch("--strict", "exit with 1 if a model is undecided or not checked")
    add.setting("select", _words, "CODES", "report only these codes")
    add.setting("ignore", _words, "CODES", "do not report these codes")
    add.switch("--no-cache", "neither read nor write cached results", dest="cache")

    add = _Group(parser, "engine", argument_default=argparse.SUPPRESS)
    for name, choices in (("strategy", STRATEGIES), ("booster", BOOSTERS), ("oracle", ORACLES)):
        about = f"{choices[0]} (default), {', '.join(choices[1:])}"
        add.value(f"--{name}", name[0].upper(), about, choices=choices)
    add.setting("seed", int, "N", "for local search (default: 0)")
    add.setting("lstc-iterations", int, "N", "fix LSTC's budget and bonus; the paper uses 10000")
    return parser


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = _parser()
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
    if ("fixes" in options) + options.diff + bool(options.apply) > 1:
        parser.error("only one of --no-fixes, --diff and --apply can be given")
    if "all_cores" in options and "smallest" in options:
        parser.error("--all-cores and --smallest cannot be combined")
    return options
