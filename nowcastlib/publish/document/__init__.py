"""Executed notebooks as one document, which pandoc writes as HTML, PDF and Word."""
