"""What becomes of each kind of output and image. Every number here is made up."""

from base64 import b64decode, b64encode
from io import BytesIO

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output, new_raw_cell
from PIL import Image

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="48" height="24"><circle r="9"/></svg>'


def png(width=192, height=96, kind="png", **options):
    Image.new("RGB", (width, height), "navy").save(file := BytesIO(), kind, **options)
    return b64encode(file.getvalue()).decode()


def shown(data, tags=(), **metadata):
    output = new_output("display_data", data, metadata=metadata)
    return new_code_cell("pass", outputs=[output], metadata={"tags": list(tags)})


def printed(*texts, name="stdout"):
    return new_code_cell("pass", outputs=[new_output("stream", name=name, text=text) for text in texts])


def between(report):
    return report.page.main.text.partition("Before")[2].partition("After")[0].strip()


@pytest.mark.parametrize(
    "cell",
    [
        shown({"application/vnd.plotly.v1+json": {"data": []}}),
        shown({"application/vnd.vegalite.v5+json": {}, "text/plain": "<VegaLite 5 object>\n\nIf you see"}),
        shown({"text/html": "<div id='a'></div><script>draw()</script>", "text/plain": "alt.Chart(...)"}),
        shown({"text/html": "<iframe srcdoc='a map'></iframe>"}, tags=["plumbing"]),
        shown({"application/pdf": "JVBERg==", "text/plain": "<Figure size 640x480>"}),
        new_markdown_cell("```mermaid\ngraph LR\n```"),
    ],
)
def test_what_cannot_be_shown_leaves_a_mark_and_a_warning(publish, cell):
    report = publish("Before", cell, "After")
    assert [report.count(kind, "[Not shown here:") for kind in ("html", "pdf", "docx")] == [1, 1, 1]
    assert len(report.warnings) == 1 and "cannot show" in report.warnings[0]


def test_widgets_and_progress_bars_leave_nothing(publish):
    report = publish(
        "Before",
        shown({"application/vnd.jupyter.widget-view+json": {"model_id": "a"}, "text/plain": "IntSlider(3)"}),
        shown({"text/html": "<progress value='1'></progress> 1/3", "text/plain": "[==   ] 1/3"}),
        printed("\r  0%|     | 0/3 [00:00<?, ?it/s]", name="stderr"),
        printed("\r  0%|     | 0/3 [00:00<?, ?it/s]", "\r100%|#####| 3/3 [00:00<00:00, 9it/s]", "\n"),
        printed("\r[#####     ] 50%\r[##########] 100%\n"),
        "After",
    )
    assert (between(report), report.warnings) == ("", [])


def test_text_is_shown_as_the_screen_leaves_it(publish):
    failed = new_code_cell("1/0", outputs=[new_output("error", ename="E", evalue="No data", traceback=[])])
    cells = [
        printed("Step 1\rStep 2\r", "RMSE 0.", "41\r\n\x1b[1mbold\x1b[0m\n"),
        new_raw_cell("*raw*"),
        failed,
    ]
    assert [pre.text for pre in publish(*cells).page.main("pre")] == ["RMSE 0.41\nbold", "*raw*", "No data"]


def test_text_written_over_a_cleared_progress_bar_is_kept(publish):
    report = publish(printed("\r 50%|##  | 1/2 [00:00, 9it/s]\r     \r", "Best lag: 2\n"))
    assert report.page.main.pre.text == "Best lag: 2"


def test_a_collapsed_cell_keeps_its_outputs_but_not_its_code(publish):
    block = {"kind": "table", "title": "T.", "note": "", "header": ["a"], "rows": [["1"]]}
    cells = [shown({"text/plain": "t"}, ["plumbing"], nowcast=block) for _ in range(2)]
    for cell in cells:
        cell.source = "show.table(caption)"
    report = publish(new_code_cell("fit = analysis()"), *cells, shown({"image/png": png()}, ["plumbing"]))
    assert [fold.pre.text for fold in report.page("details")] == ["fit = analysis()"] * 2
    assert len(report.page("img")) == 1


def test_latex_outputs_are_maths(publish):
    report = publish(shown({"text/latex": r"\[a_1\] and \(b_2\) and $c_3$"}))
    assert [each.text for each in report.page("annotation")] == ["a_1", "b_2", "c_3"]


def test_images_have_the_size_that_they_ask_for(publish, tmp_path):
    (tmp_path / "a.png").write_bytes(b64decode(png()))
    turned = Image.Exif()
    turned[0x0112] = 6  # a photograph taken upright
    attached = {"my chart.png": {"image/png": png()}, "b.svg": {"image/svg+xml": SVG}}
    attached["c.jpg"] = {"image/jpeg": png(kind="jpeg", exif=turned)}
    inches = {
        "![](attachment:my%20chart.png)": 2,
        '<img src="attachment:my chart.png" width="96">': 1,
        '<div><img src="attachment:my%20chart.png" height=24></div>': 0.5,
        '<img src="a.png" style="width: 50%">': 3.1,
        '<img src="a.png" width="5000px">': 6.2,
        "![](attachment:b.svg)": 0.5,
        "![](attachment:c.jpg)": 1,
    }
    outputs = [
        shown({"image/png": png()}, **{"image/png": {"width": 48}}),
        shown({"image/svg+xml": SVG}),
        shown({"text/html": f"<p>{SVG}</p>"}),
    ]
    report = publish(
        *(new_markdown_cell(text, attachments=attached) for text in inches), *outputs, home=tmp_path
    )
    expected = pytest.approx([*inches.values(), 0.5, 0.5, 0.5], abs=0.01)
    assert [float(image["style"].removeprefix("width:")[:-2]) for image in report.page("img")] == expected
    assert [int(size.get("cx")) / 914400 for size in report.word.findall(".//{*}extent")] == expected
    assert report.warnings == []
