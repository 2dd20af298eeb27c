"""Tables as people save them give the same network as a clean one."""

from itertools import pairwise

import pytest

from countermove.errors import InputError
from countermove.network.numbers import read_number
from tests.network.reading import links, node_values, read, report, short_id, workbook

CLEAN = "source,target,length\nA,B,1.5\nB,C,2\nC,D,1250\n"
ROADS = {("A", "B"): 1.5, ("B", "C"): 2, ("C", "D"): 1250}
NUMBERED = {("1", "2"): 0.5, ("2", "3"): 2, ("3", "4"): 7, ("1", "4"): 3}


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n", "\n,,\n")),
        *(CLEAN.replace(",", separator) for separator in ("\t", " ", "   ", " | ", ", ", ";")),
        "Source;Target;Length\nA;B;1,5\nB;C;2\nC;D;1.250\n",
        "sep=;\nVon;Nach;Länge (km)\nA;B;1,5\nB;C;2,0\nC;D;1 250\n",
        'FROM,To,Distance\nA,B,1.5\nB,C,2\nC,D,"1,250"\n',
        "from to km\nA B 1,5\nB C 2\nC D 1250\n",
        "مبدأ,مقصد,فاصله\nA,B,۱٫۵\nB,C,٢\nC,D,１２５０\n",
        "Roads from A to D\nmade,2025\n\n" + CLEAN + "Total,,1253.5\n\nSource: the council\n",
        "Roads from A to D\n" + CLEAN.replace(",", " "),
        ",source,target,length\n0,A,B,1.5\n1,B,C,2\n2,C,D,1250\n",
        '"from" "to" "dist"\n"1" "A" "B" 1.5\n"2" "B" "C" 2\n"3" "C" "D" 1250\n',
        "id,length,ToNodeId,from_node_id\n7,1.5,B,A\n8,2,C,B\n9,1250,D,C\n",
        "Town 1,Town 2,Miles\nA,B,1.5\nB,C,2\nC,D,1250\n",
        "Depot,Customer,Distance\nA,B,1.5\nB,C,2\nC,D,1250\n",
        "# roads\n# u v length\nA B 1.5\n# more\nB C 2 # new\nC D 1250",
        "source,target,length\n-,-,km\nA,B,1.5\nsource,target,length\nB,C,2\nC,D,1.25E3\n",
        f"```csv\n{CLEAN}```\n",
        "A B {'length': 1.5}\nB C {'length': 2, 'kind': 'lane'}\nC D {'length': np.float64(1250.0)}\n",
        workbook(
            {
                "Notes": [["About"], ["Roads of 2025"]],
                "Data": [
                    ["Roads"],
                    [],
                    ["From", "To", "km"],
                    ["A", "B", 1.5],
                    ["B", "C", 2],
                    ["C", "D", "1250"],
                ],
            }
        ),
    ],
    ids=short_id,
)
def test_a_link_table_reads_like_the_clean_one(content):
    network = read(content)
    assert (network.ids, links(network, "length"), network.directed) == (tuple("ABCD"), ROADS, False)


@pytest.mark.parametrize(
    "content",
    [
        *("1_2_0.5\n2_3_2\n3_4_7\n4_1_3\n".replace("_", each) for each in (",", ", ", " ", "\t", ";", "\t ")),
        "1\t2 0.5\n2\t3 2\n3\t4 7\n4\t1 3\n",
        "1 2 0,5\n2 3 2,0\n3 4 7,0\n4 1 3,0\n",
        "۱,۲,۰٫۵\n۲,۳,۲\n۳,۴,۷\n۴,۱,۳\n",
        *(
            f"{counts}\n1 2 0.5\n2 3 2\n3 4 7\n4 1 3\n"
            for counts in ("4", "4 4", "4 4 4", "My little ring of four")
        ),
        ",0,1,2\n0,1,2,0.5\n1,2,3,2\n2,3,4,7\n3,4,1,3\n",
        "Boss,Clerk,Ties\n1,2,0.5\n2,3,2\n3,4,7\n4,1,3\n",
    ],
)
def test_numbered_links_without_a_known_header(content):
    assert links(read(content)) == NUMBERED


@pytest.mark.parametrize(
    ("code_page", "names"),
    [
        ("cp1252", "Köln Düren Gießen"),
        ("cp1252", "Besançon Orléans Nîmes"),
        ("cp1252", "Málaga Logroño León"),
        ("cp1254", "İzmir Uşak Muğla"),
        ("cp1250", "Łódź Gdańsk Poznań"),
        ("cp1250", "Plzeň Třebíč Děčín"),
        ("cp1251", "Москва Казань Самара"),
        ("cp1256", "تهران مشهد اصفهان"),
        ("cp1253", "Αθήνα Πάτρα Λάρισα"),
        ("mac_roman", "Köln Düren Jülich"),
        ("cp850", "Köln Düren Jülich"),
        ("cp932", "東京 大阪 さいたま"),
        ("gbk", "北京 上海 重庆"),
    ],
)
def test_legacy_code_pages_are_guessed_and_reported(code_page, names):
    network = read("source,target\n{0},{1}\n{1},{2}\n".format(*names.split()).encode(code_page))
    assert network.ids == tuple(names.split())
    assert "not UTF-8" in report(network)


