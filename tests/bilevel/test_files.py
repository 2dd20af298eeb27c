import gzip
import json
import math

import pytest

from countermove.errors import InputError
from countermove.problems.bilevel.formats import from_json, parse, read_files, read_path
from countermove.problems.bilevel.formats.lp import read_lp
from countermove.problems.bilevel.gallery import FOLDER
from countermove.problems.bilevel.program import Row, Variable
from countermove.reading import Upload
from tests.solving import solve

TEXT, JSON, MPS, AUX = (
    (FOLDER / f"city-and-developer.{each}").read_text() for each in ("txt", "json", "mps", "aux")
)
OLD_AUX = "N 1\nM 4\nLC 1\nLR 0\nLR 1\nLR 2\nLR 3\nLO -1\nOS -1\n"


def pair(mps=MPS, aux=AUX, relax=False):
    return parse(read_files([Upload("a.aux", aux.encode()), Upload("a.mps", mps.encode())], relax))


def with_section(section):
    return MPS.replace("ENDATA", f"{section}\nENDATA")


@pytest.mark.parametrize("suffix", ["txt", "json", "mps", "aux"])
def test_the_command_reads_every_format(countermove, suffix):
    answer = countermove("bilevel", FOLDER / f"city-and-developer.{suffix}", "--json").json
    assert (answer["status"], answer["value"], answer["upper_bound"]) == ("optimal", 12, 12)
    assert (answer["decision"]["x_names"], answer["decision"]["y"]) == (["offices"], [4])


def test_the_command_explains_no_answer_and_a_mistake(countermove, tmp_path):
    done = countermove("bilevel", FOLDER / "no-allowed-reply.txt")
    assert done.returncode == 0 and "infeasible" in done.stdout
    (tmp_path / "mine.txt").write_text(TEXT.replace("<= 12", "<="))
    done = countermove("bilevel", tmp_path / "mine.txt")
    assert done.returncode == 2 and "mine.txt: Line 7, column 29" in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_text_as_people_save_it(encoding):
    content = TEXT.replace("offices", "cafés").replace("\n", "\r\n").encode(encoding)
    program = parse(read_files([Upload("model.txt", content)]))
    assert program.names == ("cafés", "homes")
    assert ("Windows-1252" in program.note) == (encoding == "cp1252")


def test_a_packed_mps_finds_its_partner(tmp_path):
    (tmp_path / "a.mps.gz").write_bytes(gzip.compress(MPS.encode()))
    with pytest.raises(InputError, match=r"Supply a\.aux"):
        read_path(tmp_path / "a.mps.gz")
    (tmp_path / "A.AUX").write_text(OLD_AUX)
    assert solve(parse(read_path(tmp_path / "a.mps.gz"))).value == 12


@pytest.mark.parametrize(
    "aux",
    [
        OLD_AUX,
        " ".join(OLD_AUX.split()),
        OLD_AUX.replace("LC 1", "LC homes"),
        AUX.replace("CONSTRS", "CONSTR"),
    ],
)
def test_the_forms_of_aux(aux):
    assert solve(pair(aux=aux)).value == 12


def test_rows_that_aux_leaves_out_are_the_leaders():
    program = pair(aux=AUX.replace("land\n", "").replace("4", "3"))
    assert [row.name for row in program.leader.rows] == ["land"]


def test_ranges_bounds_and_a_constant():
    program = pair(
        with_section("    RHS benefit -5\nRANGES\n R land 2\nBOUNDS\n MI B offices\n UP B homes 1e30")
    )
    assert program.leader.objective.constant == 5
    assert program.variables == (Variable("offices", -math.inf), Variable("homes"))
    land = ((0, 2), (1, 1))
    assert program.follower.rows[2:4] == (Row(land, ">=", 10, "land"), Row(land, "<=", 12, "land"))


def test_fixed_columns_may_hold_spaces():
    assert pair(MPS.replace("offices", "off ice"), OLD_AUX).names == ("off ice", "homes")


def test_integers_are_relaxed_only_on_request():
    marked = MPS.replace("    homes     benefit", " M 'MARKER' 'INTORG'\n    homes     benefit")
    for mps in (marked, with_section("BOUNDS\n BV B homes")):
        assert pair(mps).variables[1] == Variable("homes", 0, 1, integer=True)
        program = pair(mps, relax=True)
        assert program.variables[1] == Variable("homes", 0, 1)
        assert "no bound" in str(solve(program).notes[-1])


@pytest.mark.parametrize(
    ("mps", "aux", "words"),
    [
        (MPS.replace("quota     3", "quota     3,5"), AUX, "line 13: .* not a number"),
        (MPS.replace("quota     3", "quote     3"), AUX, 'line 13: there is no row "quote"'),
        (MPS.replace("ENDATA", ""), AUX, "cut short"),
        (with_section("QUADOBJ\n homes homes 1"), AUX, "linear model"),
        (with_section("BOUNDS\n SC B homes 1"), AUX, "no supported bound"),
        (MPS, OLD_AUX + "IB 3", "0 costs after IC"),
        (MPS, OLD_AUX + "IC 1 IC 1", "0 budgets"),
        (MPS, OLD_AUX.replace("LC 1", "LC 2"), "lacks"),
        (MPS, OLD_AUX.replace("M 4", "M 5"), "declares 5"),
        (MPS, OLD_AUX.replace("LO -1\n", ""), "coefficient"),
        (MPS, AUX.partition("@VARSEND")[0], "ends too soon"),
    ],
)
def test_a_damaged_pair_is_refused(mps, aux, words):
    with pytest.raises(InputError, match=words):
        pair(mps, aux)


