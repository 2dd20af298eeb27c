"""A sample flatters."""

from dataclasses import replace

from countermove.figures.influence.charts import fresh_against_sample
from countermove.figures.influence.sides import sides
from countermove.figures.influence.words import estimate_in_words
from countermove.figures.network import network_figure, node_trace, scene_of
from countermove.figures.style import NEUTRAL
from countermove.problems.influence import PROBLEM, Outlook, Seeding, Settings
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.teaching.lessons.parts import Lesson, Note, Topic, proved, whole
from countermove.text import listing, number, percent

FEW = 5
SETTINGS = Settings(seed_count=2, probability=0.2, scenarios=FEW, holdout=5000)
_LARGER_SAMPLES = (25, 100, 1000)


def solved_on(scenarios: int, random_seed: int = 0) -> tuple[Seeding, float, Outlook]:
    settings = replace(SETTINGS, scenarios=scenarios, random_seed=random_seed)
    seeding, value, _ = proved(PROBLEM, load_sample("karate"), settings)
    assert seeding.outlook is not None
    return seeding, value, seeding.outlook


def prepare(**_signals: object) -> Lesson:
    network = load_sample("karate")
    scene, small, large = scene_of(network), FEW, _LARGER_SAMPLES[-1]
    runs = {size: solved_on(size) for size in (small, *_LARGER_SAMPLES)}
    (seeding, promised, outlook), (_, later_promise, later) = runs[small], runs[large]
    rows = {f"{size:,} scenarios ": (each.reach, value) for size, (_, value, each) in runs.items()}
    chart = fresh_against_sample(rows, "Members reached")
    explored = replace(SETTINGS, scenarios=large, advice=True)
    solved = Solved(network, explored, proved(PROBLEM, network, explored)[2])
    side = replace(sides(solved)[0], tempting=seeding.seeds)
    return Lesson(
        solved,
        whole(side, f"Choose your {SETTINGS.seed_count} seeds. They are scored on new scenarios."),
        setting=(
            f"You tell {SETTINGS.seed_count} members of a club. Each who hears passes it to each friend "
            f"with a chance of {percent(SETTINGS.probability)}. An analyst simulates {small} ways in which "
            f"it could go, and proves which seeds are best on those: they reach {number(promised, 1)} "
            "people on average, themselves included."
        ),
        board=network_figure(scene, [node_trace(scene, range(network.node_count), "Member", NEUTRAL)]),
        question="How many will those seeds reach on new scenarios?",
        guesses=(f"About {number(promised, 1)}: it was proved", "Clearly more", "Clearly fewer"),
        right_guess=2 if outlook.reach.high < promised else 1 if outlook.reach.low > promised else 0,
        moral="A sample flatters",
        why=(
            f"The analyst's seeds, {listing(seeding.seeds)}, promise {number(promised, 1)} and reach "
            f"{estimate_in_words(outlook.reach)}. Choosing the best on a sample also chooses whoever was "
            f"lucky in it, and luck does not repeat. With {large:,} scenarios the promise is "
            f"{number(later_promise, 1)} and the reach {estimate_in_words(later.reach)}. Always score a "
            "choice on scenarios it has not seen."
        ),
        exhibits=(("The best seeds of each sample: what they promise and what they reach", chart),),
    )


NOTE = Note(
    aim="A proof holds for the scenarios that it was given. Only fresh ones say what a choice will reach.",
    mistake="Taking the proved figure as a forecast. The seeds were picked partly for their luck.",
    questions=(
        "Would seeds picked at random also do worse on new scenarios than on the analyst's five?",
        "The analyst tries ten pairs on the new scenarios and reports the best. Is that figure fair?",
    ),
)
TOPIC = Topic("Trusting a sample", "influence", "karate", prepare, NOTE)
