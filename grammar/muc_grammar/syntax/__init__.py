"""Text to syntax trees, one item at a time. Parsing never fails: it returns errors."""
