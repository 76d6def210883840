"""How a notebook shows a result, and hands it to the ledger and the report."""

import math
import os
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display

from nowcastlib.errors import NowcastError
from nowcastlib.paths import DATA
from nowcastlib.publish import ledger, plots, tables
from nowcastlib.publish.records import RECORD_VARIABLE, Block, Record, table_block, write_text
from nowcastlib.publish.render import block_html
from nowcastlib.publish.stand_ins import StandIns
from nowcastlib.study.load import Study

CLAIM_VERDICTS = {True: "holds", False: "fails", None: "cannot be tested"}


class Exhibits:
    """Shows a notebook's results. Files are written only under `nowcast reproduce` or `nowcast report`.

    Each output carries a digest of its numbers, so that nbval fails on a changed figure or a hidden
    digit. `uses` names the series behind an exhibit; any stand-in among them is named with it.
    """

    def __init__(self, study: Study) -> None:
        plots.use_style()
        self._study = study
        self._path = Path(os.environ[RECORD_VARIABLE]) if RECORD_VARIABLE in os.environ else None
        self._record = Record.load(self._path) if self._path else Record()
        self.inputs(study.files.checksums)

    def inputs(self, checksums: Mapping[Path, str]) -> None:
        """Note files that were read, for the report's list of sources. The study's own are noted already."""
        for path, checksum in checksums.items():
            shipped = path.is_relative_to(DATA)
            self._record.inputs[path.relative_to(DATA).as_posix() if shipped else path.name] = checksum
        self._save()

    def heading(self, text: str) -> None:
        """Start a section of the report. In the notebook, its own headings serve."""
        self._record.blocks.append({"kind": "heading", "text": text})
        self._save()

    def say(self, text: str, style: str = "text") -> None:
        """A computed paragraph, styled as text, note, lead or warning. A verdict opens the report."""
        self._show({"kind": style, "text": text}, text)

    def tiles(self, tiles: Iterable[tuple[str, str, str]]) -> None:
        """A row of headline numbers, each as its label, value and small print."""
        rows = [list(tile) for tile in tiles]
        self._show({"kind": "tiles", "tiles": rows}, "\n".join(" ".join(row) for row in rows))

    def figure(
        self,
        name: str,
        title: str,
        ax: Any,
        numbers: pd.DataFrame | pd.Series,
        note: str = "",
        uses: Iterable[str] = (),
    ) -> None:
        """A figure as PNG and PDF, with the numbers behind it as CSV."""
        stand_ins = StandIns.behind(self._study, uses)
        numbers = stand_ins.mark(numbers)
        images = plots.export(ax, stand_ins.described, ("png", "pdf") if self._path else ("png",))
        for kind, content in images.items():
            self.attach(f"{name}.{kind}", content)
        self.attach(f"{name}.csv", tables.as_csv(numbers))
        block = {"kind": "figure", "name": name, "title": title, "note": stand_ins.after(note)}
        display(
            {"image/png": images["png"], "text/plain": f"{name}, digest {tables.digest(numbers)}"},
            metadata={"image/png": {"width": 700}},
            raw=True,
        )
        self._show(block, title)

    def table(
        self,
        name: str,
        title: str,
        numbers: pd.DataFrame,
        note: str = "",
        uses: Iterable[str] = (),
        digits: int = 3,
        shown: pd.DataFrame | None = None,
    ) -> None:
        """A table as CSV and LaTeX. `shown` is its form for readers, where that differs."""
        header, rows = tables.as_text(numbers if shown is None else shown, digits)
        stand_ins = StandIns.behind(self._study, uses)
        numbers, note = stand_ins.mark(numbers), stand_ins.after(note)
        self.attach(f"{name}.csv", tables.as_csv(numbers))
        self.attach(f"{name}.tex", tables.as_latex(header, rows, re.sub(r"^Table \w+\. ", "", title), note))
        block = table_block(title, header, rows, note)
        self._show(block | {"name": name}, f"{name}, digest {tables.digest(numbers)}")

    def numbers(self, name: str, numbers: pd.DataFrame) -> None:
        """A table too long to show, as CSV only."""
        self.attach(f"{name}.csv", tables.as_csv(numbers))
        display({"text/plain": f"{name}.csv: {len(numbers)} rows, digest {tables.digest(numbers)}"}, raw=True)

    def compare(
        self,
        paper: str,
        exhibit: str,
        ours: pd.DataFrame,
        causes: Mapping[str, str] | None = None,
        stand_in_rows: Collection[str] = (),
        uses: Iterable[str] = (),
    ) -> None:
        """Enter numbers in the ledger, and show them beside the print.

        The rows of `ours` carry the ledger's names. `causes` explains a row that is not exact, under
        its name, or else under "*".
        """
        causes, entries = causes or {}, []
        for row, column in ledger.printed(paper, exhibit).index:
            if row in ours.index:
                value = ours.at[row, column] if column in ours else math.nan
                entry = dict(zip(ledger.KEY, (paper, exhibit, row, column), strict=True))
                entry["ours"] = None if math.isnan(value) else round(float(value), 10)
                cause = causes.get(row, causes.get("*", ""))
                entries.append(entry | {"cause": cause, "stand_in": row in stand_in_rows})
        if not entries:
            raise NowcastError(f"No row of these numbers is printed in {exhibit}. See data/published.csv.")
        if self._record.changes:
            for entry in entries:
                entry["cause"] = (
                    f"This run changed parameters or data. With the defaults: {entry['cause'] or 'exact.'}"
                )
        self._record.ledger += entries
        part = ledger.build(entries)
        header, rows = tables.as_text(ledger.side_by_side(part), 0)
        note = StandIns.behind(self._study, uses).after(
            " ".join([ledger.LEGEND, *filter(None, part["cause"].unique())])
        )
        block = table_block("Ours beside the print", header, rows, note)
        self._show(block, f"{paper} {exhibit}, digest {tables.digest(part[['ours']])}")

    def printed(self, paper: str, exhibit: str) -> pd.DataFrame:
        """An exhibit's printed numbers and stars, to compare with and never to compute from."""
        return ledger.printed(paper, exhibit)

    def claim(
        self, paper: str, claim: str, holds: bool | None, evidence: str, uses: Iterable[str] = ()
    ) -> None:
        """A verdict on a claim in a paper's prose. None means that it cannot be tested."""
        verdict = CLAIM_VERDICTS[None if holds is None else bool(holds)]
        evidence = StandIns.behind(self._study, uses).after(evidence)
        self._record.claims.append({"paper": paper, "claim": claim, "verdict": verdict, "evidence": evidence})
        self._display({"kind": "claims", "claims": self._record.claims[-1:]}, f"{claim} {verdict}")

    def attach(self, name: str, content: str | bytes) -> None:
        """Save a file beside the figures."""
        if self._path:
            target = self._path.parent.parent / name
            write_text(target, content) if isinstance(content, str) else target.write_bytes(content)
            self._record.files.append(name)
            self._save()

    def _show(self, block: Block, plain: str) -> None:
        self._record.blocks.append(block)
        self._display(block, plain)

    def _display(self, block: Block, plain: str) -> None:
        display({"text/html": block_html(block), "text/plain": plain}, raw=True)
        self._save()

    def _save(self) -> None:
        if self._path:
            self._record.save(self._path)
