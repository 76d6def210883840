"""The anatomy of a file: from bytes to cells, and from cells to dated columns."""
