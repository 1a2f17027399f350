"""Reads XCSP3, the XML format of the solver competitions and of PyCSP3."""
