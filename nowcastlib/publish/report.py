"""The compendium's report: the verdict, the claims, every exhibit, the sources and the versions."""

import platform
from collections import Counter
from hashlib import sha256
from importlib.metadata import version
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

from nowcastlib.paths import CHECKSUMS, DATA
from nowcastlib.publish import ledger, tables
from nowcastlib.publish.records import Block, Record, table_block, write_text
from nowcastlib.publish.render import write_reports

TITLE = "Nowcasting GDP: two papers, replicated and audited"
PARTS = {
    "overview": "Overview",
    "us": "United States",
    "portugal": "Portugal",
    "audit": "Audit",
    "nowcast": "Worked example",
    "appendix": "Appendices",
}
PAPERS = {"us": "Coverdale (US)", "pt": "Assunção and Fernandes (Portugal)"}
PACKAGES = (
    "nowcast-compendium",
    "numpy",
    "scipy",
    "pandas",
    "statsmodels",
    "formulaic",
    "arch",
    "matplotlib",
    "papermill",
    "jupytext",
    "typst",
)
RULES = (
    "Exact: ours rounds to the printed digits. Close: a coefficient within two printed standard errors, R2 "
    "within 0.02, anything else within 10% or one unit of its last digit. Stand-in: the coefficient of a "
    "substitute series, so in other units. Quoted: the paper took it from elsewhere. "
    "figures/ledger.csv has every number, with its cause."
)
CLAIMS_NOTE = (
    "Each verdict follows a rule in the audit's notebooks, whose threshold is our reading of the paper's "
    "words. The Portuguese ones are verdicts on our replication: a claim that fails here may hold on the "
    "authors' data."
)
MAP_HEAD = """# From exhibit to notebook and file

`nowcast reproduce` writes this folder, this page included. A figure's CSV holds the numbers behind it.
[ledger.csv](ledger.csv) sets ours beside every printed number, and `claims.csv` has the audit's verdicts.
`records/` holds what each notebook showed, from which the report is made.

| Exhibit | Notebook | Files |
|---|---|---|"""


def edited_data() -> list[str]:
    """The files of data/ that are not as shipped, including any added."""
    lines = CHECKSUMS.read_text(encoding="utf-8").splitlines()
    shipped = {name: checksum for checksum, name in (line.split(maxsplit=1) for line in lines)}
    present = {
        path.relative_to(DATA).as_posix(): sha256(path.read_bytes()).hexdigest()
        for path in DATA.rglob("*")
        if path.suffix in (".csv", ".toml")
    }
    return sorted(name for name in shipped | present if shipped.get(name) != present.get(name))


def write_compendium(records: list[Record], folder: Path) -> list[str]:
    """Write the ledger, the claims and both reports. Returns the verdict, a line for each paper."""
    numbers = ledger.build(entry for record in records for entry in record.ledger)
    claims = [claim for record in records for claim in record.claims]
    write_text(folder / "figures" / "ledger.csv", tables.as_csv(numbers))
    if claims:
        write_text(folder / "figures" / "claims.csv", tables.as_csv(pd.DataFrame(claims)))
    write_text(folder / "figures" / "README.md", _exhibit_map(records))
    blocks = [*_verdict(records, numbers, claims), *_claims(claims), *_exhibits(records)]
    blocks += [_part("sources", "Sources and versions"), sources_block(records), versions_block()]
    write_reports(TITLE, blocks, folder)
    return [
        f"{PAPERS[paper]}: {_tally(rows['verdict'])}." for paper, rows in numbers.groupby("paper", sort=False)
    ]


def _exhibit_map(records: list[Record]) -> str:
    lines = [MAP_HEAD]
    for record in records:
        notebook = f"[{record.notebook}](../notebooks/{record.notebook}.ipynb)"
        titles = {block["name"]: block["title"] for block in record.blocks if "name" in block}
        for name, files in groupby(record.files, key=lambda file: Path(file).stem):
            links = ", ".join(f"[{file}]({file})" for file in files)
            lines.append(f"| {titles.get(name, name.capitalize())} | {notebook} | {links} |")
    return "\n".join(lines) + "\n"


def _part(anchor: str, text: str) -> Block:
    return {"kind": "part", "anchor": anchor, "text": text}


def _tally(verdicts: pd.Series) -> str:
    counts = Counter(verdicts)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in ledger.VERDICTS if counts[verdict])


