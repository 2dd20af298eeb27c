import csv
import io
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from statistics import median

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from ui.classroom.address import room_addresses

from countermove.errors import InputError
from countermove.figures.catalogue import view_of
from countermove.figures.moves import Score
from countermove.reading.samples import load_sample
from countermove.scenario.store import Store
from countermove.solving import Solved
from countermove.teaching.classroom import challenge as rules
from countermove.teaching.classroom.game import Game, open_game
from countermove.teaching.classroom.players import Attempt, Mark, Player, nickname_from, ranking
from countermove.teaching.classroom.register import Register
from countermove.teaching.classroom.results import charts_of, headline, results_table
from countermove.teaching.lessons.catalogue import LESSONS


def play(challenge, owner, move, nickname=None):
    challenge.join(owner, nickname or owner)
    challenge.submit(owner, move).wait()
    challenge.collect()
    return challenge.player(owner)


def test_moves_are_scored_against_the_best_reply_and_equal_scores_share_a_place(challenge, game):
    side = game.side
    for owner, move in (("hub", side.tempting), ("first", side.best), ("second", side.best[::-1])):
        play(challenge, owner, move)
    placings, tempting = challenge.final_scores()
    assert [(each.place, each.player.nickname) for each in placings] == [
        (1, "first"),
        (1, "second"),
        (3, "hub"),
    ]
    assert placings[0].score.value == game.solved.result.value
    assert placings[2].score == tempting == Mark.of(side.play(game.solved, side.tempting).score)
    assert headline(placings, challenge.wording()).startswith("2 of 3 players reached the optimum")


def test_the_best_move_counts_and_moves_are_rationed(challenge, game, monkeypatch):
    monkeypatch.setattr(rules, "SECONDS_BETWEEN_MOVES", 3600)
    play(challenge, "keen", game.side.best)
    with pytest.raises(InputError, match="between moves"):
        challenge.submit("keen", game.side.tempting)
    monkeypatch.setattr(rules, "SECONDS_BETWEEN_MOVES", 0)
    player = play(challenge, "keen", game.side.tempting)
    assert (player.tries, player.best.move, player.latest.move) == (2, game.side.best, game.side.tempting)


def test_a_move_outside_the_rules_is_refused(challenge, game):
    challenge.join("greedy", "greedy")
    for move in (tuple(game.side.rule.names), ("nowhere",), (), game.side.best[:1] * 2):
        with pytest.raises(InputError):
            challenge.submit("greedy", move)
    with pytest.raises(InputError, match="Join it first"):
        challenge.submit("stranger", game.side.best)
    assert challenge.player("greedy").tries == 0


def test_only_the_host_can_reveal_close_remove_or_delete(register, challenge):
    challenge.join("student", "owl")
    for attempt in (
        lambda: challenge.set_state("student", "revealed"),
        lambda: challenge.set_state("student", "closed"),
        lambda: challenge.remove("student", "owl"),
        lambda: register.delete("student", challenge),
    ):
        with pytest.raises(InputError, match="Only the browser that started"):
            attempt()
    assert challenge.setup.state == "open"
    assert register.find(challenge.code.lower()).player("student").nickname == "owl"


def test_a_closed_challenge_takes_nothing_and_a_revealed_one_stays_closed(challenge, game):
    challenge.join("late", "late")
    challenge.set_state("lecturer", "closed")
    for attempt in (
        lambda: challenge.submit("late", game.side.best),
        lambda: challenge.join("later", "later"),
    ):
        with pytest.raises(InputError, match="closed"):
            attempt()
    challenge.set_state("lecturer", "revealed")
    with pytest.raises(InputError, match="answer is out"):
        challenge.set_state("lecturer", "open")


def test_a_removed_student_needs_another_nickname(challenge, game):
    play(challenge, "student", game.side.best, "rude")
    challenge.remove("lecturer", "rude")
    assert not challenge.ranking()
    with pytest.raises(InputError, match="taken"):
        challenge.join("student", "RUDE")
    challenge.join("student", "polite")


@pytest.mark.parametrize(
    "typed", ["", "   ", "x" * 21, "owl\N{RIGHT-TO-LEFT OVERRIDE}", "\N{ZERO WIDTH JOINER}"]
)
def test_unfit_nicknames_are_refused(typed):
    with pytest.raises(InputError, match="nickname"):
        nickname_from(typed)


