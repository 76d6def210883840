"""Running notebooks, and turning what they show into figures, tables, a ledger and reports."""
