import pytest

from nowcastlib.publish.runner import lab

OVERVIEW = ["--LabApp.default_url=/lab/tree/my%20notebooks/overview.ipynb"]


@pytest.mark.parametrize(
    ("folder", "arguments", "expected"),
    [(".", [], OVERVIEW), (".", ["--port", "9999"], OVERVIEW), (".", ["study"], []), ("study", [], [])],
)
def test_the_lab_opens_on_the_overview_unless_told_otherwise(
    tmp_path, monkeypatch, folder, arguments, expected
):
    for name in ("my notebooks", "study"):
        (tmp_path / name).mkdir()
    (tmp_path / "my notebooks" / "overview.ipynb").touch()
    monkeypatch.setattr(lab, "NOTEBOOKS", tmp_path.resolve() / "my notebooks")
    monkeypatch.chdir(tmp_path / folder)
    assert lab._opening(arguments) == expected
