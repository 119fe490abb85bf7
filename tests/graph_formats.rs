//! Each format of graphs against the same graph written out, and what each reader refuses.

mod common;

use common::{output, run, scratch_file};
use pleach::treewidth::{Format, GraphKind, Instance, ReadOptions, Reader};
use pleach::{Input, InputError};

fn read_with(text: &str, change: impl FnOnce(&mut ReadOptions)) -> Result<Instance, InputError> {
    let mut options = ReadOptions::default();
    change(&mut options);
    Instance::read(vec![Input::from_bytes("f", text)], &options)
}

fn read(text: &str) -> Instance {
    read_with(text, |_| {}).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The number of vertices, then the edges by name or by number from 1, in order.
fn shape(instance: &Instance) -> String {
    let name = |vertex: u32| match instance.names() {
        Some(names) => names[vertex as usize].clone(),
        None => (vertex + 1).to_string(),
    };
    let graph = instance.graph();
    let edges = graph
        .edges()
        .map(|(u, v)| format!(" {}-{}", name(u), name(v)));
    format!("{}:{}", instance.vertex_count(), String::from_iter(edges))
}

fn assert_refused(cases: &[(&str, &str)]) {
    for (text, message) in cases {
        match read_with(text, |_| {}) {
            Ok(instance) => panic!("{text}: read as {}", shape(&instance)),
            Err(error) => assert!(error.to_string().contains(message), "{text}: {error}"),
        }
    }
}

#[test]
fn every_format_gives_the_graph_of_the_gr_file() {
    let body = "4 4\n1 2\n1 3\n2 3\n3 4\n";
    let mut texts = Vec::from_iter(
        ["tw", "td", "tdp", "tww", "ds", "cep"].map(|word| format!("c x\np {word} {body}")),
    );
    texts.extend(
        [
            "p edge 4 4\nn 1 7\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n",
            "c road\np sp 4 5\na 1 2 9\na 2 1 9\na 1 3 4\na 2 3 1\na 4 3 2\n",
            "SECTION Graph\nNodes 4\nEdges 4\nE 1 2 5\nE 1 3 1\nE 2 3 1\nE 3 4 1\nEND\n\nSECTION Terminals\nTerminals 1\nT 1\nEND\n\nSECTION Tree Decomposition\ns td 1 4 4\nb 1 1 2 3 4\nEND\nEOF\n",
            "33D32945 STP File, STP Format Version 1.0\nSection Comment\nName \"x\"\nEnd\nSection Graph\nNodes 4\nArcs 4\nA 1 2 5\nA 1 3 1\nA 2 3 1\nA 3 4 1\nEnd\nEOF\n",
            "c t wmc\np cnf 4 2\nc p weight 1 0.5 0\n1 -2\n3 0 -3\t4 4 0\n",
            "p cnf 4  2 \n 1 -2 3 0\n-3 4 0\n%\n0\n\n",
            "p cnf 4 2\nw 1 0.3\na 1 4 0\ne 2 3 0\n1 -2 3 0\n-3 4 0\n",
            "c model\nMARKOV\n4\n1 2 1 2\n2\n3 0 2 1\n2 3 2\n\n2\n0.5 1e-3\n2 1 0\n",
            "BAYES 4 1 1 1 1 3 0 3 0 1 2 2 2 3 1 1 1 1 1 1",
            "Cx\n",
            ">>graph6<<Cx\n",
            ":CcM\n",
            "# Nodes: 4 Edges: 4\n# FromNodeId\tToNodeId\n3\t4\n1\t2\n1\t3\n2\t3\n",
            "% sym unweighted\n1 2 1 99\n1 3 1 99\n2 3 1 99\n3 4 1 99\n",
            "1 2 {}\n1 3 {'weight': 2, 'colour': 'dark red'}\n2 3 {}\n3 4 {} \n",
            "1 2 # first\n1 3\n2 3\n3 4\n",
            "u,v\n1,2\n1,3\n2,3\n3,4\n,\n",
            "\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",1,3\n\"3\",2,3\n\"4\",3,4\n",
            "\"from\" \"to\"\n\"1\" 1 2\n\"2\" 1 3\n\"3\" 2 3\n\"4\" 3 4\n",
            "My graph;;;\nId;Kind;Source;Target\n7;x;1;2\n8;y;1;3\n9;x;2;3\n10;x;3;4\n",
            "1|2\n1|3\n2|3\n3|4\n",
        ]
        .map(String::from),
    );
    for text in texts {
        for text in [text.replace('\n', "\r\n"), format!("\u{feff}{text}"), text] {
            assert_eq!(shape(&read(&text)), "4: 1-2 1-3 2-3 3-4", "{text}");
        }
    }
}

#[test]
fn a_dimacs_header_counts_each_edge_once_or_twice_and_no_other_way() {
    assert!(
        read("p edge 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n")
            .notes()
            .is_empty()
    );
    assert!(
        read("p edge 3 4\ne 1 2\ne 2 3\n").notes()[0].contains("promises 4 edges and there are 2")
    );
    assert_refused(&[
        (
            "p edge 4 3\ne 1 2\ne 1 3\ne 1 4\ne 2 3\n",
            "there are 4 edges, but the header promises 3",
        ),
        (
            "p edge 4 2\ne 1 2\ne 1 3\ne 1 4\ne 2 3\n",
            "there are 4 edges, but the header promises 2",
        ),
        ("p edge 3 4\ne 1 2\ne 2 1\n", "truncated"),
        ("p edge 4 3\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", "truncated"),
    ]);
}

#[test]
fn a_formula_has_three_graphs_and_keeps_its_unused_variables() {
    let formula = "p cnf 4 3\n1 -2 0\n2 4 0\n0\n";
    for (kind, expected) in [
        (GraphKind::Primal, "4: 1-2 2-4"),
        (GraphKind::Incidence, "7: 1-5 2-5 2-6 4-6"),
        (GraphKind::Dual, "3: 1-2"),
    ] {
        assert_eq!(
            shape(&read_with(formula, |it| it.graph = kind).unwrap()),
            expected
        );
    }
    let file = scratch_file("f.cnf", formula);
    for graph in ["primal", "incidence", "dual"] {
        let answer = output("tw-exact", &["--certify", "--graph", graph, &file], "");
        output(
            "td-validate",
            &["--require-proof", "--graph", graph, &file, "-"],
            &answer,
        );
        assert_eq!(run("td-validate", &[&file, "-"], &answer).code, 1);
    }
    assert!(read_with("p tw 1 0\n", |it| it.graph = GraphKind::Dual).is_err());
}

#[test]
fn a_long_clause_is_refused_with_the_way_out() {
    let clause = String::from_iter((1..=50_000).map(|variable| format!("{variable} ")));
    let formula = format!("p cnf 50000 1\n{clause}0\n");
    assert_refused(&[
        (&formula, "clause 1 makes a clique of 50000"),
        (&formula, "--graph incidence"),
    ]);
    assert_eq!(
        output("tw-exact", &["--graph", "incidence", "--width"], &formula),
        "1\n"
    );
}

#[test]
fn sizes_come_from_the_model_or_from_comments() {
    assert_eq!(read("MARKOV 2 3 1 1 1 0 3 1 1 1").sizes(), Ok(vec![3, 1]));
    assert_eq!(
        read("c size 3 7\nc size of it\np tw 3 0\nc size 1 1\n").sizes(),
        Ok(vec![1, 2, 7])
    );
    for line in [
        "4 2",
        "0 2",
        "1 0",
        "1 2.5",
        "1",
        "1 2 3",
        "1 3\nc size 1 4",
    ] {
        let instance = read(&format!("p tw 3 0\nc size {line}\n"));
        assert!(
            instance.sizes().is_err() && instance.notes().len() == 1,
            "{line}"
        );
    }
}

#[test]
fn names_are_kept_and_headers_are_no_edges() {
    for (text, expected) in [
        ("cat cow\ncow c\nc p\n", "4: cat-cow cow-c c-p"),
        ("p q\nq r\n", "3: p-q q-r"),
        ("10 0\n0 -3\n", "3: -3-0 0-10"),
        ("node1 node2\nnode3 node4\n", "4: node1-node2 node3-node4"),
        ("node1,node2\nx,y\n", "2: x-y"),
        (
            "source,target\nsource,x\nx,target\n",
            "3: source-target source-x target-x",
        ),
        (
            "From,To\nNew York,\"Rome, GA\"\nFrom,To\nOslo,\nNA,Oslo\n",
            "3: New York-Rome, GA",
        ),
        (
            "who\twhom\tyears\nAnn Lee\tBo\t3\nBo\tCy\t0,5\n",
            "3: Ann Lee-Bo Bo-Cy",
        ),
        (
            "(0, 0) (0, 1) {}\n(0, 0) (1, 0) {}\n",
            "3: (0, 0)-(0, 1) (0, 0)-(1, 0)",
        ),
    ] {
        assert_eq!(shape(&read(text)), expected, "{text}");
    }
    let columns = |it: &mut ReadOptions| it.columns = Some(["3".into(), "1".into()]);
    assert_eq!(shape(&read_with("a pp b\n", columns).unwrap()), "2: b-a");
    let table = "Person,Friend\nAnn,Bo\nBo,Cy\n";
    assert!(read(table).notes()[0].contains("--header yes"));
    assert_eq!(
        shape(&read_with(table, |it| it.header = Some(true)).unwrap()),
        "3: Ann-Bo Bo-Cy"
    );
    for (text, note) in [
        ("1,2.0\n2,3.0\n", "`2.0` and `2` are two vertices"),
        ("Ann,Bo\nbo,Ann\n", "`Bo` and `bo` are two vertices"),
        ("Zo\u{eb},Bo\nBo,Zoe\u{308}\n", "are two vertices"),
        ("1 2\n2 3\n3 n/a\n", "`n/a` is read as a vertex"),
    ] {
        assert!(read(text).notes()[0].contains(note), "{text}");
    }
    let files = ["from,to\na,b", "from,to\nb,c\n"].map(|text| Input::from_bytes("f", text));
    assert_eq!(
        shape(&Instance::read(files.into(), &ReadOptions::default()).unwrap()),
        "3: a-b b-c"
    );
}

#[test]
fn what_could_be_another_graph_is_refused() {
    assert_refused(&[
        ("a pp b\nb pp c\n", "--columns"),
        ("1 pp 2\n2 pp 3\n", "--columns"),
        ("1 2 3\n2 3\n3 4\n", "adjacency list"),
        ("0 1 1\n1 0 1\n1 1 0\n", "adjacency matrix"),
        ("4 3\n1 2\n2 3\n1 4\n", "--header"),
        ("e 1 2\ne 2 3\n", "without a header"),
        ("1 -2 0\n2 3 0\n", "without a header"),
        ("Cx 2\n", "--format graph6"),
        ("from,to,source,target\na,b,c,d\n", "several pairs"),
        ("a,\"b\nc\"\n", "line break"),
    ]);
    assert_eq!(
        shape(&read_with("Cx 2\n", |it| it.format = Some(Format::Edges)).unwrap()),
        "2: Cx-2"
    );
}

#[test]
fn truncated_and_oversized_files_are_refused() {
    assert_refused(&[
        ("p cnf 3 2\n1 2 0\n", "1 of the 2 clauses"),
        ("p cnf 3 2\n1 2 0\n2 3", "truncated"),
        ("p cnf 3 1\n1 2 0\n3 0\n", "f:3:1: there are more clauses"),
        ("p cnf 3 1\n1 -4 0\n", "f:2:4: there is no variable `4`"),
        ("p cnf 99999999999 1\n", "limit"),
        ("MARKOV\n3\n2 2", "truncated"),
        ("MARKOV\n2\n2 2\n2\n2 0 1\n2 0", "truncated"),
        ("MARKOV\n2\n2 2\n1\n2 0 1\n4\n1 1 1", "truncated"),
        (
            "MARKOV\n2\n2 2\n1\n2 0 1\n3\n1 1 1",
            "expected 4 as the length",
        ),
        (
            "MARKOV\n2\n2 2\n1\n2 1 2\n",
            "f:5:5: expected one of 2 variables",
        ),
        ("MARKOV\n2\n2 0\n", "at least 1"),
        ("MARKOV\n99999999999\n", "limit"),
        ("SECTION Graph\nNodes 3\nEdges 2\nE 1 2 5\n", "truncated"),
        (
            "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 5\nEND\n",
            "promises 2",
        ),
        ("p sp 2 1\na 1 2\n", "length"),
        ("a b\nb", "f:2:2: the row ends"),
        ("IheA@GU\n", "truncated"),
        ("~~~~~~~~\n", "limit"),
        (":~~~~~~~~\n", "limit"),
        ("Cx\nCx\n", "second graph"),
    ]);
}

#[test]
fn other_known_formats_are_refused_by_name() {
    assert_refused(&[
        ("<?xml version=\"1.0\"?>\n<graphml>", "GraphML"),
        ("graph [\n  node [\n", "GML"),
        ("graph G {\na -- b\n}", "DOT"),
        ("digraph {\na -> b\n}", "DOT"),
        ("*Vertices 2\n1 \"a\"\n", "Pajek"),
        (
            "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n",
            "Matrix Market",
        ),
        ("% bip unweighted\n1 1\n", "KONECT"),
        ("{\"nodes\": []}", "JSON"),
        ("network asia {\n}", "BIF"),
        ("p wcnf 2 1 9\n9 1 2 0\n", "WCNF"),
        ("c x\nh 1 2 0\n3 -1 0\n", "WCNF"),
        ("p hs 2 1\n1 2\n", "hypergraph"),
        ("p ocr 1 1 1\n1 2\n", "crossing"),
        ("&DI?AO?\n", "digraph6"),
        ("s td 1 2 2\nb 1 1 2\n", "td-validate"),
    ]);
}

/// The first two are the examples of nauty's `formats.txt`; the others are as nauty and networkx write them.
#[test]
fn graph6_and_sparse6_follow_their_definition() {
    let long = format!("~??~{}", "?".repeat(325)) + "G";
    let text = format!("DQc\n:Fa@x^\n\n?\n:@\n:An\n:CoJ\n{long}\n:~?@cwoB\n");
    let graphs = Reader::new(vec![Input::from_bytes("f", text)], &ReadOptions::default());
    assert_eq!(
        Vec::from_iter(graphs.map(|graph| shape(&graph.unwrap()))),
        [
            "5: 1-3 1-5 2-4 4-5",
            "7: 1-2 1-3 2-3 6-7",
            "0:",
            "1:",
            "2: 1-2",
            "4: 1-3 2-3",
            "63: 62-63",
            "100: 1-100",
        ]
    );
}
