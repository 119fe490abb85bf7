//! `spr-validate` against true graphs and tables, and against damaged ones.

use super::*;

#[test]
fn the_validator_agrees_on_walks_with_few_and_many_taxa() {
    for mode in MODES {
        for size in ["--taxa 9 --trees 300 --repeats", "--taxa 300 --trees 8"] {
            let trees = generate(&format!("walk {size} --nni 0.6 --reject 0.7 {}", mode[2]));
            let flags = mode.join(" ");
            let result = validate(
                &format!("{flags} --require-proof"),
                &trees,
                &graph(&flags, &trees),
            );
            assert_eq!(result.code, 0, "{flags} {size}: {result:?}");
        }
    }
}

#[test]
fn the_validator_notices_each_edge_that_is_added_or_removed() {
    for mode in MODES {
        let flags = format!("{} --format csv", mode.join(" "));
        let trees = scratch_file(
            "trees",
            generate(&format!(
                "walk --taxa 7 --trees 9 --nni 0.5 --reject 0.6 {}",
                mode[2]
            )),
        );
        let edges = graph(&format!("{flags} {trees}"), "");
        for edge in (0..9).flat_map(|u| (u + 1..9).map(move |v| format!("{u},{v}\n"))) {
            let (damaged, reason) = match edges.contains(&edge) {
                true => (edges.replace(&edge, ""), "is missing"),
                false => (edges.clone() + &edge, "is not one"),
            };
            let result = run(
                "spr-validate",
                &words(&format!("{flags} {trees} -")),
                damaged,
            );
            assert!(
                result.code == 1 && result.stdout.contains(reason),
                "{flags} {edge}: {result:?}"
            );
        }
    }
}

#[test]
fn the_validator_rejects_every_kind_of_damage() {
    let (trees, good) = (QUARTETS.concat(), graph("", &QUARTETS.concat()));
    for (from, to, reason) in [
        (
            "2 4\n",
            "3 4\n",
            "vertices 3 and 4 is not one rooted spr move",
        ),
        ("2 4\n", "2 1\n", "listed twice"),
        ("2 4\n", "4 4\n", "is a loop"),
        ("2 4\n", "2 5\n", "there is no vertex `5`"),
        ("2 4\n", "", "promises 5 edges but has 4"),
        ("2 4\n", "2 4 1\n", "expected an edge"),
        ("p tw 4 5", "p tw 5 5", "lists the trees of 4"),
        ("p tw 4 5", "p tw 100000000000 5", "limit"),
        (
            "c vertex 4 1",
            "c vertex 4 2",
            "vertex 4 has weight 1, not 2",
        ),
        ("c vertex 4 1", "c vertex 3 1", "expected `c vertex 4"),
        ("((a,c),(b,d))", "((a,d),(b,c))", "the tree of vertex 4"),
        ("((a,c),(b,d))", "((a,c),(b,e))", "the tree of vertex 4"),
        ("total-weight 4", "total-weight 5", "the total weight is 4"),
        ("move spr", "move nni", "for rooted nni moves"),
        (
            "total-weight 4",
            "total-weight 4 shard 1/2 seed 0",
            "shard 1/2",
        ),
        (&good, "p tw 3 0\n", "3 vertices, but the input has 4"),
        (&good, &good.repeat(2), "a second graph"),
        (&good, "", "no line `p tw"),
    ] {
        let result = validate("", &trees, &good.replace(from, to));
        assert!(
            result.code == 1 && result.stdout.contains(reason),
            "{reason}: {result:?}"
        );
    }
    assert_eq!(validate("", "(a,b,c,d);", &good).code, 2);
}

