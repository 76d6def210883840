"""The site's pages and links, as far as they need no Sphinx. `.ci/run` builds the whole."""

import re

import pytest
from helpers import ROOT

import nowcastlib as nc
from docs.site import api, links, pages


def test_the_reference_has_every_public_name_once():
    texts = api.pages()
    plots = texts.pop("reference/plots")
    assert sorted(re.findall(r"auto(?:class|function):: (\w+)", "".join(texts.values()))) == sorted(
        nc.__all__
    )
    assert "autofunction:: lines" in plots


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("data.md#not-shipped", "data.html#not-shipped"),
        ("../README.md", "../index.html"),
        ("../notebooks/us/3_backtest.ipynb#A-Heading", "../notebooks/us/3_backtest.html#a-heading"),
        ("../notebooks/overview.ipynb#us_table_1", "../notebooks/us/4_comparison.html#us_table_1"),
        ("../nowcastlib/fill.py", "../nowcastlib/fill.py.html"),
        ("../nowcastlib/models/", "../nowcastlib/models/index.html"),
        ("../.ci/run", "../dot-ci/run.html"),
        ("../figures/ledger.csv", "../figures/ledger.csv"),
        ("https://example.org/a.md", "https://example.org/a.md"),
    ],
)
def test_a_link_to_the_repository_leads_to_its_page(address, expected):
    assert links.in_site(address, "docs/layout") == expected


def test_a_linked_file_or_folder_gets_a_page():
    texts = pages.reachable([ROOT / "benchmarks"])
    assert "def race(" in texts["benchmarks/timing.py"]
    assert "(timing.py)" in texts["benchmarks/index"]


def test_dead_links_and_anything_fetched_are_faults(tmp_path):
    addresses = ["b.html#here", "b.html#gone", "gone.html", "data/catalog.csv", "https://example.org"]
    script = '<script src="https://example.org/maths.js"></script>'
    (tmp_path / "a.html").write_text("".join(f'<a href="{one}">.</a>' for one in addresses) + script)
    (tmp_path / "b.html").write_text('<p id="here">')
    links.copy_linked_files(tmp_path)
    assert links.faults(tmp_path) == [
        "a.html: the link to b.html#gone leads nowhere",
        "a.html: the link to gone.html leads nowhere",
        "a.html: it loads https://example.org/maths.js from the network",
    ]
