import io

from pptx import Presentation


def test_share_gives_slides_with_the_options_and_the_budget_curve(visitor):
    visitor.open("competitive").button("Keep as option").click()
    visitor.settle().slide("Our budget", 1)
    headline = visitor.page.get_by_test_id("stMain").locator("h3").first.inner_text()
    visitor.button("Share").click()
    slides = Presentation(io.BytesIO(visitor.download("Download slides"))).slides
    titles = [slide.shapes.title.text for slide in slides]
    assert titles[0] == headline
    assert any("“Option 1”" in title for title in titles)
    assert sum(shape.has_chart for slide in slides for shape in slide.shapes) == 2
