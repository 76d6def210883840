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
# # This quarter's nowcast

# %% [markdown] tags=["plumbing"]
# `nowcast report` runs this notebook on your data, and its text and exhibits become the report. Add
# your own commentary as Markdown cells. Cells tagged `plumbing` are collapsed: they hold the captions
# and charts, and a Markdown one, like this, is left out of the report. As shipped, this is the worked
# example: the United States, beside the advance estimate that came later.

# %% tags=["parameters"]
study_file = "example"  # a study file, or a shipped study: example, us or portugal
data_dir = ""  # a folder whose files replace the study's own
as_of = ""  # replay this day, such as "2026-02-20"
quarter = ""  # by default, the first without a published target
previous = ""  # an earlier report's folder, to explain the change since
exclude = []  # quarters to leave out of estimation, such as ["2020Q1:2021Q4"]
coverage = 0.8  # the share of outcomes that the bands should hold
title = ""  # the report's title, in place of the study's
inferred = []  # what nowcast report inferred from bare files, to state in the report

# %%
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots

result = nc.nowcast(
    nc.load_study(study_file, data_dir, as_of=as_of),
    as_of=as_of,
    quarter=quarter,
    exclude=exclude,
    coverage=coverage,
    previous=previous,
    title=title,
    warn=False,  # the warnings are shown below
)
study, outlook = result.study, result.outlook
quarters = result.quarters  # each unpublished quarter, with its band

# %% tags=["plumbing"]
show, used, text, tables = nc.Exhibits(study), study.variables(), result.text, result.tables
kind = "year-on-year" if outlook.measure == "yoy" else "quarter-on-quarter"


def say(topic, style="text"):
    for paragraph in text[topic]:
        show.say(paragraph, style)


def in_words(chance):
    """To the nearest 5%. Some dozens of errors say no more, least of all about the tails."""
    if 0.05 <= chance <= 0.95:
        return f"about {5 * round(20 * chance)}%"
    return "under 5%" if chance < 0.05 else "over 95%" if chance > 0.95 else "unknown"


def band_of(row):
    return f"{row.lower:+z.2f} to {row.upper:+z.2f}" if pd.notna(row.lower) else "none"


show.say(result.headline(), "lead")
show.tiles(tables["tiles"])
say("serious", "warning")
fall = "a year-on-year fall" if outlook.measure == "yoy" else "a fall"
sentences = [f"The chance of {fall} in {result.quarter} is {in_words(result.chance_of_fall)}."]
for period, row in quarters.drop(result.quarter).iterrows():
    band = f", in a band from {band_of(row)}" if pd.notna(row.lower) else ""
    sentences.append(f"The {row.kind} for {period} is {row.nowcast:+z.2f}%{band}.")
show.say(" ".join(sentences))
say("reading")
if text["minor"]:
    show.say("See “What is known so far” for lesser warnings.", "note")

note = " ".join(text["band"])
alt = f"Bars of published {kind} growth, followed by each unpublished quarter's nowcast and band."
caption, numbers = (
    "Recent growth, and the quarters not yet published.",
    result.recent.combine_first(quarters[["nowcast", "lower", "upper"]]),
)
show.figure("nowcast_recent", caption, result.plot("quarters"), numbers, note, used, alt)

shown = pd.DataFrame(
    {
        "Kind": quarters["kind"].str.capitalize(),
        "Growth": quarters["nowcast"],
        "Band": [band_of(row) for row in quarters.itertuples()],
        "Chance of a fall": quarters["chance_of_fall"].map(in_words),
        "RMSE": quarters["rmse"],
        "Best rule's RMSE": quarters["rule_rmse"],
    }
).rename_axis("Quarter")
note = (
    "The last two columns give past errors at the same stage, in ordinary years: this method's, and those "
    "of the best simple rule. The rest of the report is about the headline's quarter."
)
caption = f"{kind.capitalize()} growth in each unpublished quarter, per cent."
show.table("nowcast_quarters", caption, quarters, note, used, digits=2, shown=shown)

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
path = result.path  # the nowcast after each release
news = result.news  # the change since the previous report, if one is given

# %% tags=["plumbing"]
show.figure(
    "nowcast_path",
    "The nowcast through the quarter, replayed from the release lags.",
    result.plot("path"),
    path,
    "This is a replay, not a record of nowcasts published then: it uses today's revised values, and dates "
    "each release by its series' usual lag. A day's releases share its move by the order of adding them.",
    used,
    alt="A stepped line of the nowcast by date, over bars of what each release added or took away.",
)
say("path")
if news:
    show.heading("What has changed")
    show.say(f"{news.headline()} The change is split by altering one thing at a time.")
    caption, note = "The change since the previous report.", "Re-estimation includes any change to the study."
    show.figure("nowcast_change", caption, result.plot("change"), tables["change"], note, used)
if news and len(news.releases):
    by_series = tables["releases"].to_frame("Points")
    show.table("nowcast_releases", "The effect of each series' new releases.", by_series, uses=used)

