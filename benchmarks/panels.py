"""The wide tables of docs/accuracy.md, the tests made on them, and the studies inferred from them."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

import nowcastlib as nc
from nowcastlib.desk.inference.infer import infer_study
from nowcastlib.desk.inference.inputs import DataFile
from nowcastlib.paths import DATA


@dataclass(frozen=True)
class Trial:
    """A table, and the quarters and days on which it is nowcast. Without a file of lags they are guessed."""

    table: str
    first: str
    last: str
    days: tuple[int, ...] = (50, 110)
    lags: str | None = None
    target: Path | None = None

    @property
    def quarters(self) -> pd.PeriodIndex:
        return pd.period_range(self.first, self.last, freq="Q")

    def study(self, panels: Path, names: tuple[str, ...] = ()) -> nc.Study:
        """The study that `nowcast report` saves for the table, or for some of its series."""
        table, lags = panels / self.table, panels / self.lags if self.lags else None
        target, indicators = DataFile(table, names=["gdp"]), DataFile(table, names=names, whole=not names)
        with tempfile.TemporaryDirectory() as temporary:
            folder = Path(temporary)
            if self.target:  # cut to the table's own date, from which the lags are guessed
                target = DataFile(folder / "gdp.csv")
                nc.read_series(self.target)[: self.last].to_csv(target.path, index_label="date")
            text, _ = infer_study(target, [indicators], folder, lags=lags)
            (folder / "study.toml").write_text(text, encoding="utf-8")
            return nc.load_study(folder / "study.toml")


HOPP = Trial("us_hopp.csv", "2005Q1", "2010Q1", (20, 50, 80, 110, 140), "us_hopp_lags.csv")
EURO_AREA = Trial("euro_area.csv", "2000Q1", "2009Q2", lags="euro_area_lags.csv")
PORTUGAL = Trial("portugal_2026.csv", "2010Q1", "2025Q3")
FRED_MD = Trial("fred_md_2024-03.csv", "2002Q1", "2023Q4", target=DATA / "us" / "GDPC1.csv")


def economy_studies(panels: Path) -> Iterator[tuple[Trial, nc.Study]]:
    """Each economy of economies/index.csv: its last quarters, and the study that `nc.nowcast` infers."""
    folder = panels / "economies"
    for name, row in pd.read_csv(folder / "index.csv", index_col="name").iterrows():
        table = pd.read_csv(folder / f"{name}.csv", index_col=0, parse_dates=True)
        lags = pd.read_csv(folder / f"{name}_lags.csv", index_col=0)["lag"]
        quarters = table["gdp"].dropna().to_period("Q").index[-row["quarters"] :].astype(str)
        study = nc.nowcast(table, lags=lags, unit=row["unit"], warn=False).study
        yield Trial(str(name), quarters[0], quarters[-1]), study
