import re
import shutil
import subprocess
from functools import cached_property
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from bs4 import BeautifulSoup


class Report:
    """A folder's three reports, read without pandoc."""

    def __init__(self, folder):
        self.folder = folder
        self.page = BeautifulSoup((folder / "report.html").read_bytes(), "html.parser")
        with ZipFile(folder / "report.docx") as archive:
            self.word = ElementTree.fromstring(archive.read("word/document.xml"))
            self.word_files = {name: archive.read(name) for name in archive.namelist()}

    @cached_property
    def pdf(self):
        if not shutil.which("pdftotext"):
            pytest.skip("needs pdftotext, from poppler")
        command = ["pdftotext", "-raw", self.folder / "report.pdf", "-"]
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
