"""From bare data to a study: inputs, units, lags, duplicates, the default model and the study's file."""
