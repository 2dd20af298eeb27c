import re

from playwright.sync_api import expect

from tests.browser.test_influence import named


def sidebar(visitor):
    return visitor.page.get_by_test_id("stSidebar")


def test_a_target_is_set_and_played(visitor):
    visitor.open("influence")
    expect(sidebar(visitor)).not_to_contain_text(re.compile("Target share|Floor|Sources"))
    visitor.select("Goal", "Reach a target cheaply")
    expect(visitor.sentence).to_contain_text(re.compile(r"at a cost of 50.*meets the goal of 40\s%"))
    expect(sidebar(visitor)).not_to_contain_text("Number of seeds")
    visitor.settle().text("A number").click()
    expect(visitor.sentence).to_contain_text("meets the goal of 48 people")
    stage = visitor.settle().view("Your move")
    visitor.click_node("Centre Nursery", stage).button("Score this move as it is").click()
    expect(stage).to_contain_text("falls short of 48 people")
    visitor.settle().click_node("Hill Bakery", stage).button("Score this move as it is").click()
    expect(stage).to_contain_text(re.compile("which meets the goal.*Your cost.*away from", re.S))


def test_a_rumour_is_started_by_clicking_and_pasting(visitor):
    visitor.open("influence?sample=town&true_reach=true&probability=0.3&must=%5B%22Park%20Gym%22%5D")
    visitor.select("Goal", "Stop a rumour")
    expect(visitor.sentence).to_contain_text(re.compile("Blocking .* the rumour .* down from"))
    assert set(named(visitor.settle(), "Source")) == {"Harbour Kiosk"}
    assert "Park Gym" not in named(visitor.settle(), "Blocked")
    expect(visitor.stage).to_contain_text("Without the plan it has reached")
    visitor.text("Start it there").click()
    visitor.click_node("Hill Pool")
    expect(sidebar(visitor).get_by_role("textbox", name="Sources of a rumour")).to_have_value(
        re.compile("Hill Pool")
    )
    assert set(named(visitor.settle(), "Source")) == {"Harbour Kiosk", "Hill Pool"}
    visitor.settle().type("Sources of a rumour", "Hill Pol")
    expect(sidebar(visitor)).to_contain_text('Did you mean "Hill Pool"')
    visitor.settle().type("Sources of a rumour", "")
    expect(visitor.text("The rumour has no source")).to_be_visible()
    visitor.click_node("Mill Clinic")
    expect(visitor.sentence).to_contain_text("Blocking")
    assert set(named(visitor.settle(), "Source")) == {"Mill Clinic"}
    expect(visitor.settle().view("Proof")).to_contain_text("The answer is blocking")
    visitor.select("Goal", "Reach the most")
    expect(visitor.sentence).to_contain_text(re.compile("Seeding .*Park Gym"))


def test_the_users_own_columns_give_a_floor_and_a_rumour(visitor, tmp_path):
    regions = {"n1": ("North", 60), "n2": ("North", 60), "n3": ("North", 50), "s": ("South", 20)}
    rows = [f"{star},{star}-{fan},1" for star, (_, fans) in regions.items() for fan in range(fans)]
    (tmp_path / "links.csv").write_text("\n".join(["source,target,probability", *rows]), "utf-8")
    rows = [f"{star},{region},{'yes' if star == 's' else 'no'}" for star, (region, _) in regions.items()]
    rows += [f"{star}-{fan},{region},no" for star, (region, fans) in regions.items() for fan in range(fans)]
    (tmp_path / "people.csv").write_text("\n".join(["id,region,heard", *rows]), "utf-8")
    visitor.open("influence").upload(tmp_path / "links.csv", tmp_path / "people.csv")
    expect(visitor.sentence).to_contain_text(
        '"South" is left far behind: the plan reaches 0 of its 21 people'
    )
    visitor.settle().page.get_by_role("button", name="Give every group").click()
    expect(visitor.sentence).to_contain_text(re.compile(r"reach 143 of 194.*goal of 40\s% of every group"))
    expect(visitor.stage).to_contain_text(re.compile(r"Reach lost to the floor\s*30", re.S))
    visitor.settle().type("Floor for each group", 90)
    expect(visitor.sentence).to_contain_text("No seeds can reach")
    visitor.settle().page.get_by_role("button", name="Use a floor of").click()
    expect(visitor.sentence).to_contain_text("which meets the goal")

    visitor.select("Goal", "Stop a rumour")
    visitor.select("The sources are", 'Marked under "heard"')
    expect(visitor.sentence).to_contain_text("the rumour to 18 of 194 people")
    assert set(named(visitor.settle(), "Source")) == {"s"}


def test_another_method_gets_a_fixed_sample_for_as_long_as_it_is_chosen(visitor):
    visitor.open("influence").view("Proof")
    expect(visitor.stage).to_contain_text("Expected reach")
    for method, status in (("Greedy", "sampled scenarios"), ("Exact", "confidence it reaches at least")):
        visitor.select("Method", method)
        expect(visitor.sentence).to_contain_text(status)


def test_a_rumours_plan_is_compared_with_doing_nothing(visitor):
    visitor.open("influence").select("Goal", "Stop a rumour")
    visitor.settle().tab("Why not another plan?")
    visitor.page.get_by_role("button", name="Do nothing").click()
    expect(visitor.page.locator(".st-key-shortlist")).to_contain_text(
        re.compile(r"Block nobody.*Worse by", re.S)
    )
