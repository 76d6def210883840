"""Every name that a notebook or a page of release 1.0 or 1.1 used. Add to this list; never remove from it."""

import subprocess
import sys
from importlib import import_module
from pkgutil import resolve_name

import pytest

from nowcastlib.old_names import moved

USED = {
    "desk.findings": "worded",
    "desk.frames": "draft_frame",
    "desk.outlooks": "MEASURES",
    "desk.verdicts": "beats_benchmarks record_in_words",
    "desk.views": "band_in_words change choices choices_in_words foremost left_out path_in_words "
    "reading tiles",
    "errors": "check_choice",
    "models.base": "Nowcasts",
    "models.challengers": "LABELS",
    "paths": "DATA",
    "publish.agreement": "by_exhibit exhibit_name is_theta plot",
    "publish.claims": "VERDICTS tally",
    "publish.ledger": "RULES decimals equal_counts published tally",
    "publish.plots": "GREY bars by_day columns intervals legend_above lines specification_curve",
    "publish.print_checks": "check_print",
    "publish.results": "PAPERS Results SOURCES_NOTE",
    "publish.verdicts": "NEAR_TIE NOT_REPLICATED above level weigh",
    "releases": "date_of",
    "sources.agencies": "Source",
    "sources.fetch": "fetch",
}


@pytest.mark.parametrize("module", USED)
def test_a_released_name_still_imports(module):
    found = import_module(f"nowcastlib.{module}")
    assert [name for name in USED[module].split() if not hasattr(found, name)] == []


@pytest.mark.parametrize("old", moved())
def test_each_row_of_the_table_leads_somewhere(old):
    assert resolve_name(f"nowcastlib.{moved()[old]}") is not None


def test_an_old_module_imports_from_its_package_in_a_fresh_process():
    code = "from nowcastlib.desk import views; from nowcastlib.publish import claims, ledger; "
    code += "print(views.tiles.__name__, claims.tally.__name__, ledger.published.__name__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "tiles tally published\n"


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError):
        import_module("nowcastlib.desk.never")
    assert not hasattr(import_module("nowcastlib.desk.views"), "never")
