"""muc-lint: the analysis, the command line and the language server.

The command line is the public interface. No Python name in this package is.
"""

__all__ = ["__version__"]
__version__ = "0.1.0"