def test_the_interdiction_shorthand_adds_a_leader():
    mps = """NAME KNAPSACK
ROWS
 N loss
 L room
COLUMNS
 a loss -5 room 2
 b loss -4 room 1
 c loss -3 room 1
RHS
 R room 2
BOUNDS
 BV B a
 BV B b
 BV B c
ENDATA"""
    aux = "N 3 M 4 LC 3 LC 4 LC 5 LR 1 LR 2 LR 3 LR 4 LO -5 LO -4 LO -3 OS 1 IC 2 IC 1 IC 2 IB 3"
    result = solve(pair(mps, aux))
    assert result.decision.x_names == ("block_a", "block_b", "block_c")
    assert (result.value, result.decision.point) == (3, (1, 1, 0, 0, 0, 1))


def test_json_needs_only_the_objectives():
    program = from_json('{"leader": {"sense": "max", "y": [1, 2]}, "follower": {"sense": "min"}, "year": 1}')
    assert program.variables == (Variable("y1"), Variable("y2"))
    assert "year" in program.note


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"follower": {"sense": "best"}}, "follower.sense"),
        ({"y_bounds": []}, "y_bounds has 0 entries"),
        ({"leader_rows": [{"x": ["1"], "op": "<=", "rhs": 1}]}, r"leader_rows\[0\].x\[0\]"),
        ({"leader_rows": [{"x": [1], "op": "<=", "rhs": math.nan}]}, "nan"),
        ({"leader_row": []}, 'Did you mean "leader_rows"'),
        ({"y_integer": [True, True]}, "y_integer has 2 entries"),
        ({"integers": ["homes"]}, "y_integer"),
        ({"y_names": ["offices"]}, "repeated"),
    ],
)
def test_bad_json_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        from_json(json.dumps(json.loads(JSON) | changes))


def test_broken_json_is_located():
    with pytest.raises(InputError, match=r"a\.json: .*line 5 column"):
        read_files([Upload("a.json", JSON.replace('"leader":', '"leader"').encode())])


@pytest.mark.parametrize(("name", "value"), [("moore90", -18), ("linderoth", 0), ("knapsack", 3)])
def test_the_files_of_mibs(shared_data, name, value):
    program = parse(read_path(shared_data / "bilevel" / "mibs" / f"{name}.mps", relax_integers=True))
    assert solve(program).value == pytest.approx(value)


def test_the_shorthand_blocks_a_column_that_may_be_negative():
    mps = "ROWS\n N loss\nCOLUMNS\n a loss 2\n b loss -1\n"
    mps += "BOUNDS\n LI B a -3\n UI B a 1\n LO B b -1\n UP B b 4\nENDATA"
    for budget, value in enumerate((10, 4, 0)):
        aux = f"N 2 M 2 LC 2 LC 3 LR 1 LR 2 LO 2 LO -1 OS 1 IC 1 IC 1 IB {budget}"
        assert solve(pair(mps, aux)).value == value


LP = r"""\* A city and a developer *\
Maximize
 benefit: 4 homes - offices
Subject To
 viable: offices + homes >= 3
 land: 2offices
   + homes =< 12
Bounds
 1 <= offices <= 4
End
"""
LP_AUX = "N 1\nM 2\n@VARSBEGIN\nhomes 1\n@CONSTSBEGIN\nviable\nland\nOS 1\n"


def test_an_lp_file_and_the_earlier_aux_by_name_find_each_other(tmp_path):
    (tmp_path / "a.lp").write_text(LP)
    with pytest.raises(InputError, match=r"LP \+ AUX pair. Supply a\.aux"):
        read_path(tmp_path / "a.lp")
    (tmp_path / "a.aux").write_text(LP_AUX)
    for name in ("a.lp", "a.aux"):
        program = parse(read_path(tmp_path / name))
        assert [row.name for row in program.follower.rows] == ["viable", "land"]
        assert solve(program).value == 7


def test_lp_ranges_constants_bounds_and_whole_variables():
    model = read_lp(
        "a.lp",
        "min\n 2 x[1,a] - 1e1 y + 5\nst\n -0.1 <= x[1,a] + y + y <= 0.2\n end: z > 1\n"
        "bounds\n y free\n -inf <= w <= -2\n v = 3\ngenerals\n z\nbinaries\n b\nend",
    )
    assert (model.rows["objective"].terms, model.rows["objective"].rhs) == ({"x[1,a]": 2, "y": -10}, -5)
    assert (model.rows["c1"].terms["y"], model.rows["c1"].sides) == (2, [(">=", -0.1), ("<=", 0.2)])
    assert model.rows["end"].sides == [(">=", 1)]
    assert [(*model.columns[name].bounds, model.columns[name].integer) for name in "ywvzb"] == [
        (-math.inf, math.inf, False),
        (-math.inf, -2, False),
        (3, 3, False),
        (0, math.inf, True),
        (0, 1, True),
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("End", "", "cut short"),
        ("- offices", "+ [ offices ^ 2 ] / 2", "line 3: .* linear model"),
        (">= 3", ">= 3 offices", "line 5: a variable stands on the right"),
        (">= 3", ">= 3,5", "line 5"),
        ("land", "viable", "line 6: .* twice"),
        ("Bounds", "SOS\n s: S1:: homes:1\nBounds", "line 8: .* no section"),
    ],
)
def test_a_mistake_in_an_lp_file_is_located(old, new, words):
    with pytest.raises(InputError, match=words):
        pair(LP.replace(old, new), LP_AUX)
