//! `spr-graph` and `spr-validate` as their users run them.

#[path = "../common/mod.rs"]
mod common;
mod validator;

use common::{finish, output, run, scratch_file, scratch_folder, shell, signal, start};

const QUARTETS: [&str; 4] = [
    "(((a,b),c),d);",
    "(((a,c),b),d);",
    "((a,b),(c,d));",
    "((a,c),(b,d));",
];
const MODES: [[&str; 3]; 5] = [
    ["--move", "spr", "--rooted"],
    ["--move", "nni", "--rooted"],
    ["--move", "spr", "--unrooted"],
    ["--move", "nni", "--unrooted"],
    ["--move", "tbr", "--unrooted"],
];

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}

fn graph(flags: &str, trees: &str) -> String {
    output("spr-graph", &words(flags), trees)
}

fn generate(arguments: &str) -> String {
    output("pleach-gen", &words(arguments), "")
}

fn validate(flags: &str, trees: &str, graph: &str) -> common::Run {
    let file = scratch_file("trees.nwk", trees);
    run(
        "spr-validate",
        &[&words(flags)[..], &[&file, "-"]].concat(),
        graph,
    )
}

/// The weight and tree of each vertex.
fn vertices(graph: &str) -> Vec<&str> {
    graph
        .lines()
        .filter_map(|line| Some(line.strip_prefix("c vertex ")?.split_once(' ')?.1))
        .collect()
}

fn nexus(trees: &[&str]) -> String {
    let commands: String = trees
        .iter()
        .map(|tree| format!("  tree gen = {tree}\n"))
        .collect();
    format!("#NEXUS\nbegin trees;\n  translate 1 a, 2 b, 3 c, 4 d;\n{commands}")
}

#[test]
fn four_rooted_quartets_have_five_edges_in_any_order() {
    let expected = "c spr-graph move spr rooted total-weight 4\np tw 4 5\nc vertex 1 1 (((a,b),c),d)ρ;\n\
        c vertex 2 1 (((a,c),b),d)ρ;\nc vertex 3 1 ((a,b),(c,d))ρ;\nc vertex 4 1 ((a,c),(b,d))ρ;\n\
        1 2\n1 3\n1 4\n2 3\n2 4\n";
    let result = run("spr-graph", &[], QUARTETS.concat());
    assert_eq!(result.stdout, expected);
    assert!(result.stderr.contains("as rooted"));
    assert_eq!(run("spr-graph", &["-q"], QUARTETS.concat()).stderr, "");
    let mirrored = "((d,b),(c,a));(d,(b,(c,a)));((d,c),(b,a));(d,(c,(b,a)));";
    assert_eq!(graph("--format csv", mirrored), "0,1\n0,3\n1,2\n1,3\n2,3\n");
}

#[test]
fn one_unrooted_topology_is_one_vertex_and_no_rooted_tree() {
    for trees in [
        "(a,b,(c,(d,e)));\n((a,b),c,(d,e));",
        "((a,b),c,(d,e));\n(a,b,(c,(d,e)));",
    ] {
        assert_eq!(vertices(&graph("", trees)), ["2 (a,b,(c,(d,e)));"]);
        assert_eq!(graph("--canonical", trees), "(a,b,(c,(d,e)));\n".repeat(2));
        let refused = run("spr-graph", &["--rooted"], trees);
        assert_eq!((refused.code, refused.stdout.as_str()), (2, ""));
        assert!(
            refused
                .stderr
                .contains("stdin:1:1: tree 1 is not a binary rooted tree"),
            "{refused:?}"
        );
    }
}

