"""The models of OR-Tools CP-SAT, from an exported file or from a recorded Python program."""
