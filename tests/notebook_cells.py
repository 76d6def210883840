"""Running a notebook's own cells in the test's process, which is far quicker than a kernel."""

import pytest
from helpers import ROOT

import nowcastlib as nc
from nowcastlib.publish import exhibits
from nowcastlib.publish.runner.execute import read_notebook

OPEN = "not replicated"


def run(notebook, until=None, skip=(), **parameters):
    """A notebook's variables and its verdicts by claim, without the cells that mention any of `skip`."""
    names, verdicts = {}, {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exhibits, "display", lambda *_, **__: None)
        patch.setattr(
            nc.Exhibits, "claim", lambda _, __, text, holds, *a, **k: verdicts.update({text: holds})
        )
        for cell in read_notebook(ROOT / "notebooks" / f"{notebook}.py").cells:
            if until and until in cell.source:
                break
            if cell.cell_type == "code" and not any(word in cell.source for word in skip):
                exec(cell.source, names)
                names |= parameters if "parameters" in cell.metadata.get("tags", []) else {}
    return names, verdicts