def test_ids_stay_text():
    ids = ("007", "7", "7.0", "NA", "null", "#tag", "source", "1e3")
    rows = "".join(f"{source},{target}\n" for source, target in pairwise(ids))
    assert read("source,target\n" + rows).ids == ids
    assert read(workbook({"a": [["from", "to"], ["007", 7.0], [7, "NA"]]})).ids == ("007", "7", "NA")


@pytest.mark.parametrize(
    "content",
    [
        "a,b\nb,c\n",
        "u v\nv w\n",
        "x,y\ny,z\n",
        "node1,node2\nnode3,node4\n",
        "3 1\n1 2\n",
        "Ann Bo\nCy Di\n",
        "1 2 5\n2 3 4",
    ],
)
def test_a_first_link_is_not_taken_for_a_header_or_counts(content):
    assert read(content).link_count == 2


def test_three_weighted_links_are_not_a_matrix():
    assert links(read("1 2 5\n2 3 4\n3 1 2\n")) == {("1", "2"): 5, ("2", "3"): 4, ("1", "3"): 2}


def test_time_stamps_are_not_weights():
    network = read("1 2 1082040961\n2 3 1082155839\n")
    assert not network.link_values
    assert "time stamps" in report(network)


def test_counts_add_unlinked_nodes_and_notice_a_short_file():
    assert read("5 2\n1 2\n2 5\n").ids == tuple("12345")
    cut = read("12 30\n" + "".join(f"{node} {node + 1}\n" for node in range(1, 12)))
    assert cut.link_count == 11
    assert "declares 30 links" in report(cut)


def test_a_p_median_file_has_two_way_lengths_of_which_the_last_counts():
    network = read(" 3 3 2 \n 2 1 30 \n 2 3 46 \n 1 2 7 \n")
    assert (network.ids, network.directed) == (("1", "2", "3"), False)
    assert links(network, "length") == {("1", "2"): 7, ("2", "3"): 46}


@pytest.mark.parametrize(("repeats", "weight"), [("last", 3), ("sum", 10), ("min", 2)])
def test_repeats_and_loops_are_merged_and_reported(repeats, weight):
    network = read("from,to,weight\na,b,5\nb,c,1\nb,a,2\nd,d,1\na,b,3\n", directed=False, merge=repeats)
    assert links(network) == {("a", "b"): weight, ("b", "c"): 1}
    assert network.ids == tuple("abcd")
    assert "Merged 2 repeated links" in report(network)
    assert "Dropped 1 loop" in report(network)


def test_summing_bare_links_counts_them():
    assert links(read("a b\na b\nb c\n", merge="sum")) == {("a", "b"): 2, ("b", "c"): 1}


@pytest.mark.parametrize(
    ("content", "chosen", "directed", "arcs"),
    [
        ("a b\nb c\n", None, False, 4),
        ("a b\nb c\n", True, True, 2),
        ("a b\nb a\nb c\n", None, True, 3),
        ("a b\nb a\nb c\n", False, False, 4),
        ("# Directed graph\na b\nb c\n", None, True, 2),
        ("% sym unweighted\na b\nb a\n", None, False, 2),
        ("Source,Target,Type\na,b,Directed\n", None, True, 1),
        ("Source,Target,Type\na,b,Directed\nb,c,Undirected\n", None, True, 3),
        ("Source,Target,Type\na,b,friend\n", None, False, 2),
        (",a,b\na,0,1\nb,1,0\n", True, True, 2),
    ],
)
def test_direction(content, chosen, directed, arcs):
    network = read(content, directed=chosen)
    assert (network.directed, len(network.arcs.tails)) == (directed, arcs)


@pytest.mark.parametrize(
    "content",
    [
        ",A,B,C\nA,0,1.5,2\nB,1.5,0,0\nC,2,0,0\n",
        "Matrix\nname;c;b;a\nA;2;1,5;\nB;;;1,50\nC;;;2\n",
        '"A" "B" "C"\n"A" 0 1.5 2\n"B" 1.5 0 0\n"C" 2 0 0\n',
        "A,B,C\n0,1.5,2\n1.5,0,0\n2,0,0\n",
        ",A,B,C\nA,0,,\nB,1.5,0,\nC,2,0,0\n",
        ",A,B,C,Total\nA,0,1.5,2,3.5\nB,1.5,0,0,1.5\nC,2,0,0,2\nTotal,3.5,1.5,2,7\n",
    ],
)
def test_adjacency_matrices(content):
    assert links(read(content)) == {("A", "B"): 1.5, ("A", "C"): 2}