# %% [markdown]
# ## What drives it
#
# The baseline is the nowcast with every indicator at its average over the estimation sample. It includes
# all that comes from the target's own past. An indicator's contribution is what its actual values add to
# that, with the estimates and the equations' weights held. Indicators that move together share their
# credit, so read a contribution as arithmetic and not as a cause.

# %%
contributions = result.contributions  # by group, if the series have groups
equations = result.models  # each equation's own nowcast

# %% tags=["plumbing"]
if outlook.why_no_contributions:
    show.say(f"This nowcast cannot be split. {outlook.why_no_contributions}")
else:
    caption, note = "What the indicators contribute.", "The bars add up to the nowcast."
    alt = "Bars for the baseline and for each contribution, the largest first."
    show.figure(
        "nowcast_contributions", caption, result.plot("contributions"), contributions, note, used, alt
    )
    if any(map(study.group, used)):
        by_series = tables["series"]
        ax = plots.bars(by_series, f"Points of {kind} growth")
        show.figure("nowcast_series", "The same by series.", ax, by_series, uses=used)

# %% [markdown]
# The nowcast combines several equations. Their spread shows how much it depends on the choice of
# equation. They see much the same data, so they can agree and all be wrong.

# %% tags=["plumbing"]
how = study.spec.estimation.combine
note = f"The dashed line is their {how.replace('inverse_mse', 'mean, weighted by past accuracy')}."
if how == "adaptive":
    note = "The dashed line is the nowcast. The simple rules count by their record, and not in a crisis."
alt = "A bar for each equation's nowcast."
show.figure("nowcast_models", "Each equation's nowcast.", result.plot("models"), equations, note, used, alt)

# %% [markdown]
# ## What is known so far
#
# Indicators come out with different delays, so the data have a ragged edge. The models estimate the
# months that are missing, and the more of those there are, the less the nowcast rests on fact.

# %%
edge = result.edge  # which months each indicator covers

# %% tags=["plumbing"]
note, alt = "Grey months at the right are not yet published.", "A grid of indicators by month."
show.figure("nowcast_edge", "The ragged edge.", result.plot("edge"), edge, note, used, alt)
say("minor", "warning")
show.stand_ins()

# %% [markdown]
# ## Track record
#
# A nowcast is worth having only if it beats the rules that need no indicator. So each past quarter is
# nowcast from the quarters before it, with today's ragged edge, and set against whichever of those rules
# turned out best. Ordinary years come first, since the errors of a crisis dwarf all others.

# %%
record = outlook.record.join(outlook.past_bands[["lower", "upper"]])
scores = result.scores  # this method's errors and each simple rule's, by sample
band_record = result.tables["band"]  # how often the band held the outcome

# %% tags=["plumbing"]
say("record")
if scores:
    caption, alt = "Past nowcasts at this stage of the quarter.", "Past nowcasts, their bands and outcomes."
    note = (
        "The scale suits ordinary years, so a crisis may run off it. These nowcasts use today's revised "
        "data and today's choice of indicators, so real time would be harder."
    )
    show.figure("nowcast_record", caption, result.plot("record"), record, note, used, alt)
    board = pd.concat(scores, names=["sample"])
    shown = board.set_axis(["Quarters", "RMSE", "MAE", "p"], axis=1).rename_axis(["Sample", "Method"])
    shown = shown.rename({"Naive AR(1)": "Robust AR(1)"})
    note = (
        "The AR(1) and the recent mean are estimated without crises and without any excluded quarters. Theta "
        "smooths all past growth. The p-value is that of a Diebold-Mariano test against this method."
    )
    show.table("nowcast_scores", f"Errors, in points of {kind} growth.", board, note, used, shown=shown)
else:
    show.say("There are too few past quarters to score.")
if len(band_record):
    shown = band_record.assign(held=band_record["held"].map("{:.0%}".format)).rename_axis("Sample")
    shown.columns = ["Quarters", "Outcomes inside", "Median width, points"]
    note = "Each band was made from the errors known by then, and is scored before any widening for a shock."
    caption = f"The record of the {outlook.coverage:.0%} band."
    show.table("nowcast_band", caption, band_record, note, used, digits=2, shown=shown)

# %% [markdown]
# ## Choices
#
# The study file sets how each series enters the equations, and how many days after its period it
# comes out. These are the choices behind this nowcast.

# %%
choices = result.tables["choices"]  # how each series enters

# %% tags=["plumbing"]
note, shown = " ".join(text["choices"]), tables["short_choices"]
caption = f"How each series enters the study “{study.spec.title}”."
show.table("nowcast_choices", caption, choices, note, used, shown=shown)
if inferred:
    show.say("These choices were inferred from the data. To change one, edit study.toml beside this report.")
for statement in inferred or text["left_out"]:
    show.say(f"{statement.rstrip('.')}.", "note")
show.attach("nowcast.json", result.to_json())
