import io
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from openxml_audit import validate_pptx
from pptx import Presentation

import countermove as cm
from countermove.figures.catalogue import ENTRIES, view_of
from countermove.figures.deck_parts import PARTS, RECOMMENDATION, WORST_OFF
from countermove.figures.follow_ups import gather
from countermove.figures.slides import deck_of
from countermove.figures.slides.template import template_from
from tests.frame import templates
from tests.frame.examples import solved
from tests.frame.templates import saved
from tests.frame.test_slides import VERSION_1, words_on

DESIGNS = {"ours": None, "4:3": templates.four_by_three, "dark": templates.dark}


def deck_in(design, name="competitive", parts=PARTS, follow_ups=(None, None)):
    template = design and template_from("client.pptx", saved(design))
    return deck_of(view_of(name), solved(name), *follow_ups, template, parts)


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        assert len(set(file.namelist())) == len(file.namelist())
        return {name: file.read(name) for name in file.namelist()}


def zipped(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as file:
        for name, part in parts.items():
            file.writestr(name, part)
    return content.getvalue()


def retyped(kind):
    parts = parts_of(saved(Presentation()))
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"presentation.main", kind)
    return zipped(parts)


@pytest.mark.parametrize("name", ENTRIES)
def test_every_deck_is_valid_and_keeps_to_its_template(name, tmp_path):
    follow_ups = gather(name, solved(name), (), ())
    for design in (make and make() for make in DESIGNS.values()):
        (path := tmp_path / "deck.pptx").write_bytes(deck_in(design, name, follow_ups=follow_ups))
        assert not validate_pptx(path).errors
        deck, parts = Presentation(path), parts_of(path.read_bytes())
        assert deck.element.xpath("p:notesMasterIdLst/*")
        assert not any(b"Last year's secret" in part for part in parts.values())
        drawn = b"".join(part for name, part in parts.items() if "/slides/" in name or "/charts/" in name)
        assert b"typeface" not in drawn and b"schemeClr" in drawn
        if design is None:
            assert b"srgbClr" not in drawn
        else:
            assert (deck.slide_width, deck.slide_height) == (design.slide_width, design.slide_height)
            assert parts["ppt/theme/theme1.xml"] == parts_of(saved(design))["ppt/theme/theme1.xml"]
        for shape in (shape for slide in deck.slides for shape in slide.shapes):
            assert 0 <= shape.left <= shape.left + shape.width <= deck.slide_width
            assert 0 <= shape.top <= shape.top + shape.height <= deck.slide_height
            assert shape.text_frame.text if shape.has_text_frame else shape.element.xpath(".//@descr")[0]


def bar_colours(design):
    (chart,) = (
        shape.chart
        for shape in Presentation(io.BytesIO(deck_in(design, parts=[WORST_OFF]))).slides[0].shapes
        if shape.has_chart
    )
    return chart.element.xpath(".//c:ser/c:spPr/a:solidFill/*/@val"), chart.element.xpath("c:txPr//@val")


def test_colours_come_from_the_theme_unless_they_could_not_be_told_apart():
    assert bar_colours(templates.dark()) == (["accent1", "accent2", "tx1"], ["tx1"])
    blues = {f"accent{at}": f"1F4E{0x90 + 4 * at:X}" for at in range(1, 7)}
    assert bar_colours(templates.with_theme(Presentation(), **blues))[0] == ["accent1", "D55E00", "tx1"]


def test_text_is_light_on_a_ground_that_was_darkened_by_hand():
    design = Presentation()
    design.slide_master.background.fill.solid()
    design.slide_master.background.fill.fore_color.theme_color = 13
    assert bar_colours(design)[1] == ["bg1"]


def without_titles():
    deck = Presentation()
    for layout in deck.slide_layouts:
        for title in layout.element.xpath(".//p:sp[.//p:ph[contains(@type, 'itle')]]"):
            title.getparent().remove(title)
    return saved(deck)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (lambda: b"", "not a PowerPoint file"),
        (lambda: saved(Presentation())[:9000], "damaged"),
        (lambda: zipped({"a.txt": b"a"}), "not a PowerPoint file"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "password"),
        (lambda: retyped(b"presentation.macroEnabled.main"), "macros"),
        (without_titles, "has a title"),
    ],
)
def test_a_template_that_cannot_be_used_is_refused_with_the_reason(content, reason):
    with pytest.raises(cm.InputError, match=f"client.pptx cannot be used as a template.*{reason}"):
        template_from("client.pptx", content())


def test_a_potx_file_is_taken_and_never_overwritten(tmp_path):
    template, deck = tmp_path / "client.potx", tmp_path / "deck.pptx"
    template.write_bytes(retyped(b"template.main"))
    answer = cm.run(VERSION_1, page="competitive", slides=deck, template=template)
    assert Presentation(deck).slide_width == Presentation().slide_width
    with pytest.raises(cm.InputError, match="overwrite the template"):
        answer.slides(template, template=template)
    with pytest.raises(cm.InputError, match="is for slides"):
        cm.run(VERSION_1, template=template)


def test_only_ticked_slides_are_kept():
    (slide,) = Presentation(io.BytesIO(deck_in(None, parts=[RECOMMENDATION]))).slides
    assert slide.shapes.title.text == view_of("competitive").story(solved("competitive")).sentence


@pytest.mark.parametrize("name", [name for name in ENTRIES if name != "bilevel"])
def test_no_name_is_cut(name):
    answer = solved(name)
    labels = tuple(
        f"The regional distribution centre and showroom at {each}" for each in answer.network.labels
    )
    answer = replace(answer, network=replace(answer.network, labels=labels))
    deck = deck_of(view_of(name), answer)
    assert not any("…".encode() in part for name, part in parts_of(deck).items() if name.endswith(".xml"))
    assert "showroom at" in words_on(Presentation(io.BytesIO(deck)).slides[1])


def test_the_worst_hit_customer_is_the_one_whose_trip_grows_most():
    view, answer = view_of("fortification"), solved("fortification")
    table = next(each for each in view.tables(answer) if each.title == "Assignments")
    columns = dict(zip(table.columns, zip(*table.rows, strict=True), strict=True))
    before, after = (np.array(columns[f"distance {when}, km"]) for when in ("normally", "after attack"))
    worst, exhibit = (after - before).argmax(), view.worst_off(answer)
    assert columns["label"][worst] in exhibit.headline
    assert [bars.y[0] for bars in exhibit.figure.data] == pytest.approx([before[worst], after[worst]])
