"""What a notebook showed, kept as JSON beside its figures for the ledger and the overview."""

import json
from dataclasses import asdict, dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeAlias

from nowcastlib.errors import DataError
from nowcastlib.publish.ledger import claims

Block: TypeAlias = dict[str, Any]
BLOCK_KEY = "nowcast"  # where an output's metadata holds its block
STAND_IN_MARK = "† Uses stand-ins."
RECORD_VARIABLE = "NOWCAST_RECORD"
FORMAT_VERSION = 3


@dataclass
class Record:
    """`blocks` are the text, tables and figures that a notebook showed. `files` are those it wrote."""

    notebook: str = ""
    title: str = ""
    changes: list[str] = field(default_factory=list)
    inputs: dict[str, str] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    ledger: list[dict[str, Any]] = field(default_factory=list)
    claims: list[dict[str, str]] = field(default_factory=list)
    fingerprint: str = ""  # of the executed notebook
    format_version: int = FORMAT_VERSION

    def save(self, path: Path) -> None:
        write_text(path, json.dumps(asdict(self), indent=1, ensure_ascii=False) + "\n")

    @classmethod
    def load(cls, path: Path) -> "Record":
        try:
            content = json.loads(path.read_text(encoding="utf-8"))
            if content["format_version"] <= FORMAT_VERSION:
                return cls(**content)._migrated()
        except (ValueError, TypeError, KeyError):
            raise DataError(f"The record {path.name} in the output folder is damaged. Delete it.") from None
        raise DataError(f"A later release wrote the record {path.name}. Upgrade, or choose another --out.")

    def _migrated(self) -> "Record":
        """Version 1 gave a claim no basis, and no place among the blocks. Version 2 lacked `in_paper`."""
        if self.format_version == 1:
            for claim in self.claims:
                claim["basis"] = "stand-ins" if "Stand-ins replace:" in claim["evidence"] else "same data"
                claim["verdict"] = claims.verdict(claim["verdict"], claim["basis"])
                self.blocks.append({"kind": "claim", **claim, "label": claims.label(claim)})
        for claim in self.claims if self.format_version < 3 else ():
            answer = {"holds": True, "fails": False}.get(claim["verdict"])
            claim["in_paper"] = claims.IN_PAPER[answer if claim["basis"] == "print" else None]
        self.format_version = FORMAT_VERSION
        return self


def fingerprint(notebook: Any) -> str:
    """A digest of a notebook's cells and their plain outputs, which are the same on every machine."""
    texts: list[str] = []
    for cell in notebook["cells"]:
        shown = (output.get("data", {}).get("text/plain", "") for output in cell.get("outputs", ()))
        texts += map("".join, [cell["source"], *shown])  # a file holds each as a list of lines
    return sha256("".join(texts).encode()).hexdigest()[:16]


def changed_block(changes: list[str]) -> Block:
    return {"kind": "warning", "text": f"Changed run: {'; '.join(changes)}."}


def table_block(title: str, header: list[str], rows: list[list[str]], note: str = "") -> Block:
    return {"kind": "table", "title": title, "note": note, "header": header, "rows": rows}


def record_path(figures: Path, notebook: str) -> Path:
    return figures / "records" / f"{notebook.replace('/', '_')}.json"


def bare_path(figures: Path, figure: str) -> Path:
    """Where the report finds a figure without the note at its foot."""
    return figures / "records" / f"{figure}.pdf"


def write_text(path: Path, text: str) -> None:
    """The same bytes on every system."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")
