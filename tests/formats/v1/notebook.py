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
# # This quarter's nowcast
#
# How fast is the economy growing in the quarter that has no official figure yet? Each indicator's
# missing months are filled from its trend, several bridge equations turn the indicators into growth,
# and their answers are combined. The study file says which series and which equations.
#
# `nowcast report` runs this notebook, and what it passes to `show` becomes the report. As shipped,
# it is the worked example: the United States, beside the advance estimate that came out later.

# %% tags=["parameters"]
study_file = "example"  # a study file, or a shipped study: example, us or portugal
data_dir = ""  # a folder whose files replace the study's own
as_of = ""  # replay this day, such as "2026-02-20"
quarter = ""  # by default, the first without a published target
previous = ""  # an earlier report's folder, to explain the change since
exclude = []  # quarters to leave out of estimation, such as ["2020Q1:2021Q4"]
coverage = 0.8  # the share of past errors that the bands hold
inferred = []  # what nowcast report inferred from bare files, to state in the report

# %%
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots

study = nc.load_study(study_file, data_dir)
study = study.vary(exclude=[*study.spec.estimation.exclude, *exclude])
show = nc.Exhibits(study)
used, left_out = study.variables(), study.spec.estimation.exclude

known = study.releases.today(as_of, quarter)
model = study.ensemble()
result = nc.outlook(model, known, coverage, left_out)

# %% [markdown]
# ## The nowcast
#
# The bands come from the method's own past errors, made with the same months missing as now.

# %%
names = {"qoq": "On the quarter", "annualised": "Annualised", "yoy": "On the year"}
verb = "grow" if result.nowcast >= 0 else "shrink"
show.say(
    f"{study.label(known.target)} is set to {verb} by {abs(result.nowcast):.2f}% in {result.quarter}, on the "
    f"quarter before{f', from what was published by {as_of}' if as_of else ''}.",
    "lead",
)
show.tiles(
    (
        names[name],
        f"{rate.nowcast:+z.2f}%",
        "no band" if pd.isna(rate.lower) else f"{rate.lower:+z.2f} to {rate.upper:+z.2f}",
    )
    for name, rate in result.rates.iterrows()
)
show.say(
    f"The bands held {coverage:.0%} of the {result.errors_used} past errors at this stage of the quarter."
    if result.rates["lower"].notna().all()
    else f"There are {result.errors_used} past errors, too few for a band."
)

# %%
if study.spec.compare_with in study.series:
    other = study.series[study.spec.compare_with].get(result.quarter)
    if pd.notna(other):
        ours = result.rates.loc["annualised"]
        show.say(
            f"For comparison only, {study.label(study.spec.compare_with)}: {other:+.2f}% annualised, "
            f"against our {ours.nowcast:+.2f}%. That is "
            f"{'inside' if ours.lower <= other <= ours.upper else 'outside'} the band."
        )

# %% [markdown]
# A nowcast is worth having only if it beats methods that ignore the indicators. The pandemic's
# errors dwarf all others, so the record is also scored without them.

# %%
record = result.record
methods = {"nowcast": "This method", "naive": "Naive AR(1)", "theta": "Theta"}
calm = record[~record.index.year.isin([2020, 2021])]
samples = {"all quarters": record} | ({"without 2020-21": calm} if len(calm) < len(record) else {})
boards = {
    name: nc.scoreboard(rows[list(methods)], rows["actual"], "nowcast")
    for name, rows in samples.items()
    if len(rows) >= 8
}
for sample, board in boards.items():
    own, rivals = board.loc["nowcast"], board.drop("nowcast").rename(methods)
    unbeaten = rivals.index[rivals["rmse"] <= own["rmse"]]
    outcome = f"does not beat {' or '.join(unbeaten)}" if len(unbeaten) else "beats both benchmarks"
    chance = "" if len(unbeaten) or (rivals["dm_p_value"] < 0.05).all() else " The lead could be chance."
    errors = " and ".join(f"{rmse:.2f} for {name}" for name, rmse in rivals["rmse"].items())
    text = (
        f"Track record, {sample}: the method {outcome}. Its RMSE is {own['rmse']:.2f} points, against "
        f"{errors}."
    )
    show.say(text + chance, "warning" if len(unbeaten) else "text")
if not boards:
    show.say("The history is too short to tell whether the method beats a naive forecast.", "warning")

# %%
labels = {name: spec.label or name for name, spec in study.spec.models.items()}
labels |= {f"{name}_corrected": f"{label}, corrected" for name, label in labels.items()}
for warning in nc.data_warnings(study, known):
    show.say(warning, "warning")
