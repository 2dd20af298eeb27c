import shutil
from dataclasses import replace
from pathlib import Path

from ui.session.workspace_store import WorkspaceStore

from countermove.reading.samples import load_sample
from countermove.scenario.store import Store
from countermove.teaching.classroom.register import Register


def workspaces_on(store, pool):
    return WorkspaceStore(Store(store.path), pool)


def work_in(workspaces, game):
    space = workspaces.claim("")
    space.use_network(replace(load_sample("karate"), name="Private club"))
    space.settings["competitive"], space.solved["competitive"] = game.solved.settings, game.solved
    space.choices["competitive.view"] = "proof"
    workspaces.save_changes()
    return space


def test_work_comes_back_for_that_browser_only(store, pool, game):
    before = work_in(workspaces_on(store, pool), game)
    workspaces = workspaces_on(store, pool)
    after = workspaces.claim(before.secret)
    assert (after.secret, after.network.name, after.choices) == (
        before.secret,
        "Private club",
        before.choices,
    )
    assert after.solved["competitive"].result.decision == game.solved.result.decision
    for guess in ("", "*", before.owner):
        stranger = workspaces.claim(guess)
        assert stranger.network is None
        assert stranger.secret != guess
    assert before.secret.encode() not in b"".join(each.read_bytes() for each in store.path.parent.iterdir())


def test_forgotten_work_is_gone(store, pool, game):
    workspaces = workspaces_on(store, pool)
    space = work_in(workspaces, game)
    workspaces.forget(space)
    workspaces.save_changes()
    assert workspaces.is_forgotten(space) and workspaces.claim(space.secret).network is None
    assert not store.find("*", "*")


def test_work_that_cannot_be_opened_is_offered_and_not_overwritten(store, pool, game):
    before = work_in(workspaces_on(store, pool), game)
    newer = b'{"format": "countermove-scenario", "version": 999}'
    store.put(f"work/{before.owner}", "scenario", newer)
    workspaces = workspaces_on(store, pool)
    after = workspaces.claim(before.secret)
    after.choices["competitive.view"] = "move"
    workspaces.save_changes()
    assert after.unopened[1] == newer == store.get(f"work/{before.owner}", "scenario")


def test_a_store_of_version_1_opens_for_ever(tmp_path, pool):
    store = Store(Path(shutil.copy(Path(__file__).with_name("version-1.sqlite"), tmp_path)))
    register = Register(store, pool)
    space = WorkspaceStore(store, pool).claim("0" * 32)
    assert space.solved["competitive"].result.value == 57
    challenges = register.hosted_by(space.owner)
    assert [each.setup.title for each in challenges] == ["Page", "Lesson"]
    for each in challenges:
        placings, tempting = each.final_scores()
        assert [(row.player.nickname, row.score.value) for row in placings] == [("owl", 57), ("fox", 12)]
        assert tempting.value == 12
    assert not store.warning


def test_a_pin_in_the_store_comes_back_as_an_option(store, pool, game):
    before = work_in(workspaces_on(store, pool), game)
    written = (Path(__file__).parents[1] / "scenario" / "version-3.countermove.json").read_bytes()
    store.put(f"work/{before.owner}", "scenario", written)
    workspaces = workspaces_on(store, pool)
    workspaces.claim(before.secret).choices["competitive.view"] = "move"
    workspaces.save_changes()
    (option,) = workspaces_on(store, pool).claim(before.secret).options["fortification"]
    assert (option.name, option.solved.result.value) == ("Pinned", 2299)
