"""Cheap, incomplete reasoning. It refutes what search is slow on, and a person can follow it."""
