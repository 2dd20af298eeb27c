"""From a page to a notebook."""

from playwright.sync_api import expect

import countermove as cm


def test_copy_as_python_gives_the_answer_on_show(visitor):
    visitor.open("fortification?sample=us-cities&protect=2")
    visitor.button("Share").click()
    visitor.text("Copy as Python").click()
    names = {}
    exec(visitor.page.locator("code").filter(has_text="import").inner_text(), names)
    assert len(names["answer"].decision["protected"]) == 2
    expect(visitor.sentence).to_contain_text(names["answer"].sentence)


def test_a_refusal_offers_its_remedy_as_a_button(visitor):
    visitor.open("fortification?sample=us-cities&open_count=4&protect=3&attack=3")
    visitor.button("Show “Penalty for going unserved”").click()
    visitor.settle().type("Penalty for going unserved", 5000)
    expect(visitor.sentence).to_contain_text("Protecting")


def test_an_answer_plays_in_a_notebooks_output(visitor, tmp_path):
    answer = cm.competitive(cm.read(sample="village"), leader_budget=2, follower_budget=2, threshold=2)
    (tmp_path / "output.html").write_text(f'<meta charset="utf-8">{answer._repr_html_()}', "utf-8")
    visitor.page.goto((tmp_path / "output.html").as_uri())
    expect(visitor.page.locator("body")).to_contain_text(answer.sentence)
    player = visitor.page.frame_locator("iframe").locator(".player")
    player.locator("input").fill("1")
    expect(player).to_have_attribute("data-drawn", "1")
    assert player.locator(".scatterlayer .point").count() >= 18
