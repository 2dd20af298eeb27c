"""One note, worded by each front end."""

import pickle

import pytest

from countermove.api.wording import keyword_spelling
from countermove.cli.wording import flag_spelling
from countermove.errors import InputError
from countermove.notes import ASK, Note, column_remedy, remedy
from tests.network.reading import read, workbook


@pytest.mark.parametrize(
    ("mend", "flag", "keyword"),
    [
        (remedy("so", penalty=ASK), "--penalty", "penalty=..."),
        (remedy("so", one_way=True), "--one-way", "one_way=True"),
        (remedy("so", one_way=False), "drop --one-way", "one_way=False"),
        (remedy("so", distances="paths"), "--distances paths", 'distances="paths"'),
        (column_remedy("so", {"x": "none"}), "--column x=none", 'column={"x": "none"}'),
    ],
)
def test_each_front_end_words_a_remedy_its_own_way(mend, flag, keyword):
    note = Note.of("kind", "Say ", mend, ".")
    worded = (str(note), note.worded(flag_spelling), note.worded(keyword_spelling))
    assert worded == ("Say so.", f"Say so ({flag}).", f"Say so ({keyword}).")


def test_a_users_text_that_looks_like_a_flag_stays():
    network = read("id,x,y\nElm (--big),0,0\nElm (--big),1,1\nOak,2,2\n", columns={"id": "id"})
    (note,) = (each for each in network.notes if each.kind == "repeated-ids")
    assert "Elm (--big)" in str(note) and note.is_warning and note.facts["count"] == 1


def test_a_sheets_title_is_not_parsed_out_of_a_name():
    rows = [["id", "x", "y"], ["A", 0, 0], ["B", 1, 1]]
    depots = [["id", "x", "y"], ["D", 5, 5]]
    network = read(workbook({"Towns": rows, "Depots, sheet 2": depots}), name="plan.xlsx")
    assert [sheet.kind for sheet in network.source.contents.sheets] == ["nodes", "sites"]
    assert not [note for note in network.notes if note.kind == "not-read"]


def test_a_refusal_keeps_its_note_between_processes():
    error = InputError("Too few. ", remedy("Open more", open=ASK), ".", kind="too-few", count=2)
    note = pickle.loads(pickle.dumps(error)).note
    assert (note.kind, note.facts, note.remedies[0].keywords) == ("too-few", {"count": 2}, {"open": None})