#[test]
fn faults_name_the_tree_and_the_remedy() {
    let many = "((a,b),(c,d));\n".repeat(9000);
    for (flags, trees, message) in [
        (
            "",
            "((a,b),(c,d));\n((a,b,c),d);".into(),
            "2:1: tree 2 is not binary: a node above `a` has 3 children; resolve",
        ),
        ("", "(a,b,c,d);".into(), "tree 1 is not binary"),
        (
            "",
            "((a,b),(c,d));((a,b),(c,e));".into(),
            "tree 2 has taxon `e`, which the first tree lacks; prune",
        ),
        (
            "",
            nexus(&["((1,2),(3,4));", "((1,2),4);"]),
            "tree 2 (`gen`) lacks taxon `c`",
        ),
        (
            "",
            "((a,b),(c,d));(a,b,(c,d));".into(),
            "tree 2 looks unrooted (its root has 3 children), but",
        ),
        ("", "[&R]((a,b),c);[&U]((a,b),c);".into(), "pass --unrooted"),
        (
            "",
            "((a,(b)#H1),(#H1,c));".into(),
            "tree-contain reads networks",
        ),
        (
            "--threads 2",
            format!("{many}(a,b);\n{many}(a,a);"),
            "9001:1: tree 9001 lacks taxon `c`",
        ),
        (
            "--threads 2",
            format!("{many}(a,a);\n(a,b);"),
            "9001:4: taxon `a` is repeated",
        ),
        ("", String::new(), "there is no tree"),
        ("", "((a,b),".into(), "unbalanced brackets"),
        ("", "(".repeat(5_000_000), "deeper than the limit"),
        (
            "--burnin 4",
            QUARTETS.concat(),
            "the burn-in drops all 4 trees",
        ),
        ("--burnin 1.5", QUARTETS.concat(), "--burnin takes"),
        (
            "--move tbr --rooted",
            QUARTETS.concat(),
            "TBR is a move on unrooted trees",
        ),
        ("--shard 5/4", QUARTETS.concat(), "--shard takes"),
        (
            "--shard 1/4 --islands",
            QUARTETS.concat(),
            "exclude each other",
        ),
    ] {
        let result = run("spr-graph", &words(flags), trees);
        assert!(
            result.code == 2 && result.stdout.is_empty() && result.stderr.contains(message),
            "{message}: {result:?}"
        );
    }
}

#[test]
fn burnin_is_per_run_and_a_cut_off_tree_is_left_out() {
    let [ab, ac, ad] = ["(1,2,(3,4));", "(1,3,(2,4));", "(1,4,(2,3));"];
    let (first, second) = (
        nexus(&[ad, ad, ac, ab]) + "end;\n",
        nexus(&[ad, ab]) + "  tree gen = [&U] (1,(2",
    );
    let files = [
        scratch_file("run1.t", &first),
        scratch_file("run2.t", &second),
    ];
    for (burnin, expected) in [
        ("0.5", &["1 (a,(b,d),c);", "2 (a,b,(c,d));"][..]),
        (
            "25%",
            &["2 (a,(b,c),d);", "1 (a,(b,d),c);", "2 (a,b,(c,d));"],
        ),
        ("3", &["1 (a,b,(c,d));"]),
    ] {
        let result = run("spr-graph", &["--burnin", burnin, &files[0], &files[1]], "");
        assert_eq!(vertices(&result.stdout), expected);
        assert!(
            result.stderr.contains("cut off and left out") && result.stderr.contains("run2.t:6:"),
            "{result:?}"
        );
        assert_eq!(
            output(
                "spr-graph",
                &["--burnin", burnin],
                format!("{first}{second}")
            ),
            result.stdout
        );
        output(
            "spr-validate",
            &["--burnin", burnin, &files[0], &files[1], "-"],
            result.stdout,
        );
    }
}

#[test]
fn weights_add_up_and_top_keeps_the_order_of_appearance() {
    let trees = "[&W 0.3](a,b,(c,d));[&W 0.1](a,c,(b,d));[&W 2/5](a,d,(b,c));[&W 0.2](d,b,(c,a));";
    assert_eq!(
        vertices(&graph("", trees)),
        ["0.3 (a,b,(c,d));", "0.3 (a,(b,d),c);", "0.4 (a,(b,c),d);"]
    );
    let top = graph("--top 2", trees);
    assert_eq!(vertices(&top), ["0.3 (a,b,(c,d));", "0.4 (a,(b,c),d);"]);
    assert_eq!(
        (
            validate("--top 2", trees, &top).code,
            validate("", trees, &top).code
        ),
        (0, 1)
    );
}

