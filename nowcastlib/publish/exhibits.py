"""How a notebook shows a result, and hands it to the ledger and the report."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display

from nowcastlib.paths import DATA
from nowcastlib.publish import plots, records, tables
from nowcastlib.publish.jupyter import block_html
from nowcastlib.publish.ledger import claims, comparison
from nowcastlib.publish.ledger import numbers as ledger
from nowcastlib.publish.records import BLOCK_KEY, RECORD_VARIABLE, Block, Record, table_block
from nowcastlib.publish.stand_ins import StandIns
from nowcastlib.study.load import Study

CHANGED = "This run changed parameters or data, so it need not match the paper."


class Exhibits:
    """Show a notebook's results, and hand them to the ledger and the report.

    Files are written only under ``nowcast reproduce`` or ``nowcast report``. Each output carries a digest
    of its numbers, so that nbval fails on a changed figure or a hidden digit.

    Parameters
    ----------
    study : Study, optional
        The study behind the results. Its files are listed among the report's sources, and an exhibit that
        uses one of its stand-ins is marked with a dagger.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> show = nc.Exhibits(nc.load_study("us"))
    >>> float(show.published("us", "figure_2").loc["bridge_ar1", "rmse"])
    0.95
    """

    def __init__(self, study: Study | None = None) -> None:
        plots.use_style()
        self._study = study
        self._path = Path(os.environ[RECORD_VARIABLE]) if RECORD_VARIABLE in os.environ else None
        self._record = Record.load(self._path) if self._path else Record()
        self.inputs(study.files.checksums if study else {})

    def inputs(self, checksums: Mapping[Path, str]) -> None:
        """Note files that were read, for the report's list of sources. The study's own are noted already.

        Parameters
        ----------
        checksums : mapping of Path to str
            Each file's SHA-256.
        """
        for path, checksum in checksums.items():
            shipped = path.is_relative_to(DATA)
            self._record.inputs[path.relative_to(DATA).as_posix() if shipped else path.name] = checksum
        self._save()

    def heading(self, text: str) -> None:
        """Start a section of the report from code, unless a Markdown heading has just started it.

        Parameters
        ----------
        text : str
            The heading, as plain text.
        """
        self._show({"kind": "heading", "text": text}, "")

    def say(self, text: str, style: str = "text") -> None:
        """Show a computed paragraph.

        Parameters
        ----------
        text : str
            The paragraph. It is plain text, never read as Markdown.
        style : {"text", "note", "lead", "warning", "verdict", "abstract"}, default "text"
            A verdict is repeated in the conclusion, and an abstract opens the report.
        """
        self._show({"kind": style, "text": text}, text)

    def tiles(self, tiles: Iterable[tuple[str, str, str]]) -> None:
        """Show a row of headline numbers.

        Parameters
        ----------
        tiles : iterable of (str, str, str)
            Each number's label, its value, and a line of small type beneath it.
        """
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
        alt: str = "",
    ) -> None:
        """Show a figure, and save it as PNG and PDF with its numbers as CSV.

        Parameters
        ----------
        name : str
            The files' name, without an extension. A link to ``#name`` refers to the figure.
        title : str
            The caption's first sentence.
        ax : matplotlib.axes.Axes
            Any axes of the figure, which is then closed.
        numbers : DataFrame or Series
            The numbers that it shows.
        note : str, optional
            The rest of the caption.
        uses : iterable of str, optional
            The study's series behind it. A stand-in among them puts a dagger on it.
        alt : str, optional
            A description for readers who cannot see it. The default is the title.
        """
        stand_ins = StandIns(self._study, uses)
        numbers = stand_ins.mark(numbers)
        images = plots.export(ax, stand_ins.described, ("png", "pdf") if self._path else ("png",))
        for kind, content in images.items():
            self.attach(f"{name}.{kind}", content)
        self.attach(f"{name}.csv", tables.as_csv(numbers))
        image, foot = stand_ins.cut_footnote(ax.figure, images["png"])
        if foot and self._path:  # a note that is merely cropped would stay in the report's searchable text
            records.bare_path(self._path.parents[1], name).write_bytes(plots.export(ax, "", ["pdf"])["pdf"])
        block: Block = {"kind": "figure", "name": name, "title": title, "note": note, "alt": alt or title}
        block |= {"foot": foot, "stand_ins": stand_ins.after("")}
        forms = {"image/png": image, "text/plain": f"{name}, digest {tables.digest(numbers)}"}
        metadata = {"image/png": {"width": 700, "alt": block["alt"]}, BLOCK_KEY: block}
        display(forms, metadata=metadata, raw=True)
        self._show(block, title, reported={"kind": "caption"})

    def table(
        self,
        name: str,
        title: str,
        numbers: pd.DataFrame,
        note: str = "",
        uses: Iterable[str] = (),
        digits: int = 3,
        shown: pd.DataFrame | None = None,
        code: Collection[str] = (),
    ) -> None:
        """Show a table, and save it as CSV and LaTeX.

        Parameters
        ----------
        name : str
            The files' name, without an extension. A link to ``#name`` refers to the table.
        title : str
            The caption.
        numbers : DataFrame
            The table as it is saved.
        note : str, optional
            A note beneath it.
        uses : iterable of str, optional
            The study's series behind it. A stand-in among them puts a dagger on it.
        digits : int, default 3
            Decimals to show.
        shown : DataFrame, optional
            The table as readers see it, where that differs from `numbers`.
        code : collection of str, optional
            Columns that hold file names or the like, and are set as code.
        """
        header, rows = tables.as_text(numbers if shown is None else shown, digits)
        stand_ins = StandIns(self._study, uses)
        block = table_block(title, header, rows, note) | {"name": name, "stand_ins": stand_ins.after("")}
        block["code_columns"] = [header.index(column) for column in code]
        self._show(block, self._save_table(block, stand_ins.mark(numbers)))

    def numbers(self, name: str, numbers: pd.DataFrame) -> None:
        """Save a table that is too long to show, as CSV only.

        Parameters
        ----------
        name : str
            The file's name, without an extension.
        numbers : DataFrame
            The table.
        """
        self.attach(f"{name}.csv", tables.as_csv(numbers))
        text = f"{name}.csv: {len(numbers)} rows, digest {tables.digest(numbers)}"
        block = {"kind": "numbers", "name": name, "count": len(numbers)}
        display({"text/plain": text}, metadata={BLOCK_KEY: block}, raw=True)

    def compare(
        self,
        paper: str,
        exhibit: str,
        ours: pd.DataFrame,
        causes: Mapping[Any, str] | None = None,
        stand_in_rows: Collection[str] = (),
        uses: Iterable[str] = (),
        *,
        name: str = "",
        title: str = "Ours beside the published numbers.",
        note: str = "",
        labels: Mapping[Any, str] | None = None,
        shown: pd.DataFrame | None = None,
        digits: int = 3,
    ) -> None:
        """Enter numbers in the ledger, and show them beside the published ones.

        Parameters
        ----------
        paper : {"us", "pt"}
            The paper.
        exhibit : str
            The exhibit's name in ``data/published.csv``, such as ``"table_1"``.
        ours : DataFrame
            Our numbers, with the names of rows and columns that ``data/published.csv`` uses.
        causes : mapping, optional
            Why a number is not exact: under its (row, column), its row, or else ``"*"``. A run with changed
            parameters or data says only that it is changed.
        stand_in_rows : collection of str, optional
            Rows that hold a stand-in's coefficient, which is in other units and is not compared.
        uses : iterable of str, optional
            The study's series behind it. A stand-in among them puts a dagger on it.
        name : str, optional
            If given, ours are also saved under this name, as `table` would save them.
        title, note : str, optional
            The caption, and a note beneath the table.
        labels : mapping, optional
            Readers' words for the names of rows and columns.
        shown : DataFrame, optional
            Ours as text. It lends its labels and its stars of significance.
        digits : int, default 3
            Decimals to show where the paper has no number.
        """
        causes = {"*": CHANGED} if self._record.changes else causes or {}  # those given are for the defaults
        entries = ledger.entries(paper, exhibit, ours, causes, stand_in_rows)
        part, stand_ins = ledger.build(entries), StandIns(self._study, uses)
        labels = comparison.labels_of(ours, shown) | dict(labels or {})
        for entry in entries:
            entry["words"] = [ledger.in_words(entry[key], labels) for key in ("row", "column")]
        self._record.ledger += entries
        block = {"kind": "table", "title": title, "note": note, "stand_ins": stand_ins.after("")}
        plain = f"{paper} {exhibit}, digest {tables.digest(part[['ours']])}"
        if name:
            readable = ours.rename(index=labels, columns=labels) if shown is None else shown
            header, rows = tables.as_text(readable, digits)
            block["name"] = name
            plain = self._save_table(block | {"header": header, "rows": rows}, stand_ins.mark(ours))
        else:
            ours = ours.loc[ours.index.isin(part["row"]), ours.columns.isin(part["column"])]
        block |= comparison.side_by_side(ours, part, labels, shown, digits)
        if any(row.endswith("_se") for row in part["row"]):
            block["note"] = f"{note} A word in brackets compares the standard errors.".strip()
        self._show(block | {"causes": list(filter(None, part["cause"].unique()))}, plain)

    def printed(self, paper: str, exhibit: str) -> pd.DataFrame:
        """List an exhibit's published numbers with their stars, to compare with and never to compute from.

        Parameters
        ----------
        paper : {"us", "pt"}
            The paper.
        exhibit : str
            The exhibit's name in ``data/published.csv``, such as ``"table_1"``.

        Returns
        -------
        DataFrame
            A row for each (row, column) of the exhibit, with the number in ``printed`` and its ``stars``.
        """
        return ledger.printed(paper, exhibit)

    def published(self, paper: str, exhibit: str) -> pd.DataFrame:
        """Give an exhibit's published numbers as a table, to compare with and never to compute from.

        Parameters
        ----------
        paper : {"us", "pt"}
            The paper.
        exhibit : str
            The exhibit's name in ``data/published.csv``, such as ``"table_1"``.

        Returns
        -------
        DataFrame
            The exhibit's rows and columns, each in alphabetical order.
        """
        return ledger.printed(paper, exhibit)["printed"].unstack()

    def stand_ins(self) -> None:
        """Explain the mark on exhibits that use stand-ins. It shows nothing if the study has none."""
        replaced = StandIns(self._study, self._study.stand_ins if self._study else ()).replaced
        if replaced:
            note = "Each exhibit marked † rests on one or more of these, and its saved files say which."
            rows = [list(pair) for pair in replaced.values()]
            block = table_block("The stand-ins.", ["Series", "What stands in for it"], rows, note)
            self._show(block | {"explains_stand_ins": True}, f"Stand-ins for {', '.join(replaced)}")

    def claim(
        self,
        paper: str,
        claim: str,
        holds: bool | str | None,
        evidence: str,
        uses: Iterable[str] = (),
        basis: str | None = None,
        *,
        in_paper: bool | None = None,
    ) -> None:
        """Give a verdict on a claim in a paper's prose.

        Parameters
        ----------
        paper : {"us", "pt"}
            The paper.
        claim : str
            The claim, in no stronger words than the authors'.
        holds : bool, {"mixed", "not replicated"} or None
            What our computation shows, or None if there is no test. On stand-ins no claim fails or is mixed:
            it is then not replicated.
        evidence : str
            The numbers behind the verdict, in a sentence or two.
        uses : iterable of str, optional
            The study's series behind it. A stand-in among them puts a dagger on it.
        basis : {"same data", "stand-ins", "print"}, optional
            What the verdict rests on. By default it follows from `uses`. ``"print"`` means the paper's own
            numbers, for a claim on which we can compute nothing.
        in_paper : bool, optional
            Whether the claim agrees with the paper's own numbers. Leave it out where they are silent.
        """
        stand_ins = StandIns(self._study, uses)
        basis = basis or ("stand-ins" if stand_ins.replaced else "same data")
        entry = {"paper": paper, "claim": claim, "verdict": claims.verdict(holds, basis)}
        entry |= {"evidence": evidence, "basis": basis}
        entry["in_paper"] = claims.IN_PAPER[None if in_paper is None else bool(in_paper)]
        self._record.claims.append(entry | {"evidence": stand_ins.after(evidence)})
        block = {"kind": "claim", **entry, "label": claims.label(entry), "stand_ins": stand_ins.after("")}
        self._show(block, f"{claim} {entry['verdict']}")

    def attach(self, name: str, content: str | bytes) -> None:
        """Save a file beside the figures.

        Parameters
        ----------
        name : str
            The file's name, with its extension.
        content : str or bytes
            What it holds. Text is saved as UTF-8.
        """
        if self._path:
            target = self._path.parents[1] / name
            records.write_text(target, content) if isinstance(content, str) else target.write_bytes(content)
            self._record.files.append(name)
            self._save()

    def _save_table(self, block: Block, numbers: pd.DataFrame) -> str:
        """Save a table's two files, the LaTeX with its full note, and return its digest line."""
        name, title = block["name"], re.sub(r"^Table \w+\. ", "", block["title"])
        note = f"{block['note']} {block['stand_ins']}".strip()
        self.attach(f"{name}.csv", tables.as_csv(numbers))
        self.attach(f"{name}.tex", tables.as_latex(block["header"], block["rows"], title, note))
        return f"{name}, digest {tables.digest(numbers)}"

    def _show(self, block: Block, plain: str, reported: Block | None = None) -> None:
        """`reported` is what the report takes from this output, if not the block itself."""
        self._record.blocks.append(block)
        forms = {"text/html": block_html(block), "text/plain": plain}
        display(forms, metadata={BLOCK_KEY: reported or block}, raw=True)
        self._save()

    def _save(self) -> None:
        if self._path:
            self._record.save(self._path)
