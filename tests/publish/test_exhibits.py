"""What a notebook shows and saves. Our numbers here are made up."""

import io

import matplotlib.pyplot as plt
import pandas as pd
import pytest

import nowcastlib as nc
from nowcastlib.publish import exhibits, plots
from nowcastlib.publish.ledger import numbers as ledger
from nowcastlib.publish.records import RECORD_VARIABLE, Record, record_path


@pytest.fixture
def outputs(monkeypatch):
    shown = []
    monkeypatch.setattr(
        exhibits, "display", lambda data, metadata, raw: shown.append(metadata["nowcast"] | data)
    )
    return shown


@pytest.fixture
def record(tmp_path):
    return record_path(tmp_path, "mine")


@pytest.fixture
def show(portugal, record, outputs, monkeypatch):
    Record("mine").save(record)
    monkeypatch.setenv(RECORD_VARIABLE, str(record))
    with plt.rc_context():
        yield nc.Exhibits(portugal)


def test_a_named_comparison_saves_what_a_table_would(show, outputs, tmp_path):
    ours = pd.DataFrame({"mse": [0.451], "rmse": [0.7], "mae": [0.9]}, ["day_0"])
    shown = ours.set_axis(["First day"])
    show.table("plain", "Table A2. Errors.", ours, "A note.", ["cement"], shown=shown)
    show.compare(
        "pt",
        "table_a2",
        ours,
        uses=["cement"],
        name="both",
        title="Table A2. Errors.",
        note="A note.",
        shown=shown,
    )
    for suffix in ("csv", "tex"):
        assert (tmp_path / f"both.{suffix}").read_bytes() == (tmp_path / f"plain.{suffix}").read_bytes()
    assert "Stand-ins replace: Cement" in (tmp_path / "both.tex").read_text(encoding="utf-8")
    assert outputs[-1]["rows"] == [
        ["First day", "0.45", "0.45", "exact", "0.70", "0.67", "close", "0.90", "0.53", "differs"]
    ]


def test_six_models_stand_above_their_print_with_errors_and_stars(show, outputs):
    models = [f"model_{number}" for number in range(1, 7)]
    ours = pd.DataFrame(dict.fromkeys(models, (0.7, 0.08, 96.0)), ["cum_growth", "cum_growth_se", "n"])
    shown = ours.astype(str).replace("0.7", "0.7**")
    causes = {("cum_growth", "model_1"): "This one.", "*": "The rest."}
    show.compare("pt", "table_a1", ours, causes, name="a1", labels={"cum_growth": "Past growth"}, shown=shown)
    assert [row[:3] for row in outputs[-1]["rows"]] == [
        ["Past growth", "Ours", "0.700** (0.080)"],
        ["", "Published", "0.497*** (0.080)"],
        ["", "Agreement", "differs (exact)"],
        ["Observations", "Ours", "96"],
        ["", "Published", "96"],
        ["", "Agreement", "same"],
    ]
    assert outputs[-1]["causes"] == ["This one.", "The rest."]


def test_equal_sample_sizes_are_not_counted_as_exact():
    ours = pd.DataFrame({"model_1": [96, 0.948], "model_2": [50, 0.968]}, ["n", "r2"])
    part = ledger.build(ledger.entries("pt", "table_a1", ours, {}, ())).dropna(subset="ours")
    assert ledger.tally(part) == "2 exact, 1 differs, 1 equal sample size"


@pytest.mark.parametrize(
    ("holds", "options", "expected"),
    [
        (True, {"uses": ["cement"]}, ("holds", "stand-ins")),
        (False, {"uses": ["cement"]}, ("not replicated", "stand-ins")),
        (False, {"uses": ["esi"]}, ("fails", "same data")),
        (False, {"uses": ["cement"], "basis": "print"}, ("fails", "print")),
        ("not replicated", {}, ("not replicated", "same data")),
        (None, {}, ("cannot be tested", "same data")),
    ],
)
def test_no_claim_fails_on_stand_ins(show, record, holds, options, expected):
    show.claim("pt", "A claim.", holds, "Evidence.", **options)
    (claim,) = Record.load(record).claims
    assert (claim["verdict"], claim["basis"]) == expected


@pytest.mark.parametrize(("holds", "basis"), [("no", None), (True, "hearsay")])
def test_an_unknown_verdict_or_basis_is_refused(show, holds, basis):
    with pytest.raises(nc.NowcastError, match=basis or holds):
        show.claim("pt", "A claim.", holds, "Evidence.", basis=basis)


def test_only_the_saved_figure_carries_the_full_note(show, outputs, tmp_path):
    values = pd.Series({"a": 1.0, "b": 2.0})
    show.figure("bars", "Bars.", plots.bars(values, "Points"), values, uses=["cement", "cards"])
    saved, seen = plt.imread(tmp_path / "bars.png"), plt.imread(io.BytesIO(outputs[0]["image/png"]))
    assert (saved[: len(seen)] == seen).all()
    assert saved[len(seen) :].min() < 0.5, "the note is in what was cut"
    assert saved[len(seen) - 1 : len(seen) + 1].min() == 1, "the cut runs through no ink"
    assert "† Uses stand-ins." in outputs[1]["text/html"]
