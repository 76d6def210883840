"""A nowcast's numbers as a reader wants them: by label, sorted, and short however many series there are."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from nowcastlib.desk.news import MOST_SERIES, News
from nowcastlib.desk.outlooks import GROWTH, Outlook, past_growth
from nowcastlib.desk.path import OTHERS
from nowcastlib.errors import shortlist
from nowcastlib.information_set import InformationSet
from nowcastlib.series import frequency
from nowcastlib.study.load import Study
from nowcastlib.summary import shorten

RECENT_QUARTERS = 12
EDGE_MONTHS = 18
NOTICEABLE = 0.05  # points
UNGROUPED = "Other series"
ON_THE_YEAR = (
    "Such values give year-on-year growth only. Their seasonal pattern has to be estimated, so a seasonally "
    "adjusted level may give a somewhat different nowcast."
)
TRANSFORMS = {
    "level": "Level",
    "diff": "Change",
    "log_diff": "Growth, in logs",
    "pct_change": "Growth",
    "yoy": "Year-on-year growth",
    "yoy_diff": "Year-on-year change",
}


def equation_labels(study: Study) -> dict[str, str]:
    labels = {name: spec.label or name for name, spec in study.spec.models.items()}
    return labels | {f"{name}_corrected": f"{label}, corrected" for name, label in labels.items()}


def by_size(points: pd.Series) -> pd.Series:
    """The largest first, whatever its sign. Rounding keeps ties in order on every machine."""
    return points.sort_values(key=lambda values: -values.abs().round(9), kind="stable")


def foremost(study: Study, points: pd.Series) -> pd.Series:
    """The ten series with the most points, by label, and the rest as one."""
    named = by_size(points.drop(OTHERS, errors="ignore"))
    if len(points) <= MOST_SERIES + 1 and OTHERS not in points:
        return named.rename(study.label)
    rest = points.drop(named.index[:MOST_SERIES])
    label = "All the others" if OTHERS in points else f"The other {len(rest)}"
    return pd.concat([named.iloc[:MOST_SERIES].rename(study.label), pd.Series({label: rest.sum()})])


def by_group(study: Study, points: pd.Series) -> pd.Series:
    """The points of each group, the largest first. It is empty if no series has a group."""
    groups = [study.group(name) or UNGROUPED for name in points.index]
    return by_size(points.groupby(groups).sum()) if set(groups) - {UNGROUPED} else points[:0]


def recent(known: InformationSet, result: Outlook) -> pd.DataFrame:
    """The last three years' published growth, and then the nowcast with its band."""
    quarters = pd.period_range(end=result.quarter, periods=RECENT_QUARTERS + 1, name="quarter")
    now = result.rates.loc[[result.measure]].set_axis(quarters[-1:])
    return pd.concat([past_growth(known).rename("published"), now], axis=1).reindex(quarters)


def change(news: News) -> pd.Series:
    names = news.parts.index.str.replace("re_", "re-").str.replace("_", " ").str.capitalize()
    return news.parts.set_axis(names).rename("points")


def published(study: Study, known: InformationSet, names: Sequence[str]) -> pd.DataFrame:
    """Whether each series covers each of the last months, by label."""
    months = pd.period_range(end=known.quarter.asfreq("M", "end"), periods=EDGE_MONTHS, name="month")
    seen = [known[name].reindex(months.asfreq(frequency(known[name]))).notna() for name in names]
    return pd.DataFrame(np.transpose(seen), months, [study.label(name) for name in names])


def grouped(seen: pd.DataFrame) -> pd.DataFrame:
    """With many series, one column for all that end in the same month, the freshest first."""
    if seen.shape[1] <= MOST_SERIES + 1:
        return seen
    ends = (seen.to_numpy().T * np.arange(1, len(seen) + 1)).max(axis=1)
    groups = [seen.loc[:, ends == end] for end in np.unique(ends)[::-1]]
    names = [shortlist([shorten(name, 26) for name in one], 1) for one in groups]
    return pd.concat([one.any(axis=1) for one in groups], axis=1, keys=names)


