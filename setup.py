"""Compiles the kernels. Without a C compiler the install still succeeds, and they run as Python."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ENGINE = Path("engine")
# Cython's support for buffers is most of a small module's C, so it is compiled once, as this.
SHARED = "muc_engine.search._runtime"
CORES = os.cpu_count() or 1


def extensions() -> list[Extension]:
    kernels = [
        Extension(
            ".".join(pxd.relative_to(ENGINE).with_suffix("").parts),
            [pxd.with_suffix(".py").as_posix()],
        )
        for pxd in sorted(ENGINE.rglob("*.pxd"))
    ]
    translated = cythonize(
        [Extension(SHARED, ["_runtime.c"]), *kernels],
        build_dir="build/cython",
        include_path=["engine"],
        shared_utility_qualified_name=SHARED,
        nthreads=CORES,
        compiler_directives={
            "language_level": 3,
            "annotation_typing": False,
            "infer_types": True,
            "auto_pickle": False,
            "binding": False,
            "boundscheck": False,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,  # the kernels divide only non-negative numbers
        },
    )
    for extension in translated:
        if os.name != "nt":
            is_plain = extension.name == SHARED or "-O0" in os.environ.get("CFLAGS", "").split()
            extension.extra_compile_args = ["-O0" if is_plain else "-O2", "-g0"]
        extension.optional = True  # cythonize does not carry this over
    return translated


class AllOrNone(build_ext):
    """A compiled kernel cannot call an interpreted one."""

    def build_extensions(self) -> None:
        super().build_extensions()
        built = [Path(self.get_ext_fullpath(extension.name)) for extension in self.extensions]
        if not all(path.exists() for path in built):
            for path in built:
                path.unlink(missing_ok=True)


if __name__ == "__main__":  # Cython's worker processes may import this file
    setup(
        ext_modules=extensions(),
        cmdclass={"build_ext": AllOrNone},
        options={"build_ext": {"parallel": CORES}},
    )
