"""What an analyst should know about the nowcast itself: its distance from recent growth, and its record."""

from collections.abc import Iterator

from nowcastlib.desk.diagnostics.wording import Finding
from nowcastlib.desk.outlooks import Outlook, past_growth
from nowcastlib.desk.tables import equation_labels
from nowcastlib.desk.track_record import beats_benchmarks, record_findings, record_in_words  # noqa: F401
from nowcastlib.information_set import InformationSet
from nowcastlib.study.load import Study

RECENT, FAR = 40, 4  # quarters, and multiples of the median move in growth over them
LEAST = 0.5  # points, nearer than which nothing is far


def outlook_findings(study: Study, known: InformationSet, result: Outlook) -> Iterator[Finding]:
    """The warnings that come of running the model."""
    label, past = study.label(known.target), past_growth(known)
    step = past.diff().abs().iloc[-RECENT:].median()
    # A return to the last year's growth after an odd quarter is no surprise, and nor is more of the same.
    if min(abs(result.nowcast - past.iloc[-n:].median()) for n in (1, 4)) > max(FAR * step, LEAST):
        text = (
            f"The nowcast for {result.quarter}, {result.nowcast:+.1f}%, is far from recent growth. That was "
            f"{past.iloc[-1]:+z.1f}% in {past.index[-1]}, and typically moves by {step:.1f} points a quarter."
        )
        yield Finding("shock", text, label, str(result.quarter), known.target)
    for name, reason in result.left_out.items():
        label = equation_labels(study).get(name, name)
        yield Finding("equation", f"The equation {label} gives no nowcast: {reason}.", label)
    yield from record_findings(result)
