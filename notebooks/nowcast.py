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

# %% [markdown] tags=["plumbing"]
# `nowcast report` runs this notebook on your data, and its text and exhibits become the report. Add
# your own commentary as Markdown cells. A cell tagged `plumbing`, like this one, is left out. As
# shipped, it is the worked example: the United States, beside the advance estimate that came later.

# %% tags=["parameters"]
study_file = "example"  # a study file, or a shipped study: example, us or portugal
data_dir = ""  # a folder whose files replace the study's own
as_of = ""  # replay this day, such as "2026-02-20"
quarter = ""  # by default, the first without a published target
previous = ""  # an earlier report's folder, to explain the change since
exclude = []  # quarters to leave out of estimation, such as ["2020Q1:2021Q4"]
coverage = 0.8  # the share of past errors that the bands hold
inferred = []  # what nowcast report inferred from bare files, to state in the report

# %% tags=["plumbing"]
import pandas as pd

import nowcastlib as nc
from nowcastlib.desk import tables
from nowcastlib.desk.diagnostics.wording import worded
from nowcastlib.desk.outlooks import MEASURES
from nowcastlib.desk.track_record import beats_benchmarks, record_in_words

# %%
result = nc.nowcast(
    nc.load_study(study_file, data_dir),
    as_of=as_of,
    quarter=quarter,
    exclude=exclude,
    coverage=coverage,
    previous=previous,
    warn=False,  # the warnings are shown below
)
study, outlook, used = result.study, result.outlook, result.study.variables()
show, on = nc.Exhibits(study), MEASURES[outlook.measure]

# %%
show.say(result.headline(), "lead")
show.tiles(tables.tiles(outlook))
show.say(tables.reading(study))
for warning in worded(finding for finding in result.findings if finding.serious):
    show.say(warning, "warning")
minor = worded(finding for finding in result.findings if not finding.serious)
if minor:
    show.say("See “What is known so far” for lesser warnings about the data.", "note")

# %%
show.figure(
    "nowcast_recent",
    "Recent growth, and the nowcast.",
    result.plot("recent"),
    result.recent,
    tables.band_in_words(outlook),
    used,
    alt=f"Bars of published growth {on}, followed by the nowcast of {result.nowcast:.2f}% and its band.",
)

# %%
other = study.series.get(study.spec.compare_with, {}).get(result.quarter)
if pd.notna(other) and outlook.measure == "qoq":
    ours = result.rates.loc["annualised"]
    place = "inside" if ours.lower <= other <= ours.upper else "outside"
    show.say(
        f"For comparison only, {study.label(study.spec.compare_with)}: {other:+.2f}% annualised, against "
        f"our {ours.nowcast:+.2f}%." + (f" That is {place} the band." if pd.notna(ours.lower) else "")
    )

# %% [markdown]
# ## Through the quarter
#
# A nowcast moves when a release differs from what the model had expected of it. Here the releases
# are added one after another, and the nowcast is made afresh after each.

# %%
show.figure(
    "nowcast_path",
    "The nowcast through the quarter, replayed from the release lags.",
    result.plot("path"),
    result.path,
    "This is a replay, not a record of nowcasts published then: it uses today's revised values, and dates "
    "each release by its series' usual lag. A day's releases share its move by the order of adding them.",
    used,
    alt="A stepped line of the nowcast by date, over bars of what each release added or took away.",
)
show.say(tables.path_in_words(study, result.path))

# %%
if result.news:
    show.heading("What has changed")
    show.say(f"{result.news.headline()} The change is split by altering one thing at a time.")
    title, note = "The change since the previous report.", "Re-estimation includes any change to the study."
    show.figure("nowcast_change", title, result.plot("change"), tables.change(result.news), note, used)
if result.news and len(result.news.releases):
    by_series = tables.foremost(study, result.news.releases).to_frame("Points")
    show.table("nowcast_releases", "The effect of each series' new releases.", by_series, uses=used)

# %% [markdown]
# ## What drives it
#
# The baseline is the nowcast with every indicator at its average over the estimation sample. The
# estimates, the equations' weights, any last-error correction and the published target stay as they
# are. An indicator's contribution is what its actual values add to that. Indicators that move
# together share their credit, so read a contribution as arithmetic and not as a cause.

# %%
if outlook.why_no_contributions:
    show.say(f"This nowcast cannot be split. {outlook.why_no_contributions}")
else:
    show.figure(
        "nowcast_contributions",
        "What the indicators contribute.",
        result.plot("contributions"),
        result.contributions,
        "The bars add up to the nowcast.",
        used,
        alt="Bars for the baseline and for each indicator's contribution, the largest first.",
    )

# %% [markdown]
# The nowcast combines the study's equations. Their spread shows how much it depends on the choice
# of equation. They see much the same data, so they can agree and all be wrong.

# %%
how = study.spec.estimation.combine.replace("inverse_mse", "mean, weighted by past accuracy")
note, alt = f"The dashed line is their {how}.", "A bar for each equation's nowcast."
show.figure(
    "nowcast_models", "Each equation's nowcast.", result.plot("models"), result.models, note, used, alt
)

# %% [markdown]
# ## What is known so far
#
# Indicators come out with different delays, so the data have a ragged edge. The models estimate the
# months that are missing, and the more of those there are, the less the nowcast rests on fact.

# %%
note, alt = "Grey months at the right are not yet published.", "A grid of indicators by month."
show.figure("nowcast_edge", "The ragged edge.", result.plot("edge"), result.edge, note, used, alt)
for warning in minor:
    show.say(warning, "warning")
show.stand_ins()

# %% [markdown]
# ## Track record
#
# A nowcast is worth having only if it beats methods that ignore the indicators. So each past quarter
# is nowcast from the quarters before it, with today's ragged edge, and set against two such methods:
# an autoregression, and the Theta method, which smooths past growth around its trend.

# %%
for sample, board in result.scores.items():
    if beats_benchmarks(board):  # or else it stands as a warning, beside the headline
        show.say(record_in_words(sample, board))
if result.scores:
    title = "Past nowcasts at this stage of the quarter."
    note = "These use today's revised data and today's choice of indicators, so real time would be harder."
    alt = "Lines of past nowcasts and of realised growth."
    show.figure("nowcast_record", title, result.plot("record"), outlook.record, note, used, alt)
    scores = pd.concat(result.scores, names=["sample"])
    shown = scores.set_axis(["Quarters", "RMSE", "MAE", "p"], axis=1).rename_axis(["Sample", "Method"])
    note = "The p-value is that of a Diebold-Mariano test against this method."
    show.table("nowcast_scores", f"Errors, in points of growth {on}.", scores, note, used, shown=shown)
else:
    show.say("There are too few past quarters to score.")

# %% [markdown]
# ## Choices
#
# The study file sets how each series enters the equations, and how many days after its period it
# comes out. These are the choices behind this nowcast.

# %%
table, shown = tables.choices(study, result.known, [study.spec.target, *used])
note = tables.choices_in_words(study, as_of)
show.table("nowcast_choices", "How each series enters.", table, note, used, shown=shown)
if inferred:
    show.say("These choices were inferred from the data. To change one, edit study.toml beside this report.")
for statement in inferred or tables.left_out(study):
    show.say(f"{statement.rstrip('.')}.", "note")
show.attach("nowcast.json", result.to_json())
