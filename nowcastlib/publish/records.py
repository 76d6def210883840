"""What a notebook showed, kept as JSON beside its figures so that a report can be made of it."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from nowcastlib.errors import DataError

Block: TypeAlias = dict[str, Any]
BLOCK_KEY = "nowcast"  # where an output's metadata holds its block
STAND_IN_MARK = "† Uses stand-ins."
RECORD_VARIABLE = "NOWCAST_RECORD"
FORMAT_VERSION = 1


@dataclass
class Record:
    """`blocks` are the report's headings, text, tables and figures. `files` are those it wrote."""

    notebook: str = ""
    title: str = ""
    changes: list[str] = field(default_factory=list)
    inputs: dict[str, str] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    ledger: list[dict[str, Any]] = field(default_factory=list)
    claims: list[dict[str, str]] = field(default_factory=list)
    format_version: int = FORMAT_VERSION

    def save(self, path: Path) -> None:
        write_text(path, json.dumps(asdict(self), indent=1, ensure_ascii=False) + "\n")

    @classmethod
    def load(cls, path: Path) -> "Record":
        try:
            return cls(**json.loads(path.read_text(encoding="utf-8")))
        except (ValueError, TypeError):
            raise DataError(f"The record {path.name} in the output folder is damaged. Delete it.") from None


def table_block(title: str, header: list[str], rows: list[list[str]], note: str = "") -> Block:
    return {"kind": "table", "title": title, "note": note, "header": header, "rows": rows}


def record_path(figures: Path, notebook: str) -> Path:
    return figures / "records" / f"{notebook.replace('/', '_')}.json"


def write_text(path: Path, text: str) -> None:
    """The same bytes on every system."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")
