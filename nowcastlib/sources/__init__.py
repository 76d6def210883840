"""Files and agencies to series."""