def choices(study: Study, known: InformationSet, names: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """How each series enters: in full, and in words with like series on one row where there are many."""
    used, last = study.used, {name: known[name].last_valid_index() for name in names}
    rows = [(study.label(name), str(last[name]), used[name].transform, used[name].lag) for name in names]
    table = pd.DataFrame(rows, columns=["Series", "Last value", "Transform", "Lag, days"])
    shown = table.replace({"Transform": TRANSFORMS, "Last value": {"None": "None yet"}})
    if len(shown) > MOST_SERIES + 2:
        alike = shown.groupby(list(shown.columns[1:]), sort=False)["Series"]
        shown = alike.agg(lambda labels: shortlist(list(labels), 3)).reset_index()[table.columns]
    return table, shown


def reading(study: Study) -> str:
    return study.reading(study.spec.target) + (f" {ON_THE_YEAR}" if study.on_the_year else "")


def left_out(study: Study) -> list[str]:
    """A sentence on the series that the study does without, if there are any."""
    reasons = [f"{label} ({reason})" for label, reason in study.left_out.items()]
    return [f"Left out: {shortlist(reasons, 8)}."] if reasons else []


def choices_in_words(study: Study, as_of: str) -> str:
    notes, shared = [], study.spec.estimation
    if shared.exclude:
        notes.append(f"Left out of estimation and of the bands: {', '.join(shared.exclude)}.")
    if shared.outliers:
        far = f"{shared.outliers:g} interquartile ranges from the median before it"
        notes.append(f"Estimation skips a quarter more than {far}.")
    if as_of:
        notes.append("The replay applies the lags to today's files, so it includes later revisions.")
        notes.append("Where a lag is too short, it uses a series before its release, so check the lags.")
    return " ".join(notes)


def band_name(result: Outlook) -> str:
    """A band that a shock has widened no longer stands for a share of past errors."""
    return "Widened band" if result.widened >= NOTICEABLE else f"{result.coverage:.0%} band"


def tiles(result: Outlook) -> Iterator[tuple[str, str, str]]:
    """Each kind of growth that the data give: its name, its nowcast and its band."""
    for name, rate in result.summary().iterrows():
        band = f"{band_name(result)}: {rate.lower:+z.2f} to {rate.upper:+z.2f}"
        yield GROWTH[name].capitalize(), f"{rate.nowcast:+z.2f}%", band if rate.notna().all() else "no band"


def band_in_words(result: Outlook) -> str:
    errors = f"the method's {result.errors_used} past errors at this stage of the quarter"
    if np.isnan(result.chance_of_fall):
        return f"There are {result.errors_used} past errors, too few for a band."
    text = f"The band holds {result.coverage:.0%} of {errors}."
    if result.band == "adaptive":
        text = f"The band comes from {errors}, and follows recent errors and the indicators' turbulence."
    more = f" For {result.quarter}, unusual values add {result.widened:.2f} points to each side."
    return text + more * (result.widened >= 0.005)


def path_in_words(study: Study, path: pd.DataFrame) -> str:
    first, moves = path.index[0], path["change"].groupby("date").sum()
    start = f"On {first.day} {first:%B %Y} the nowcast would have been {path['nowcast'].iloc[0]:+z.2f}%."
    day = by_size(moves).index[0]
    if abs(moves[day]) < 0.005:
        return f"{start} No release has moved it much since."
    releases = path.loc[[day]].dropna()
    most = releases.iloc[int(np.argmax(releases["change"] * moves[day]))]
    cause = most["release"].replace(OTHERS, "the other series")
    cause = f"{study.label(most['release'])} for {most['period']}" if most["period"] else cause
    move = f"Its largest move, of {moves[day]:+.2f} points, came on {day.day} {day:%B}, led by {cause}."
    return f"{start} {move}"
