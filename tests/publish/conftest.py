import re
import shutil
import subprocess
from functools import cached_property
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_markdown_cell

from nowcastlib.publish.document.reports import write_report
from nowcastlib.publish.records import Record


class Report:
    """A folder's HTML, and the PDF and Word files of its report or its supplement, read without pandoc."""

    def __init__(self, folder, stem="report"):
        self.folder, self.stem = folder, stem
        self.page = BeautifulSoup((folder / "report.html").read_bytes(), "html.parser")
        with ZipFile(folder / f"{stem}.docx") as archive:
            self.word = ElementTree.fromstring(archive.read("word/document.xml"))
            self.word_files = {name: archive.read(name) for name in archive.namelist()}

    @cached_property
    def pdf(self):
        if not shutil.which("pdftotext"):
            pytest.skip("needs pdftotext, from poppler")
        command = ["pdftotext", "-raw", self.folder / f"{self.stem}.pdf", "-"]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout

    def text(self, kind):
        if kind == "html":
            return self.page.body.get_text()
        return self.pdf if kind == "pdf" else "".join(run.text or "" for run in self.word.findall(".//{*}t"))

    def count(self, kind, words):
        """How often some words stand in one format, wherever its lines break."""
        squeezed = (re.sub("[\\s\u200b\u00ad]", "", text) for text in (self.text(kind), words))
        whole, part = (text.replace("\u2019", "'").replace("\u2212", "-") for text in squeezed)
        return whole.count(part)


@pytest.fixture(scope="session")
def read_report():
    return Report


@pytest.fixture(params=["html", "pdf", "docx"])
def kind(request):
    return request.param


@pytest.fixture(scope="session")
def publish(tmp_path_factory):
    """An analyst's report of some cells, which are not run. Text stands for a Markdown cell."""

    def write(*cells, home=None):
        folder = tmp_path_factory.mktemp("report")
        cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
        warnings = write_report("Title", {"cells": cells}, Record(), folder, home or folder)
        report = Report(folder)
        report.warnings = warnings
        return report

    return write