def test_other_matrices():
    assert links(read("0 1 0\n0 0 1\n0 0 0\n")) == {("1", "2"): 1, ("2", "3"): 1}
    assert links(read(",0,1,2\n0,0,4,0\n1,0,0,5\n2,6,0,0\n")) == {("0", "1"): 4, ("1", "2"): 5, ("2", "0"): 6}
    assert links(read("km,x,y\nx,0,3\ny,3,0\n"), "length") == {("x", "y"): 3}
    assert links(read(",E1,E2,E3\nAnn,1,0,1\nBo,0,1,0\n")).keys() == {
        ("Ann", "E1"),
        ("Ann", "E3"),
        ("Bo", "E2"),
    }


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("id,x,y,demand\np,0.5,1.5,3\nq,2,4,5\n", "pq"),
        (",Name,X,Y,Population\n0,p,0.5,1.5,3\n1,q,2,4,5\n", "pq"),
        ("Shop,x,y,weight\np,0.5,1.5,3\nq,2,4,5\n", "pq"),
        ("city,x,y,demand\nPortland,0.5,1.5,3\nPortland,2,4,5\n", "12"),
        ("x,y,demand\n0.5,1.5,3\n2,4,5\n", "12"),
        ("0.5 1.5 3\n2 4 5\n", "12"),
        ("p 0.5 1.5 3\nq 2 4 5\n", "pq"),
    ],
)
def test_a_table_of_points_is_a_network(content, ids):
    network = read(content)
    assert (network.ids, network.link_count) == (tuple(ids), 0)
    assert network.coordinates().tolist() == [[0.5, 1.5], [2, 4]]
    assert network.node_column("demand").tolist() == [3, 5]


def test_nodes_that_only_one_table_names_are_kept_and_reported():
    network = read("from,to\na,b\nb,c\n", "id,label,demand\na,Ann,2\nb,,3\nz,Zoe,4\n")
    assert dict(zip(network.ids, network.labels, strict=True)) == {"a": "Ann", "b": "b", "z": "Zoe", "c": "c"}
    assert network.node_column("demand").tolist() == [2, 3, 4, 1]
    assert "(z) that only the node table names" in report(network)
    assert "(c) that only the links name" in report(network)


@pytest.mark.parametrize(
    ("file", "nodes"),
    [
        ("a b\n", "id,name,demand\n1,a,2\n2,b,3\n"),
        ("a b\n", "a,2\nb,3\n"),
        ("a b\n", "Person,Demand\na,2\nb,3\n"),
        ("id,demand\na,2\nb,3\n", "from,to\na,b\n"),
    ],
)
def test_node_tables_find_their_nodes(file, nodes):
    network = read(file, nodes)
    assert (node_values(network, "demand"), network.link_count) == ({"a": 2, "b": 3}, 1)


def test_every_guess_can_be_overruled():
    file = "Boss;Clerk;a;b\nMüller;Bo;1,250;7\n".encode("cp850")
    layout = {"code_page": "cp850", "separator": ";", "has_header": True}
    options = layout | {"columns": {"source": "Clerk", "target": "Boss", "length": "a"}}
    assert links(read(file, directed=True, **options), "length") == {("Bo", "Müller"): 1.25}
    assert '"1,250" was read as 1.25' in report(read(file, **options))
    assert links(read(file, decimal_mark=".", **options), "length") == {("Bo", "Müller"): 1250}
    assert read("from,to\nto,fro\n", has_header=False).link_count == 2


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1,234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("1'234", ".", 1234),
        ("−4,5", ",", -4.5),
        ("15 %", ".", 0.15),
        *((text, ".", None) for text in ("1,5", "1_0", "inf", "1e999", "0x10", "1 2", "3 km")),
    ],
)
def test_numbers(text, mark, value):
    assert read_number(text, mark) == value


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("source,target\n", "no nodes and no links"),
        ("# c\nfrom,to,weight\n\na,b,1\nb,c,heavy\n", 'line 5: "heavy" in "weight" is not a number'),
        ('from,to,note,km\na,b,"two\nlines",1\nb,c,,x\n', 'line 4: "x" in "km"'),
        ("from,to\na,b\nc,\nd,e\n", "line 3: the link has no target"),
        ("from,to,km\na,b,1\nb,c,1,5\n", "line 3: .* 4 cells where the header has 3"),
        ('from,to,note\na,b,"open\nb,c,x\n', "line 2: a quotation mark is not closed"),
        ("from;to;km\na;b;1.5\nb;c;2,5\nc;d;1,250\n", "line 4: .* two ways"),
        ("Leeds York 3\nNew York Boston 5\nHull York 4\n", "line 2: .* names that hold spaces"),
        ("1 2\n2 3 4 5 6\n3 4\n", "line 2: .* 5 cells"),
        ("id,x,y\na,1,2\n,3,4\n", "line 3: the node has no id"),
        (",a,b\na,0,1\nb,?!,0\n", "line 3: .* not a number"),
        ("Problem,Optimum\np1,5819\np2,4093\n", "no source and target columns"),
        (workbook({"a": [["from", "to", "km"], ["a", "b", "=1+1"]]}), 'row 2: "=1\\+1" in "km"'),
    ],
    ids=short_id,
)
def test_faults_name_the_file_the_line_and_the_cause(content, message):
    with pytest.raises(InputError, match=f"^file.csv.*{message}"):
        network = read(content)
        # A fault in a column of numbers stops only what needs that column.
        for role in ("weight", "length"):
            network.link_column(role)
