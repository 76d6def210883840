# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Each method in the other's country
#
# [Assunção and Fernandes](../references.bib#assuncao) conclude that their method is straightforward to
# replicate in other countries. We hold both papers' data, so we run each method in the other's country on
# the same five days, and ask what its parts are worth in both. We wrote the specification down before we
# computed any of its errors, and have not changed it since. We did already know both countries' data, and
# each method's errors at home.
#
# - **The Portuguese method in the US** has six equations for year-on-year growth. All include past growth,
#   the level of sentiment and industrial production. They add each one, or each pair, of retail sales,
#   payrolls and services. As in the paper, production gets the fill for noisy series.
# - **The US method in Portugal** is one equation for quarter-on-quarter growth, with one lag, on the mean
#   monthly change of production, car sales and economic sentiment. Car sales take the place of retail
#   sales, and are seasonally adjusted from earlier years. We have no counterpart of payrolls.
# - **The parts** are added in the paper's order: the trend fill in place of the last published month, the
#   median in place of the average single equation, and then the last-error correction.
# - **The score** is the mean absolute error (MAE) of quarter-on-quarter growth, averaged over the five
#   days. Each country's test runs from its own paper's first nowcast to 2019Q4. The US is also scored to
#   2025Q4. Each gain gets a Diebold-Mariano test on that absolute error, with a horizon of two quarters.
