"""The papers' future work: MIDAS, factors, shrinkage, scikit-learn, imputation and the challengers."""
