"""How to check a model, from defaults, a configuration file and flags."""

from __future__ import annotations

from typing import NamedTuple

from muc_engine.options import Options
from muc_grammar.program.instance import Instance


class Settings(NamedTuple):
    """`select` and `ignore` hold diagnostic codes, and `memory_limit` is in megabytes."""

    time_limit: float = 10.0
    memory_limit: int = 4096
    max_cores: int = 5
    strategy: str = "dichotomy"
    booster: str = "lstc"
    oracle: str = "auto"
    seed: int = 0
    lstc_iterations: int | None = None
    fixes: bool = True
    cache: bool = True
    strict: bool = False
    select: tuple[str, ...] | None = None
    ignore: tuple[str, ...] = ()
    explain: bool = False
    all_cores: bool = False
    smallest: bool = False
    export: bool = False
    all_fixes: bool = False
    nearest: bool = False  # the nearest plan was asked for, so it may take all the time
    give_way: tuple[str, int] | None = None  # the file and line that the nearest plan breaks
    blame: str | None = None  # `data`, `model` or `any`; by default the history decides
    since: str | None = None  # the git revision to compare with
    other_instances: tuple[Instance, ...] = ()  # that read the same files, which a fix must suit

    @property
    def options(self) -> Options:
        options = Options(*(getattr(self, name) for name in Options._fields[:-1]))
        # A way out is worth more than a core that is minimal to the last instance.
        return options._replace(shrinking_share=0.6) if self.fixes else options

    def reports(self, code: str) -> bool:
        return code not in self.ignore and (self.select is None or code in self.select)
