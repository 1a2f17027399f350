"""Limits that keep a mistaken or hostile file from using up the machine. See docs/language.md."""

FILE_BYTES = 64 << 20
NESTING = 500
RECURSION = 2_000
INCLUDE_DEPTH = 50
INTEGER = (1 << 63) - 1
VARIABLES = 1_000_000
CONSTRAINTS = 1_000_000
ELEMENTS = 5_000_000
