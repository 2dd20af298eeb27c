"""Shopping lists, events, roads and a standard, by what the screen offers."""

import random

from playwright.sync_api import expect

from countermove.tables import Table, workbook_of
from tests.browser.test_network import Canvas, says
from tests.frame.examples import solved

DEPOTS = (
    ("Hamburg", 53.4, 10.0, "North", None),
    ("Bremen", 53.0, 8.8, "North", None),
    ("Köln", 50.9, 7.1, "West", None),
    ("Frankfurt", 50.1, 8.7, "West", None),
    ("Leipzig", 51.3, 12.4, "East", None),
    ("München", 48.2, 11.6, "South", None),
    ("Stuttgart", 48.8, 9.2, "South", None),
    ("Kassel", 51.3, 9.5, "Centre", 400_000),
)


def workbook(folder):
    draw = random.Random(4)
    stores = [
        (f"S{at}", draw.uniform(48, 53.5), draw.uniform(7, 13), draw.randint(20, 200)) for at in range(70)
    ]
    header = "Depot,Latitude,Longitude,Region,Opening cost,Capacity,Hardening cost,Annual failure probability"
    hazards = [("Rhine flood", 0.1, 6, "Köln"), (None, None, None, "Frankfurt")]
    tables = [
        Table("Stores", ("Store", "Latitude", "Longitude", "Demand"), stores),
        Table("Depots", header.split(","), [(*depot, 1250, 200_000, 0.1) for depot in DEPOTS]),
        Table("Hazards", ("Hazard", "Annual probability", "Duration (weeks)", "Depot"), hazards),
    ]
    (folder / "client.xlsx").write_bytes(workbook_of(tables))
    return folder / "client.xlsx"


def named(visitor, name):
    return {node for trace in visitor.drawn() if trace.get("name") == name for node in trace["customdata"]}


def test_a_workbook_with_capacities_opens_on_its_own_map_and_takes_events(visitor, tmp_path):
    sidebar, dialog = visitor.page.get_by_test_id("stSidebar"), visitor.page.get_by_role("dialog")
    visitor.open("fortification").upload(path := workbook(tmp_path))
    expect(visitor.sentence).to_contain_text("By default, unserved demand counts as a trip of")
    assert {"Köln", "Kassel"} & named(visitor.settle(), "Facility") | named(visitor, "Candidate")
    expect(visitor.page.locator(".st-key-refusal")).to_have_count(0)
    visitor.text("Units and price").click()
    visitor.settle().type("Price of travel", 0.5)
    visitor.settle().type("Penalty for going unserved, € a unit", 900)
    expect(visitor.sentence).not_to_contain_text("By default")

    visitor.select("What can go wrong", "Sites fail by chance")
    visitor.button("Take it as 30 days").click()
    expect(visitor.sentence).to_contain_text("on average")

    visitor.select("What can go wrong", "Events")
    expect(sidebar).to_contain_text("only an example")
    visitor.settle().button("Add or edit events").click()
    dialog.get_by_role("tab", name="Add from a table").click()
    dialog.get_by_label("Or paste it").fill("event,chance,site\nFire,0.1,Atlantis")
    dialog.get_by_label("Or paste it").blur()
    visitor.settle().button("Add these events").click()
    expect(dialog).to_contain_text('"Fire" names "Atlantis"')
    dialog.locator("input[type=file]").set_input_files(path)
    expect(dialog).to_contain_text("client.xlsx")
    visitor.settle().button("Add these events").click()
    expect(sidebar).to_contain_text("1 event, in force 1.2")

    visitor.settle().button("Add or edit events").click()
    dialog.get_by_role("tab", name="Add from a column").click()
    visitor.button("Add an event for each region").click()
    expect(sidebar).to_contain_text("6 events")

    visitor.settle().text("Draw an event").click()
    visitor.click_node("Stuttgart").click_node("Frankfurt")
    visitor.type("Radius, km", 210)
    expect(dialog).to_contain_text("In its way: Frankfurt, München and Stuttgart.")
    visitor.settle().button("Add the event").click()
    expect(sidebar).to_contain_text("7 events")
    expect(visitor.settle().stage.locator(".chart")).to_contain_text("Event 1")
    visitor.page.reload()
    expect(sidebar).to_contain_text("7 events")


def test_the_sample_is_questioned_and_played(visitor):
    plan = solved("fortification", "romania-depots").result.decision
    visitor.open("fortification").select("Network", "Floods in Romania")
    expect(visitor.stage).to_contain_text("Pays back in")
    expect(visitor.settle().step_to(1)).to_contain_text("Danube flood, without the plan")

    visitor.text("Take it down").click()
    visitor.click_node("Iaşi").click_node("Constanţa-Slobozia")
    expect(visitor.stage).to_contain_text("With Iaşi and the road Constanţa – Slobozia down, cost goes from")
    visitor.button("Who is affected").click()
    assert len(visitor.settle().download("Download who is affected as CSV").splitlines()) == 45
    visitor.button("Plan against this as an event").click()
    expect(visitor.page.get_by_role("dialog").filter(has_text="A new event")).to_contain_text(
        "In its way: Iaşi and Constanţa – Slobozia"
    )
    visitor.settle().button("Close").click()

    board = visitor.settle().view("Your move")
    for place in (*plan.opened, *plan.protected, *map("-".join, plan.protected_roads)):
        visitor.click_node(place, board)
    expect(board).to_contain_text("You matched the optimum")
    expect(visitor.view("Proof")).to_contain_text("No plan is left that could do better than opening")


def test_roads_are_cut_on_a_network_drawn_by_hand(visitor):
    canvas = Canvas(visitor.open("network"))
    visitor.button("Draw on a blank canvas").click()
    expect(canvas.nodes).to_have_count(0)
    for place in ((0.1, 0.5), (0.3, 0.2), (0.3, 0.8), (0.6, 0.2), (0.6, 0.8), (0.8, 0.5)):
        canvas.mouse.click(*canvas.spot(*place))
    for source, target in ("12", "13", "23", "24", "35", "46", "56"):
        canvas.drag(canvas.node(source), canvas.node(target))
    says(visitor, "6 nodes and 7 two-way links")
    visitor.switch_to("Fortification").slide("Facilities to open", -2)
    visitor.settle().page.get_by_test_id("stSidebar").get_by_text("Roads", exact=True).click()
    expect(visitor.stage).to_contain_text("The critical road")
    visitor.select("What counts", "Demand beyond a standard")
    expect(visitor.sentence).to_contain_text("demand beyond")
    visitor.settle().text("Edit values").click()
    visitor.click_node("2-4").type("Cost to protect the road", 4)
    visitor.button("Save").click()
    visitor.select("What we can buy", "Protection, on a budget")
    expect(visitor.sentence).to_contain_text("Cost to protect the road: as given")


def test_an_event_is_dropped_in_the_list(visitor):
    visitor.open("fortification?sample=romania-depots").button("Add or edit events").click()
    grid = visitor.settle().page.get_by_role("dialog").get_by_test_id("stDataFrame")
    # The grid is a canvas. Its hidden table of cells comes once it has been drawn.
    expect(grid).to_contain_text("Danube flood")
    visitor.settle()
    box = grid.bounding_box()
    visitor.page.mouse.move(box["x"] + 72, box["y"] + 50)
    visitor.settle().page.mouse.click(box["x"] + 72, box["y"] + 50, delay=50)
    # It passes an edit on after a pause, and gives no sign of that.
    visitor.page.wait_for_timeout(1500)
    visitor.button("Save the changes").click()
    expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text("5 events")
    expect(visitor.settle().stage).not_to_contain_text("Danube flood")