#[test]
fn the_validator_rejects_damaged_tables() {
    let trees = [QUARTETS[3], QUARTETS[0], QUARTETS[2], QUARTETS[2]].concat();
    let queries = scratch_file("queries.nwk", "((d,c),(b,a));\n(((a,c),b),d);\n");
    let neighbours = format!("--neighbours-of {queries}");
    let lone = "2\t1\t0.25\t1\t0.25\t((a,c),(b,d))ρ;\n";
    let near = "1\t1\t2\t1\t(((a,b),c),d)ρ;\n";
    for (flags, damages, reason) in [
        ("--islands", &[(lone, "")][..], "have 2 vertices"),
        (
            "--islands",
            &[(lone, ""), ("2\t0.75", "3\t1")],
            "island 1 has 2 vertices, not 3",
        ),
        (
            "--islands",
            &[("0.75", "0.7"), ("1\t0.25\t1", "1\t0.3\t1")],
            "island 1 has mass 0.75",
        ),
        (
            "--islands",
            &[("3\t0.5\t((a,b),(c,d))", "2\t0.25\t(((a,b),c),d)")],
            "before its best vertex",
        ),
        (
            "--islands",
            &[("1\t0.25\t((a,c),(b,d))", "2\t0.25\t(((a,b),c),d)")],
            "part of an earlier one",
        ),
        ("--islands", &[("0.5", "0.4")], "has mass 0.5"),
        (
            "--islands",
            &[("((a,c),(b,d))", "((a,d),(b,c))")],
            "the tree of vertex 1",
        ),
        ("--islands", &[("\t3\t", "\t9\t")], "no vertex 9"),
        ("--islands", &[("size", "count")], "expected the header"),
        (
            &neighbours,
            &[(near, "")],
            "vertex 2 is missing for query 1",
        ),
        (
            &neighbours,
            &[("1\t0\t3\t2\t((a,b),(c,d))ρ;\n", "")],
            "vertex 3 is missing",
        ),
        (&neighbours, &[(near, &near.repeat(2))], "listed twice"),
        (
            &neighbours,
            &[("1\t0\t3", "1\t1\t3")],
            "is not 1 rooted nni",
        ),
        (
            &neighbours,
            &[("1\t1\t2", "1\t0\t2")],
            "is not 0 rooted nni",
        ),
        (
            &neighbours,
            &[("2\t1\t1", "1\t1\t1")],
            "is not 1 rooted nni",
        ),
        (&neighbours, &[("2\t1\t1", "3\t1\t1")], "no query 3"),
        (&neighbours, &[("0\t3\t2", "0\t3\t1")], "has weight 2"),
        (
            "--canonical",
            &[("((a,c),(b,d))ρ;\n", "")],
            "3 strings, but 4 trees",
        ),
        (
            "--canonical",
            &[("((a,c),(b,d))", "((a,d),(b,c))")],
            "string 1 is not",
        ),
        (
            "--canonical",
            &[("((a,b),(c,d))", "((b,a),(c,d))")],
            "string 4 differs",
        ),
    ] {
        let flags = format!("--move nni {flags}");
        let good = graph(&flags, &trees);
        assert_eq!(
            validate(&format!("{flags} --require-proof"), &trees, &good).code,
            0
        );
        let damaged = damages
            .iter()
            .fold(good, |text, (from, to)| text.replacen(from, to, 1));
        let result = validate(&flags, &trees, &damaged);
        assert!(
            result.code == 1 && result.stdout.contains(reason),
            "{reason}: {result:?}"
        );
    }
    for flags in ["--islands", &neighbours] {
        let result = validate(
            &format!("{flags} --budget 1"),
            &trees,
            &graph(flags, &trees),
        );
        assert!(
            result.code == 0 && result.stdout.contains("unchecked:"),
            "{result:?}"
        );
    }
}

#[test]
fn the_validator_says_when_it_only_sampled() {
    let trees = generate("walk --taxa 10 --trees 50");
    let good = graph("", &trees);
    assert!(
        validate("", &trees, &good)
            .stdout
            .contains("no edge is missing, at all 50 vertices")
    );
    let sampled = validate("--budget 3000", &trees, &good);
    assert!(
        sampled.code == 0
            && sampled.stdout.contains("at a sample of")
            && sampled.stdout.contains("unchecked:")
    );
    assert_eq!(
        validate("--budget 3000 --require-proof", &trees, &good).code,
        1
    );
}