#[test]
fn islands_and_queries_are_tables() {
    let trees = [QUARTETS[3], QUARTETS[0], QUARTETS[2], QUARTETS[2]].concat();
    let islands = "island\tsize\tmass\tbest_vertex\tbest_mass\tbest_tree\n\
        1\t2\t0.75\t3\t0.5\t((a,b),(c,d))ρ;\n2\t1\t0.25\t1\t0.25\t((a,c),(b,d))ρ;\n";
    assert_eq!(graph("--move nni --islands", &trees), islands);
    let queries = scratch_file("queries.nwk", "((d,c),(b,a));\n(((a,c),b),d);\n");
    let matches = "query\tmoves\tvertex\tweight\ttree\n1\t0\t3\t2\t((a,b),(c,d))ρ;\n1\t1\t2\t1\t(((a,b),c),d)ρ;\n\
        2\t1\t1\t1\t((a,c),(b,d))ρ;\n2\t1\t2\t1\t(((a,b),c),d)ρ;\n";
    assert_eq!(
        output(
            "spr-graph",
            &["--move", "nni", "--neighbours-of", &queries],
            &trees
        ),
        matches
    );
}

#[test]
fn querying_a_sample_with_itself_gives_its_graph() {
    let trees = generate("walk --taxa 12 --trees 2500 --reject 0.7");
    let table = output(
        "spr-graph",
        &[
            "--threads",
            "2",
            "--neighbours-of",
            &scratch_file("q", &trees),
        ],
        &trees,
    );
    let rows = table.lines().skip(1).map(|row| {
        row.split('\t')
            .take(3)
            .map(|n| n.parse().unwrap())
            .collect::<Vec<usize>>()
    });
    let edges: String = rows
        .filter(|row| row[0] < row[2])
        .map(|row| format!("{},{}\n", row[0] - 1, row[2] - 1))
        .collect();
    assert_eq!(edges, graph("--format csv", &trees));
}

