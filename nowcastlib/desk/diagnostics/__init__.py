"""Outliers and their repair, checks of the series and of the nowcast, and their wording."""
