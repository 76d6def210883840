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
# # Can the papers be beaten?
#
# Both papers name MIDAS and factor models as future work. We run them, with some simpler rivals, on the
# same calendars and through the same backtest. `docs/methods.md` describes each.
#
# Every penalty, lag shape, weight and outlier rule uses only what was published by its origin. The
# factor model is refitted once a year and smoothed in between, to save time. **The design itself had
# hindsight**: we knew 2020 when we chose to average levels first, to add services and to screen
# outliers, and we settled the combination after seeing the trials in the last table.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ and portugal/ files replace the shipped ones
outliers = 4.0  # estimation skips a quarter this many interquartile ranges from the past median
combine = "inverse_mse"  # weights from the last 20 errors; or "mean", or "median"

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots

us, portugal = nc.load_study("us", data_dir), nc.load_study("portugal", data_dir)
complete = nc.load_study("us", data_dir, changes={"series.gdp.lag": 31})  # on day 120 all is out but GDP
show = nc.Exhibits(portugal)
show.inputs(us.files.checksums)

us_terms = {name: us.regressor(name) for name in [*us.variables(), "services"]}
monthly = [name for name in portugal.variables() if not portugal.used[name].predictors]
pt_terms = {name: portugal.regressor(name) for name in monthly}
settings = {"outliers": outliers, "combine": combine}


def us_run(model, day=120):
    return nc.backtest(model, (complete if day == 120 else us).releases, "2012Q1", end="2025Q4", day=day)


def pt_run(model, day=100):
    return nc.backtest(model, portugal.releases, "2002Q1", end="2019Q4", day=day, skip_missing=True)


# %% [markdown]
# ## The scoreboard
#
# The US models are scored against today's GDP (`latest`) and against the first release (`advance`), with
# and without 2020. Day 120 stands for complete quarters, as in the paper. Portugal has one truth and
# one sample, 2002 to 2019.

# %%
us_field = {"paper": us.model("paper"), **nc.challengers(us_terms, **settings)}
pt_field = {"paper": portugal.ensemble(), **nc.challengers(pt_terms, **settings)}
truths = {"latest": us.growth, "advance": nc.from_annual_rate(us.series["advance"])}
published = {120: "gdpnow", 60: "spf"}  # the survey takes part only if a --data folder supplies it

boards = {}
for day in (0, 30, 60, 90, 120):
    nowcasts = pd.DataFrame({name: us_run(model, day).results["nowcast"] for name, model in us_field.items()})
    if published.get(day) in us.series:
        nowcasts[published[day]] = nc.from_annual_rate(us.series[published[day]])
    for sample, rows in {"all": nowcasts, "ex_2020": nowcasts[nowcasts.index.year != 2020]}.items():
        for truth, actual in truths.items():
            boards["us", day, sample, truth] = nc.scoreboard(rows, actual, against="paper")
for day in (0, 30, 60, 90, 100):
    nowcasts = pd.DataFrame({name: pt_run(model, day).results["nowcast"] for name, model in pt_field.items()})
    boards["portugal", day, "all", "latest"] = nc.scoreboard(nowcasts, portugal.growth, against="paper")

board = pd.concat(boards, names=["study", "day", "sample", "truth"]).reset_index()
board = board[["study", "model", "day", "sample", "truth", "n", "rmse", "mae", "dm_p_value"]]
board["stand_ins"] = board["study"].map({"us": "", "portugal": " ".join(portugal.stand_ins)})
show.numbers("scoreboard", board)

# %%
columns = {
    f"{truth}, {sample}": boards["us", 120, sample, truth]["rmse"]
    for truth in truths
    for sample in ("all", "ex_2020")
}
us_table = pd.DataFrame(columns | {"DM p": boards["us", 120, "all", "latest"]["dm_p_value"]})
show.table(
    "audit_us_challengers",
    "US RMSE on complete quarters, 2012 to 2025, by truth and sample.",
    us_table,
    note="The test is against the paper's model, on all quarters and the latest truth. The challengers "
    "also see real services consumption. This is no even contest with GDPNow: our models have revised "
    "data, and its record was made in real time. The real-time notebook holds the even one.",
)
pt_table = boards["portugal", 100, "all", "latest"]
note = (
    "The paper's row is our replication of its median with correction. The challengers leave out the "
    "trade volumes."
)
show.table("audit_pt_challengers", "Portugal on day 100, 2002 to 2019.", pt_table, note, portugal.variables())