#[test]
fn pictures_carry_weights_and_names_stay_text() {
    let trees = "(('<a&\"',b),c);(('<a&\"',b),c);(('<a&\"',c),b);";
    let graphml = graph("--format graphml", trees);
    assert!(
        graphml.contains(
            r#"<node id="1"><data key="weight">2</data><data key="mass">0.6666667</data>"#
        )
    );
    assert!(graphml.contains("&lt;a&amp;&quot;") && !graphml.contains("<a&"));
    assert!(graphml.ends_with("<edge source=\"1\" target=\"2\"/>\n</graph>\n</graphml>\n"));
    let dot = graph("--format dot", trees);
    assert!(dot.contains(r##"1 [weight=2, mass=0.6666667, width=0.750, fillcolor="#ff0000", tooltip="(('<a&amp;\"',b),c)ρ;"];"##));
    assert!(dot.contains("Steps from vertex 1") && !dot.contains("label=\"\""));
    assert!(dot.ends_with("1 -- 2;\n}\n"));
}

#[test]
fn shards_merge_to_the_whole_graph_and_only_then() {
    let trees = generate("walk --taxa 10 --trees 400 --reject 0.7 --repeats");
    let shards = ["1/3", "2/3", "0/3"].map(|shard| graph(&format!("--shard {shard}"), &trees));
    for flags in ["", "--format graphml", "--islands"] {
        assert_eq!(
            graph(&format!("--merge {flags}"), &shards.concat()),
            graph(flags, &trees)
        );
    }
    assert!(
        validate("--shard 2/3", &trees, &shards[1])
            .stdout
            .contains("unchecked: that no edge is missing")
    );
    for (last, message) in [
        (String::new(), "shard 3/3 is missing"),
        (shards[0].clone(), "shard 1/3 is given twice"),
        (graph("--shard 3/3 --seed 1", &trees), "differ"),
        (graph("--shard 3/3 --top 20", &trees), "differ"),
        (graph("--shard 3/4", &trees), "differ"),
        (shards[2][..shards[2].len() / 2].to_owned(), "stdin:"),
    ] {
        let result = run(
            "spr-graph",
            &["--merge"],
            format!("{}{}{last}", shards[0], shards[1]),
        );
        assert!(
            result.code == 2 && result.stderr.contains(message),
            "{message}: {result:?}"
        );
    }
}

#[test]
fn the_documented_shard_recipe_works() {
    let docs = include_str!("../../docs/spr.md");
    let recipe = docs
        .split("```sh\n")
        .find(|block| block.starts_with("parallel"))
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let script = format!(
        r#"set -e; cd '{}'; export PARALLEL_HOME=$PWD
        pleach-gen walk --taxa 12 --trees 300 --reject 0.7 > run1.t
        pleach-gen walk --taxa 12 --trees 200 --reject 0.5 > run2.t
        {recipe}
        spr-graph --burnin 0.25 run1.t run2.t | cmp - whole.gr"#,
        scratch_folder().display()
    );
    let result = shell(&script, "");
    assert_eq!(result.code, 0, "{result:?}");
}

#[test]
fn caterpillars_of_200_000_leaves_are_solved() {
    let caterpillar = |order: &[usize]| {
        let spine: String = order[1..].iter().map(|leaf| format!(",t{leaf})")).collect();
        format!("{}t{}{spine};\n", "(".repeat(order.len() - 1), order[0])
    };
    let mut order: Vec<usize> = (0..200_000).collect();
    let mut trees = caterpillar(&order);
    order[5..150_000].rotate_left(1);
    trees += &caterpillar(&order);
    assert_eq!(graph("--format csv --move nni", &trees), "");
    let result = validate(
        "--unrooted --require-proof",
        &trees,
        &graph("--unrooted", &trees),
    );
    assert!(
        result.code == 0 && result.stdout.contains("each of the 1 edges"),
        "{result:?}"
    );
}

#[test]
fn limits_and_signals_leave_no_graph_or_the_whole_one() {
    let file = scratch_file("walk.nwk", generate("walk --trees 20000"));
    let whole = output("spr-graph", &[&file], "");
    let check = |result: common::Run| match result.code {
        0 => assert!(result.stdout == whole),
        code => assert_eq!((code, result.stdout.len()), (3, 0), "{}", result.stderr),
    };
    for limit in ["0", "0.01", "0.03", "0.06", "0.1", "0.2"] {
        check(run(
            "spr-graph",
            &["--threads", "2", "--time-limit", limit, &file],
            "",
        ));
    }
    for limit in ["1M", "20M", "40M"] {
        check(run("spr-graph", &["--memory-limit", limit, &file], ""));
    }
    assert_eq!(
        shell(
            "yes '((a,b),c);' | spr-graph --time-limit 0.1; exit ${PIPESTATUS[1]}",
            ""
        )
        .code,
        3
    );
    assert_eq!(
        shell(&format!("spr-graph --threads 2 {file} > /dev/full"), "").code,
        2
    );

    let mut waiting = start(
        "spr-graph",
        &[&scratch_file("empty", ""), &file, &file, &file, &file],
        "",
    );
    // The note on the empty file shows that the program has set up its signal handlers.
    std::io::Read::read_exact(waiting.stderr.as_mut().unwrap(), &mut [0]).unwrap();
    signal(&waiting, "TERM");
    let result = finish(waiting);
    assert!(
        matches!(
            (result.code, result.stdout.is_empty()),
            (3, true) | (0, false)
        ),
        "{}",
        result.stderr
    );
}
