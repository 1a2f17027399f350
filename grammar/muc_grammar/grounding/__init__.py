"""Evaluates a checked program into ground constraints, keeping where each came from."""
