"""The entry point. It imports nothing until it can catch Ctrl-C, and then only what a run needs."""

import os
import sys
from time import monotonic, process_time


def run() -> None:
    try:
        from muc_engine.recursion import deep_recursion
        from muc_lint.cli.display import set_up_streams
        from muc_lint.workers.resources import collect_garbage_rarely

        collect_garbage_rarely()
        set_up_streams()
        with deep_recursion():
            status = main(sys.argv[1:], monotonic() - process_time())
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr, flush=True)
        status = 130
    except BrokenPipeError:
        status = 2
    except Exception as error:
        status = _refuse(f"muc-lint failed ({type(error).__name__}: {error})")
    # Freeing a large model object by object would only cost time.
    os._exit(status)


def main(words: list[str], started: float | None = None) -> int:
    if words[:1] == ["server"]:
        return _serve(words[1:])
    from muc_lint.cli import arguments

    options = arguments.parse(words)
    if options.version:
        from muc_engine.search import is_compiled
        from muc_lint.version import __version__

        print(f"muc-lint {__version__} (kernels: {'compiled' if is_compiled() else 'interpreted'})")
        return 0
    from muc_lint.cli.jobs import UsageError
    from muc_lint.cli.running import check

    try:
        return check(options, started)
    except UsageError as error:
        return _refuse(str(error))


def _serve(words: list[str]) -> int:
    """Editors add flags of their own, such as --stdio and --clientProcessId."""
    if {"-h", "--help"} & set(words):
        print("usage: muc-lint server [--stdio]\n")
        print("Run the language server on standard input and output.")
        return 0
    if unknown := [w for w in words if w != "--stdio" and not w.startswith("--clientProcessId")]:
        return _refuse(
            f"`muc-lint server` does not take {unknown[0]}; for a folder, write ./server"
        )
    from muc_lint.lsp.server import serve

    return serve()


def _refuse(message: str) -> int:
    from muc_lint.cli.display import tell

    tell(f"error: {message}")
    return 2