# %%
_, axes = plt.subplots(1, 2, figsize=(7, 4.2))
views = {"US, without 2020": ("us", "ex_2020"), "Portugal": ("portugal", "all")}
drawn = {}
for ax, (title, (name, sample)) in zip(axes, views.items(), strict=True):
    rows = board[(board.study == name) & (board["sample"] == sample) & (board.truth == "latest")]
    drawn[name] = rows.pivot(index="day", columns="model", values="rmse")[
        ["paper", "combination", "ridge", "factor", "mean"]
    ]
    drawn[name].plot(ax=ax, title=title, style=["-o", "--s", "-.^", ":v", "-"], markersize=4, legend=False)
    ax.set(xlabel="Day of the quarter", ylabel="RMSE, points", xticks=drawn[name].index)
plots.legend_above(ax)
show.figure(
    "audit_challengers",
    "The paper's model and four challengers, by day.",
    ax,
    pd.concat(drawn, names=["study"]),
    note="figures/scoreboard.csv has every model, day, sample and truth.",
    uses=portugal.variables(),
)

# %% [markdown]
# ## Against our aims
#
# We set the aims before building the challengers. The Portuguese one is the paper's best printed MAE.

# %%
best_printed = show.printed("pt", "table_a3").loc[("day_100", "mae"), "printed"]
aims = pd.DataFrame(
    {
        "US RMSE": [0.50, *us_table.loc[["combination", "paper"], "latest, all"]],
        "US RMSE without 2020": [0.42, *us_table.loc[["combination", "paper"], "latest, ex_2020"]],
        "Portugal MAE, day 100": [best_printed, *pt_table.loc[["combination", "paper"], "mae"]],
    },
    index=["aim", "combination", "paper's model"],
).T
aims["met"] = (aims["combination"] < aims["aim"]).map({True: "yes", False: "no"})
show.table("audit_aims", "The combination against our aims.", aims, uses=portugal.variables())
ours, theirs = aims["combination"], aims["paper's model"]
show.say(
    f"A combination of challengers, designed with hindsight, has a US RMSE of {ours.iloc[0]:.3f} against "
    f"the paper's {theirs.iloc[0]:.3f} (DM p = {us_table.loc['combination', 'DM p']:.2f}). For Portugal "
    f"its MAE is {ours.iloc[2]:.3f}, against {theirs.iloc[2]:.3f} for our replication and "
    f"{best_printed:.2f} in print.",
    "verdict",
)

# %% [markdown]
# ## All that we tried
#
# The first design was the plain mean, with every survey as a change. It did badly for Portugal, where the
# level of sentiment says most, so we kept the levels too. We then tried a lag of growth, and two other
# ways to combine. We kept weights by past accuracy, and no lag. The last rows are checks made afterwards.

# %%
designs = {"mean, surveys as changes (first)": {"combine": "mean", "keep_levels": False}}
designs["the same, no outlier rule"] = {"combine": "mean", "keep_levels": False, "outliers": None}
for lags in (0, 1):
    for how in ("mean", "median", "inverse_mse"):
        designs[f"{how}, {lags} lags"] = {"combine": how, "ar_order": lags}
pairs = {
    name: [nc.challengers(terms, **settings | design)["combination"] for terms in (us_terms, pt_terms)]
    for name, design in designs.items()
}
pairs["with the paper's model as a member"] = [
    replace(field["combination"], members={**field["combination"].members, "paper": field["paper"]})
    for field in (us_field, pt_field)
]
pairs["without services"] = [
    nc.challengers({name: us_terms[name] for name in us.variables()}, **settings)["combination"],
    None,
]

tried = {}
for name, (us_model, pt_model) in pairs.items():
    squares = us_run(us_model).errors ** 2
    tried[name] = {
        "US RMSE": squares.mean() ** 0.5,
        "US RMSE without 2020": squares[squares.index.year != 2020].mean() ** 0.5,
        "Portugal MAE": pt_run(pt_model).metrics.mae if pt_model else float("nan"),
    }
show.table("audit_tried", "Every combination tried.", pd.DataFrame(tried).T, uses=portugal.variables())

# %% [markdown]
# ## References
#
# Ghysels, E., Santa-Clara, P. and Valkanov, R. (2004). *The MIDAS Touch: Mixed Data Sampling
# Regression Models*.
#
# Mariano, R. S. and Murasawa, Y. (2003). A new coincident index of business cycles based on monthly and
# quarterly series. *Journal of Applied Econometrics* 18(4).
