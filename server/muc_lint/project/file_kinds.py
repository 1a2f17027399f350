"""What a file is by its name, where it lies, and whether it has changed."""

import os
import stat

# What `-D` gives, in the place of a file.
DEFINITIONS = "<command line>"


def is_model_name(path: str) -> bool:
    return path.lower().endswith((".csp", ".mzn")) and not is_checker_name(path)


def is_checker_name(path: str) -> bool:
    """MiniZinc runs such a file on each solution, whose values it takes as parameters."""
    return path.lower().endswith((".mzc", ".mzc.mzn"))


def is_data_name(path: str) -> bool:
    return path.lower().endswith((".dzn", ".json")) or path == DEFINITIONS


def is_project_name(path: str) -> bool:
    return path.lower().endswith(".mzp")


def is_xcsp3_name(path: str) -> bool:
    return path.lower().endswith((".xml", ".gz", ".xz", ".lzma"))


def is_proto_name(path: str) -> bool:
    return path.lower().endswith((".pb", ".pbtxt", ".pb.txt"))


def is_self_contained(path: str) -> bool:
    """Such a model is not in the language, and has no includes, data or directives."""
    return is_xcsp3_name(path) or is_proto_name(path)


def is_under(path: str, folder: str) -> bool:
    """Whether it is the folder, or lies in it at any depth."""
    inner, outer = (os.path.join(os.path.abspath(each), "") for each in (path, folder))
    return inner.startswith(outer)


def stamp(path: str) -> tuple[float, float, int, int] | None:
    """None unless it is a regular file. A program can put back its mtime, but not its ctime."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    is_file = stat.S_ISREG(status.st_mode)
    return (status.st_mtime, status.st_ctime, status.st_size, status.st_ino) if is_file else None
