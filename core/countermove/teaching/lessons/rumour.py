"""To stop a rumour, block the ways out and not the best connected."""

from countermove.figures.influence.chances import chance_picture
from countermove.figures.influence.sides import sides
from countermove.figures.influence.words import reach_in_words
from countermove.problems.influence import PROBLEM, Settings
from countermove.problems.influence.campaign import followers_of
from countermove.problems.influence.what_if import head_to_head, tempting_plan
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.teaching.lessons.parts import Lesson, Note, Topic, proved, whole
from countermove.text import listing, percent

SETTINGS = Settings(rumour=("Harbour Kiosk",), block=2, probability=0.4, scenarios=500, advice=True)


def prepare(**_signals: object) -> Lesson:
    network = load_sample("town")
    seeding, _, result = proved(PROBLEM, network, SETTINGS)
    solved = Solved(network, SETTINGS, result)
    hubs = tempting_plan(solved)
    usual = head_to_head(network, SETTINGS, hubs, seeding.blocked)
    assert usual and seeding.outlook and seeding.without_blocks
    free, tempted, held = (
        reach_in_words(each.reach.mean)
        for each in (seeding.without_blocks.outlook, usual.outlook, seeding.outlook)
    )

    def links_of(nodes: tuple[str, ...]) -> str:
        links = [str(each) for each in followers_of(network)[network.indices_of(nodes)]]
        return f"{links[0]} links each" if len(set(links)) == 1 else f"{listing(links)} links"

    return Lesson(
        solved,
        whole(sides(solved)[0], f"Choose {SETTINGS.block} places to block."),
        setting=(
            f"A false rumour starts at {listing(SETTINGS.rumour)}, in an invented town. Each place that "
            f"hears it passes it along each link with a chance of {percent(SETTINGS.probability)}, and it is "
            f"expected to reach {free} of the {network.node_count}. You have time to warn {SETTINGS.block} "
            "places, which will then neither believe it nor pass it on."
        ),
        board=chance_picture(network, SETTINGS, is_yours=True),
        question="Which should you warn?",
        guesses=(f"The best connected: {listing(hubs)}", "Two with far fewer links"),
        right_guess=int(usual.lead.low > 0),
        moral="Block the ways out, not the best connected",
        why=(
            f"The best connected have {links_of(hubs)}. Blocking them leaves the rumour {tempted} "
            f"places, because a crowd has many ways round any one member. {listing(seeding.blocked)} have "
            f"only {links_of(seeding.blocked)}, but the rumour needs them to get out of its district. "
            f"Blocking those holds it to {held}."
        ),
        exhibits=(
            (
                f"The best connected blocked: {tempted} reached",
                chance_picture(network, SETTINGS, hubs, usual.outlook),
            ),
            (
                f"The best plan: {held} reached",
                chance_picture(network, SETTINGS, seeding.blocked, seeding.outlook),
            ),
        ),
    )


NOTE = Note(
    aim="A block is worth what can be reached through it and in no other way.",
    mistake="Blocking those who would make the best seeds. A rumour needs only one open route.",
    questions=(
        "Two bridges lead to the same district. What does blocking only one of them save?",
        "Why does that make choosing one block at a time less safe than choosing one seed at a time?",
    ),
)
TOPIC = Topic("Stopping a rumour", "influence", "town", prepare, NOTE)
