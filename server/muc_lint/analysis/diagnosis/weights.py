"""Fitted to real mistakes by `benchmarks/mistakes.py --fit`, which writes this file."""

# The least chance at which a first suspect is called likely.
LIKELY = 0.75
WEIGHTS = {
    "below_zero": -1.08,
    "best_fix": 1.34,
    "binary": -0.31,
    "change": -0.03,
    "computed_index": 0.81,
    "constraint": 0.12,
    "corrected": 1.33,
    "defining": 0.48,
    "definition": 0.3,
    "derived": 1.38,
    "equation": -0.2,
    "global": -0.67,
    "item": -0.3,
    "lacks_zero": 0.27,
    "later": 0.36,
    "length": 0.66,
    "lint": 1.27,
    "objective": 0.77,
    "once": -0.28,
    "optional": 0.21,
    "picked_by_data": -1.41,
    "place": -0.06,
    "range": 0.81,
    "share": -0.21,
    "undecided": -0.55,
    "undefined": -0.35,
    "value": -0.96,
}
