# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["supplement"]
# # Each paper against its own numbers
#
# A published table says many things twice, so it can be checked with no data at all. Such a check finds
# slips of the pen, which nearly every long table has. It matters here because a replication should not
# chase a number that was never computed, and because we lean on the published tables wherever we lack the
# authors' data.

# %%
import numpy as np
import pandas as pd

from nowcastlib.publish.ledger.consistency import check_print

# %% [markdown]
# ## What must agree
#
# In a regression on $n$ quarters with a constant and $k$ slopes, the F statistic fixes the share of the
# variance that is left unexplained,
#
# $$1 - R^2 = \left(1 + \frac{k F}{n - k - 1}\right)^{-1},$$
#
# and with it the adjusted $R^2$. Equations that explain the same variable share its total sum of squares,
# so their residual errors follow too. A coefficient over its standard error fixes its stars. Where one
# equation is another plus a single term, that term's $t$ statistic follows from the gain in fit,
#
# $$t^2 = (n - k - 1) \frac{R^2_{\text{with}} - R^2_{\text{without}}}{1 - R^2_{\text{with}}}.$$
#
# In a table of errors, the RMSE is the root of the MSE, and the MAE lies between the size of the bias and
# the RMSE. Last, the numbers that [Coverdale](../references.bib#coverdale) and
# [Assunção and Fernandes](../references.bib#assuncao) quote in their prose should follow from their tables.

# %%
# A number's place is its exhibit, row and column. Each number in the prose is paired
# with a formula, and with the places of that formula's arguments.
bridge = ("table_1", "bridge_ar1", "rmse")
naive = ("table_1", "naive_ar1", "rmse")
no_ar = ("table_1", "bridge_no_ar", "rmse")

gain = (lambda a, b: 100 * (1 - a / b), [bridge, naive])
rise = (lambda a, b: 100 * (a / b - 1), [no_ar, bridge])
annual = (lambda g: 100 * np.expm1(4 * g / 100), [("case_2020", "2020Q2", "realised")])
us_text = {
    ("text", "bridge_vs_naive", "rmse_gain_pct"): gain,
    ("text", "no_ar_vs_ar1", "rmse_rise_pct"): rise,
    ("case_2020", "2020Q2", "annualised"): annual,
}
for score in ("rmse", "mae", "bias"):
    in_the_table = ("table_1", "bridge_ar1", score)
    us_text["figure_2", "bridge_ar1", score] = (float, [in_the_table])

# %%
gains = {
    "day_0_to_60": ("table_a2", 0, 60),
    "day_0_to_60_corrected": ("table_a3", 0, 60),
    "day_60_to_100_corrected": ("table_a3", 60, 100),
}
pt_text = {}
for name, (table, *days) in gains.items():
    places = [(table, f"day_{day}", "mae") for day in days]
    pt_text["text", name, "mae_gain"] = (np.subtract, places)

# %% [markdown]
# We allow for rounding: a published number stands for every value that rounds to it, and a check fails only
# if no such values agree.

# %%
checks = {"us": check_print("us", us_text), "pt": check_print("pt", pt_text)}
checks = pd.concat(checks, names=["paper"]).reset_index("paper").reset_index(drop=True)
doubtful = checks[~checks["agrees"]]

# %% tags=["plumbing"]
import nowcastlib as nc

show = nc.Exhibits()
papers = {"us": "Coverdale", "pt": "Assunção and Fernandes"}
counts = checks.groupby(["paper", "check"], sort=False)["agrees"].agg(Made="size", Passed="sum")
readable = counts.rename(index=papers).rename_axis(["Paper", "Check"])
show.table("audit_print_checks", "The checks of each paper's numbers.", counts, shown=readable)
show.numbers("audit_print_all_checks", checks)
places = doubtful.groupby(["paper", "exhibit", "row", "column"], sort=False)
show.say(
    f"The two papers pass {checks['agrees'].sum()} of {len(checks)} checks. The rest point at "
    f"{places.ngroups} places, since one slip can upset several checks."
)

# %% [markdown]
# ## What does not agree
#
# For each such place, we set what is published beside what the other numbers imply.

# %% tags=["plumbing"]
words = {"table_a1": "Table A1", "table_a5": "Table A5", "case_2020": "Section 9", "f": "F statistic"}
words |= {"eurocoin": "Euro-coin", "annualised": "annual rate"}


def finding(paper, exhibit, row, column, failed):
    """A doubtful place in words: what is published there, and what all the failed checks imply."""
    first, middle = failed.iloc[0], (failed["low"].max() + failed["high"].min()) / 2
    printed, implied = first["printed"], f"{middle:.1f}"
    if first["check"].startswith("Stars"):
        stars = show.printed(paper, exhibit).loc[(row, column), "stars"]
        printed, implied = f"{printed}, {stars or 'no stars'}", f"p = {middle:.3f}"
    elif "added term" in first["check"]:
        printed, implied = f"t = {first[['stated_low', 'stated_high']].mean():.1f}", f"t = {implied}"
    place = ", ".join(words.get(key, key.replace("model_", "Model ")) for key in (exhibit, column, row))
    return papers[paper], place, printed, implied


findings = [finding(*place, failed) for place, failed in places]
findings = pd.DataFrame(findings, columns=["Paper", "Place", "Printed", "The rest implies"])
show.table(
    "audit_print_findings",
    "Published numbers that the rest of their paper does not bear out.",
    findings,
    shown=findings.rename(columns={"Printed": "Published"}),
    note="The last column is the middle of the range that rounding allows.",
)

# %% [markdown]
# [These few places](#audit_print_findings) look like small slips, and no conclusion of either paper rests
# on one.
#
# - Coverdale's annual rate for the second quarter of 2020 does not follow from the quarterly fall given
#   beside it. It matches earlier official releases of that quarter, so the two figures probably come from
#   different vintages.
# - The constant of Model 2 in Table A1 is significant, and seems to have lost its stars.
# - Euro-coin is the only difference between Models 1 and 6, and it adds far less to the fit than its
#   published coefficient and standard error suggest. One of those two is probably misprinted. The table
#   cannot tell us which, and the term is significant at about the 5% level either way.
# - In two equations of Table A5, the adjusted $R^2$ and the residual error agree with each other and not with
#   the F statistic. In each, a change of one digit would reconcile them. Both equations are highly
#   significant on either value.
#
# The ledger keeps all these numbers as published. A check of this kind cannot see a slip in a number that
# nothing else pins down, which is true of most coefficients. That includes the two t statistics behind
# [our bound on past growth](../portugal/2_equations.ipynb#pt_gdp_bound), both of which would have to be wrong
# to overturn it.
