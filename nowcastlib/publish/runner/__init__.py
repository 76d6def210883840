"""Executing notebooks, and putting their outputs in place."""