for name, reason in result.left_out.items():
    show.say(f"The equation {labels[name]} gives no nowcast: {reason}.", "warning")

# %% [markdown]
# ## What has changed
#
# Given an earlier report, the change since then is split by altering one thing at a time.

# %%
news = nc.explain_change(model, known, nc.read_nowcast(previous)) if previous else None
if news:
    show.heading("What has changed")
    show.say(news.headline())
    parts = news.parts.rename(lambda name: name.replace("re_", "re-").replace("_", " ").capitalize())
    ax = plots.bars(parts, "Change in the nowcast, points")
    note = "Re-estimation includes any change to the study itself."
    show.figure(
        "nowcast_change", "The change since the previous report.", ax, parts.rename("points"), note, used
    )
if news and len(news.releases):
    by_series = news.releases.rename(study.label).to_frame("Points")
    show.table("nowcast_releases", "The effect of each series' new releases.", by_series, uses=used)

# %% [markdown]
# ## What is known so far

# %%
show.heading("What is known so far")
indicators = [name for name in used if known[name].count()]
edge = nc.ragged_edge(nc.align(known.history, "mean", **{name: known[name] for name in indicators}))
months = pd.period_range(end=result.quarter.asfreq("M", "end"), periods=18, name="month")
published = edge.published.reindex(months, fill_value=False).rename(columns=study.label)
ax = nc.RaggedEdge(published, edge.last_target).plot(months=len(months))
show.figure(
    "nowcast_edge", "The ragged edge.", ax, published, "Grey months at the right are filled in.", used
)

# %% [markdown]
# ## What the equations say
#
# The spread shows how much the answer depends on the choice of equation. An indicator's contribution
# is its coefficient times its distance from its own average, weighted as the equations are.

# %%
show.heading("What the equations say")
members = result.members.rename(labels).rename("nowcast")
ax = plots.bars(members, "Growth on the quarter, %", mark=result.nowcast)
how = study.spec.estimation.combine.replace("inverse_mse", "mean, weighted by past accuracy")
show.figure(
    "nowcast_models", "Each equation's nowcast.", ax, members, f"The dashed line is their {how}.", used
)

parts = result.contributions.rename(study.label)
parts = pd.concat([pd.Series({"Baseline": result.nowcast - parts.sum()}), parts]).rename("points")
show.figure(
    "nowcast_contributions",
    "What the indicators contribute.",
    plots.bars(parts, "Points of growth on the quarter"),
    parts,
    note="The bars add up to the nowcast. The baseline is what the equations give with every indicator at "
    "its average.",
    uses=used,
)

# %% [markdown]
# ## Track record
#
# Each past quarter is nowcast from the quarters before it, with today's ragged edge.

# %%
if boards:
    show.heading("Track record")
    ax = plots.lines(
        record[["nowcast", "actual"]].set_axis(["Nowcast", "Realised"], axis=1), "Growth on the quarter, %"
    )
    note = "These use today's revised data and today's choice of indicators, so real time would be harder."
    show.figure("nowcast_record", "Past nowcasts at this stage of the quarter.", ax, record, note, used)
    scores = pd.concat(boards, names=["sample"]).rename(index=methods)
    note = "The p-value is that of a Diebold-Mariano test against this method."
    shown = scores.set_axis(["n", "RMSE", "MAE", "p"], axis=1)
    show.table(
        "nowcast_scores", "Errors, in points of growth on the quarter.", scores, note, used, shown=shown
    )

# %% [markdown]
# ## Choices

# %%
show.heading("Choices")
choices = [
    (study.label(name), str(known[name].last_valid_index()), spec.transform, spec.lag)
    for name, spec in study.used.items()
    if name in (known.target, *used)
]
notes = [f"Left out of estimation and of the bands: {', '.join(left_out)}."] if left_out else []
if ranges := study.spec.estimation.outliers:
    notes.append(
        f"Estimation skips a quarter more than {ranges:g} interquartile ranges from the median before it."
    )
if as_of:
    notes.append("The replay applies the lags to today's files, so it includes later revisions.")
table = pd.DataFrame(choices, columns=["Series", "Last value", "Transform", "Lag, days"])
show.table("nowcast_choices", "How each series enters.", table, " ".join(notes), used)
if inferred:
    show.say("These choices were inferred from the files. To change one, edit study.toml beside this report.")
for statement in inferred:
    show.say(f"{statement}.", "note")
show.attach("nowcast.json", nc.nowcast_json(study, known, result, as_of, news))
