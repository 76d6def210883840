"""All that a run's notebooks found, for the overview, the appendices and the ledger's files."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from nowcastlib.errors import NowcastError
from nowcastlib.paths import DATA, ROOT
from nowcastlib.publish.contents import SUMMARIES, recorded_names
from nowcastlib.publish.ledger import numbers as ledger
from nowcastlib.publish.records import RECORD_VARIABLE, Record, record_path

PAPERS = {"us": "Coverdale (US)", "pt": "Assunção and Fernandes (Portugal)"}
SOURCES_NOTE = (
    "A language model transcribed the shipped series from public copies. None was checked against its "
    "publisher's site."
)


@dataclass
class Results:
    records: list[Record]
    figures: Path | None = None

    @classmethod
    def load(cls) -> "Results":
        """The results of the run under way or, in Jupyter, those in the checkout's figures/."""
        running = os.environ.get(RECORD_VARIABLE)
        figures = Path(running).parents[1] if running else ROOT / "figures"
        if not (figures / "records").is_dir():
            raise NowcastError("This notebook sums up the others' results. Make them with: nowcast reproduce")
        paths = (record_path(figures, name) for name in recorded_names() if name not in SUMMARIES)
        return cls([Record.load(path) for path in paths if path.exists()], figures)

    def table(self, name: str) -> pd.DataFrame | None:
        """An exhibit's saved numbers, indexed by their first column, or None if this run has not made it."""
        made = any(f"{name}.csv" in record.files for record in self.records)
        return pd.read_csv(self.figures / f"{name}.csv", index_col=0) if made and self.figures else None

    @cached_property
    def ledger(self) -> pd.DataFrame:
        """Ours beside each published number that the run covers."""
        return ledger.build(entry for record in self.records for entry in record.ledger)

    @property
    def named(self) -> pd.DataFrame:
        """The ledger with its papers, exhibits, rows and columns in a reader's words."""
        entries = (entry for record in self.records for entry in record.ledger)
        words = {tuple(entry[key] for key in ledger.KEY): entry.get("words") for entry in entries}
        rows = []
        for key in self.ledger[ledger.KEY].itertuples(index=False, name=None):
            exhibit, *place = map(ledger.in_words, key[1:])
            rows.append([PAPERS[key[0]], exhibit, *(words.get(key) or place)])
        return pd.DataFrame(rows, columns=ledger.KEY).join(self.ledger.drop(columns=ledger.KEY))

    @property
    def claims(self) -> pd.DataFrame:
        claims = [claim for record in self.records for claim in record.claims]
        return pd.DataFrame(claims, columns=["paper", "claim", "verdict", "evidence", "basis", "in_paper"])

    @property
    def findings(self) -> list[str]:
        """The sentences that notebooks said as verdicts."""
        blocks = (block for record in self.records for block in record.blocks)
        return [block["text"] for block in blocks if block["kind"] == "verdict"]

    @property
    def sources(self) -> pd.DataFrame:
        """Every file that was read, with its checksum, and its publisher if it is a shipped one."""
        catalog = pd.read_csv(DATA / "catalog.csv", index_col="file", encoding="utf-8")
        publisher = catalog["publisher"].str.replace(r" \S+_\S+", "", regex=True)  # less a database's key
        credits = catalog["statistic"] + ". " + publisher + ". Vintage: " + catalog["vintage"] + "."
        rows = []
        for name, checksum in sorted({item for record in self.records for item in record.inputs.items()}):
            other = "The study file." if name.endswith(".toml") else "Supplied for this run."
            rows.append([name, credits.get(name, other), checksum, name in credits])
        return pd.DataFrame(rows, columns=["File", "Source", "SHA-256", "shipped"])
