"""The papers' published numbers and claims, beside ours."""