def test_nicknames_stay_text(challenge, game):
    play(challenge, "one", game.side.best, "=1+1")
    play(challenge, "two", game.side.tempting, "<b>猫</b>")
    challenge.join("three", "idle")
    text = (
        results_table(challenge.players(), game.side.rule, challenge.wording()).to_csv().decode("utf-8-sig")
    )
    assert [row[1] for row in csv.reader(io.StringIO(text))] == ["Nickname", "'=1+1", "<b>猫</b>", "idle"]
    scores, _ = charts_of(game, *challenge.final_scores())
    assert scores.ground["data"][-1]["hovertext"][1].startswith("&lt;b&gt;猫")


def test_a_hundred_moves_at_once_are_all_kept(challenge, game, store, pool):
    moves = list(combinations(game.side.rule.names, len(game.side.best)))[:10]

    def enter(student):
        challenge.join(f"owner{student}", f"player {student}")
        challenge.submit(f"owner{student}", moves[student % len(moves)])

    with ThreadPoolExecutor(20) as threads:
        list(threads.map(enter, range(100)))
    # As after a server that was killed before it took any score.
    reopened = Register(Store(store.path), pool).find(challenge.code)
    placings, _ = reopened.final_scores()
    assert len(placings) == 100
    assert placings == tuple(challenge.final_scores()[0])


def test_a_challenge_on_a_page_comes_back_after_a_restart(register, store, pool, game):
    side = view_of("competitive").sides(game.solved)[1]
    challenge = register.start("lecturer", "Spoil it", Game("competitive", game.solved, side))
    before = play(challenge, "student", side.best)
    challenge.set_state("lecturer", "closed")
    after = Register(Store(store.path), pool).find(challenge.code)
    assert (after.setup, after.player("student")) == (challenge.setup, before)
    assert (after.game.side.key, after.game.solved.settings) == (side.key, game.solved.settings)


def test_forgetting_erases_a_browsers_challenges_and_entries(register, challenge, game, store, pool):
    own = register.start("student", "Mine", game)
    challenge.join("student", "owl")
    register.forget("student")
    reopened = Register(Store(store.path), pool)
    assert not reopened.hosted_by("student") and not reopened.joined_by("student")
    assert reopened.hosted_by("lecturer")
    with pytest.raises(InputError, match="No challenge has that code"):
        reopened.find(own.code)


@pytest.mark.parametrize("name", LESSONS)
def test_every_lesson_can_be_played(register, name):
    game = open_game(LESSONS[name].page, "", name, b"")
    challenge = register.start("lecturer", LESSONS[name].title, game)
    assert not play(challenge, "student", game.side.best).best.score.behind
    assert len(charts_of(game, *challenge.final_scores())) == 2


@pytest.mark.parametrize("page", ["fortification", "backup"])
def test_a_score_is_charted_in_the_unit_of_its_words(page):
    view = view_of(page)
    network, settings = load_sample(view.problem.opening.sample), view.problem.opening.settings
    settings = view.problem.declared["distance_unit"].put(settings, "miles")
    solved = Solved(network, settings, view.problem.solve(network, settings))
    side = view.sides(solved)[0]
    mark = Mark.of(score := side.play(solved, side.tempting).score)
    unit = mark.words.split()[-1]
    assert "miles" in unit
    assert all(title.endswith(f", {unit}") for title in results_table([], side.rule, score).columns[2:4])
    for value, words in ((mark.value, mark.words), (mark.best, mark.best_words)):
        assert value == pytest.approx(float(words.split()[0].replace(",", "")), rel=0.01)


@given(st.lists(st.integers(0, 999), min_size=1, max_size=9), st.booleans(), st.sampled_from([1, 0.5, 8]))
@example([384, 416, 572, 639], False, 1)
def test_the_median_is_the_median(values, higher_wins, factor):
    def score(value):
        write = lambda each: f"{each * factor:g} km"  # noqa: E731
        return Score("trip", value / factor, 0, higher_wins, write=write, factor=factor)

    players = [Player("owl", best=Attempt((), 0.0, Mark.of(score(each)))) for each in values]
    assert headline(ranking(players), score(1)).endswith(f"median trip was {median(values):g} km.")


def test_a_deleted_challenge_cannot_be_reopened_from_another_tab(register, challenge, store):
    register.delete("lecturer", challenge)
    with pytest.raises(InputError, match="deleted"):
        challenge.set_state("lecturer", "open")
    assert not store.find("*", "*")


def test_the_room_is_given_an_address_that_it_can_reach():
    assert room_addresses("http://127.0.0.1:8501/play", "127.0.0.1") == []
    assert room_addresses("http://localhost:8501/play", "192.0.2.7") == ["http://192.0.2.7:8501/play"]
    assert room_addresses("https://or.example/play", "127.0.0.1") == ["https://or.example/play"]
