"""Lazy constraint generation: large loops are tested in bulk, and ground only where they fail.

A front end gives each such loop as a `Template`. This package imports numpy, so a small model
never imports it.
"""