def _verdict(records: list[Record], numbers: pd.DataFrame, claims: list[dict[str, str]]) -> list[Block]:
    blocks: list[Block] = []
    if changes := list(dict.fromkeys(change for record in records for change in record.changes)):
        text = f"Changed run: {'; '.join(changes)}. These are not the compendium's committed results."
        blocks.append({"kind": "warning", "text": text})
    if len(numbers) < len(ledger.published()):
        text = f"Partial run: it covers {len(numbers)} of the {len(ledger.published())} printed numbers."
        blocks.append({"kind": "warning", "text": text})
    theta = numbers["row"].str.startswith("theta") | (numbers["row"] == "gdp_differences")
    groups = {
        "US bridge equations: reproduction": numbers[numbers["paper"] == "us"],
        "Portugal, Theta benchmark: reproduction": numbers[theta],
        "Portugal, ensemble: replication": numbers[(numbers["paper"] == "pt") & ~theta],
    }
    groups = {name: rows["verdict"] for name, rows in groups.items() if len(rows)}
    tiles = [
        [name, f"{(v == 'exact').sum()} of {len(v)} exact", _tally(v[v != "exact"])]
        for name, v in groups.items()
    ]
    if tiles:
        lead = "We recomputed the numbers that the papers print, and set each beside the original."
        blocks.append({"kind": "lead", "text": lead})
        blocks.append({"kind": "tiles", "tiles": tiles})
    blocks += [block | {"kind": "text"} for r in records for block in r.blocks if block["kind"] == "verdict"]
    for paper, name in PAPERS.items():
        if counts := Counter(claim["verdict"] for claim in claims if claim["paper"] == paper):
            text = (
                f"Of {counts.total()} claims in the prose of {name}, {counts['holds']} hold on these data, "
                f"{counts['fails']} fail and {counts['cannot be tested']} cannot be tested."
            )
            blocks.append({"kind": "text", "text": text})
    return [*blocks, {"kind": "note", "text": RULES}]


def _claims(claims: list[dict[str, str]]) -> list[Block]:
    blocks = [_part("claims", "Claims"), {"kind": "note", "text": CLAIMS_NOTE}] if claims else []
    for paper, name in PAPERS.items():
        if own := [claim for claim in claims if claim["paper"] == paper]:
            blocks += [{"kind": "heading", "text": name}, {"kind": "claims", "claims": own}]
    return blocks


def _exhibits(records: list[Record]) -> list[Block]:
    blocks: list[Block] = []
    for anchor, name in PARTS.items():
        own = [record for record in records if record.notebook.split("/")[0] == anchor]
        blocks += [_part(anchor, name)] if own else []
        for record in own:
            changed = f" Changed: {'; '.join(record.changes)}." if record.changes else ""
            blocks.append({"kind": "heading", "text": record.title})
            blocks.append({"kind": "note", "text": f"From notebooks/{record.notebook}.ipynb.{changed}"})
            blocks += [block for block in record.blocks if block["kind"] not in ("verdict", "numbers")]
    return blocks


def sources_block(records: list[Record]) -> Block:
    """Every file that was read, with its publisher if it is a shipped one."""
    catalog = pd.read_csv(DATA / "catalog.csv", index_col="file", encoding="utf-8")
    credits = catalog["statistic"] + ". " + catalog["publisher"] + ". Vintage: " + catalog["vintage"]
    inputs = sorted({item for record in records for item in record.inputs.items()})
    rows = [[name, credits.get(name, "Supplied for this run"), checksum] for name, checksum in inputs]
    shipped = any(name in credits for name, _ in inputs)
    note = (
        "A model transcribed the shipped series from public copies. None was checked against its "
        "publisher's site."
    )
    return table_block("Data files", ["File", "Source", "SHA-256"], rows, note * shipped)


def versions_block() -> Block:
    versions = [f"Python {platform.python_version()}", *(f"{name} {version(name)}" for name in PACKAGES)]
    return {"kind": "note", "text": f"Made with {', '.join(versions)}."}


def write_report(title: str, notebook: Any, record: Record, folder: Path, home: Path) -> list[str]:
    """One executed notebook as a report in `folder`, whose figures/ it wrote. Returns any warnings.

    `home` is where the notebook's own images are.
    """
    write_reports(title, [*record.blocks, sources_block([record]), versions_block()], folder)
    return []
