//! `net-query` and `query-validate` as users run them.

#[path = "../common/mod.rs"]
mod common;
mod validator;

use common::{finish, output, run, scratch_file, shell, signal, start};

const HOST: &str = "e a b 1\ne b c 2\ne c d 4\ne a c -1\ne d e 1\n";
const PATH: &str = "q x\nq y\nq z\nf x y\nf y z\n";

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}

fn scores(answer: &str) -> Vec<&str> {
    answer
        .lines()
        .filter_map(|line| line.strip_prefix("s "))
        .collect()
}

fn validate(flags: &str, instance: &str, certificate: &str) -> common::Run {
    run(
        "query-validate",
        &words(&format!(
            "{flags} {} -",
            scratch_file("query.pinq", instance)
        )),
        certificate,
    )
}

/// The answer, once the validator has proved it.
fn proved(flags: &str, instance: &str) -> String {
    let answer = output("net-query", &words(flags), instance);
    let verdict = validate(&format!("--require-proof {flags}"), instance, &answer);
    assert_eq!(verdict.code, 0, "{answer}{verdict:?}");
    answer
}

fn generated(options: &str) -> String {
    output("pleach-gen", &words(&format!("query {options}")), "")
}

#[test]
fn the_suite_gets_its_expected_scores() {
    let suite = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/instances/query/suite.tsv"
    ))
    .unwrap();
    for row in suite.lines().skip(1) {
        let [input, flags, expected, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let flags = flags.strip_suffix('-').unwrap_or(flags);
        let solved = shell(
            &format!("cd instances/query; cat {input} | net-query {flags}"),
            "",
        );
        assert_eq!(
            (solved.code, scores(&solved.stdout)[0]),
            (0, expected),
            "{row}"
        );
        let validate =
            format!("cd instances/query; query-validate --require-proof {flags} {input} -");
        assert_eq!(shell(&validate, solved.stdout).code, 0, "{row}");
    }
}

#[test]
fn a_certified_answer_needs_no_search() {
    let instance = generated("--vertices 400 --edges 1600 --size 12 --trees 12 --candidates 20");
    let answer = output("net-query", &["--certify"], &instance);
    assert!(answer.starts_with(&output("net-query", &[], &instance)));
    let verdict = validate("--certify --require-proof --budget 1", &instance, &answer);
    assert!(
        verdict.code == 0 && verdict.stdout.contains("is optimal, by its proof"),
        "{verdict:?}"
    );
}

#[test]
fn the_output_gives_the_match_and_how_sure_it_is() {
    let instance = format!("{HOST}{PATH}d x b 0.5\nd y * 0\nd z * 0\n");
    let found = "s 6.5\nm x b\nm y c\nm z d\ne b c\ne c d\n";
    assert_eq!(proved("", &instance), format!("{found}c status optimal\n"));
    assert_eq!(
        proved("--algorithm divide", &instance),
        format!("{found}c status error at most 1e-6\n")
    );
    assert!(proved("--algorithm divide --error 0.001", &instance).ends_with("at most 1e-3\n"));
}

#[test]
fn the_most_specific_score_wins() {
    let mut lines = vec!["d * * 4", "d * a 3", "d x * 2", "d x a 1"];
    for expected in ["1", "2", "3", "4"] {
        assert_eq!(
            scores(&proved("", &format!("h v a\nq p x\n{}", lines.join("\n")))),
            [expected]
        );
        lines.pop();
    }
}

#[test]
fn the_least_score_decides() {
    let instance = format!("e a b 0.1\ne b c 0.7\n{PATH}d * * 0\n");
    for algorithm in ["auto", "divide"] {
        assert_eq!(
            scores(&proved(
                &format!("--algorithm {algorithm} --min-score 0.8"),
                &instance
            )),
            ["0.8"]
        );
        assert_eq!(
            scores(&proved(
                &format!("--algorithm {algorithm} --min-score 0.800001"),
                &instance
            )),
            ["NONE"]
        );
    }
}

#[test]
fn a_list_obeys_the_overlap() {
    let instance = format!("{HOST}{PATH}d * * 0\n");
    assert_eq!(
        scores(&proved("--top 9 --overlap 1", &instance)),
        ["6", "5", "3", "3"]
    );
    assert_eq!(scores(&proved("--top 9 --overlap 0.34", &instance)), ["6"]);
}

#[test]
fn edits_are_listed_and_charged() {
    let instance = format!("{HOST}{PATH}d x b 0\nd z d 0\n");
    let answer = proved(
        "--insertions 1 --insertion-penalty 0.25 --deletions 1 --deletion-penalty 2",
        &instance,
    );
    assert_eq!(
        answer,
        "s 3.75\nm x b\nx y\nm z d\ni c\ne b c\ne c d\nc status optimal\n"
    );
}

#[test]
fn no_match_comes_with_its_cause() {
    for (flags, pattern, cause) in [
        (
            "",
            "q a\nq zz",
            "without candidates in the host: `zz`; --deletions 1",
        ),
        ("", "q x a\nq y a", "share too few candidates"),
        (
            "",
            "q a\nq d\nf a d",
            "no host edge joins candidates of the neighbours `a`, `d`",
        ),
        ("", "q a\nq b\nq e", "no candidate of `e` is connected"),
        ("--min-score 2", "q a\nq b", "no match scores 2 or more"),
        (
            "--deletions 1",
            "q a\nq b\nq c\nq z\nf z a\nf z b\nf z c",
            "cannot be deleted",
        ),
        ("", "q A", "match nothing in the host"),
    ] {
        let result = run("net-query", &words(flags), format!("{HOST}{pattern}"));
        assert_eq!(
            (result.code, &*result.stdout),
            (0, "s NONE\nc status optimal\n")
        );
        assert!(result.stderr.contains(cause), "{result:?}");
    }
}

#[test]
fn names_stay_text() {
    let instance = "e \"two words\" =1+\"x\\ 1\nq \"a \"\"b\"\"\"\nq <c>\nd * * 0\n";
    assert!(proved("", instance).contains("e \"two words\" =1+\"x\\\n"));
    let drawing = output("net-query", &["--dot"], instance);
    assert!(
        drawing.starts_with("graph match {") && drawing.contains("h0 -- h1"),
        "{drawing}"
    );
    assert!(
        drawing.contains(r#""=1+\"x\\\n"#) && drawing.contains(r#"a \"b\"""#),
        "{drawing}"
    );
}

#[test]
fn bad_options_are_refused() {
    let instance = format!("{HOST}{PATH}d * * 0\n");
    for flags in [
        "--error 0",
        "--error 1",
        "--top 0",
        "--overlap 2",
        "--min-score nan",
        "--insertions 127",
        "--deletion-penalty 1",
        "--weight-column 3",
        "--algorithm fast",
        "--algorithm divide --certify",
        "--certify --dot",
        "--host-names 1,2",
        "--algorithm divide --insertions 60",
        "--host -",
    ] {
        let result = run("net-query", &words(flags), &instance);
        assert_eq!((result.code, &*result.stdout), (2, ""), "{flags}");
    }
}

#[test]
fn a_directed_pattern_follows_the_arcs() {
    let host = "e a b 1\ne b a 5\ne b c 2\ne d c 7\n";
    for (flags, pattern, expected) in [
        ("", "q a\nq b\nf a b", "s 1\nm a a\nm b b\ne a b\n"),
        ("", "q a\nq b", "s 5\nm a a\nm b b\ne b a\n"),
        ("", "q c\nq d\nf c d", "s NONE\n"),
        (
            "--insertions 1",
            "q a\nq c\nf a c",
            "s 2\nm a a\nm c c\ni b\ne a b\ne b c\n",
        ),
        ("--insertions 1", "q b\nq d\nf b d", "s NONE\n"),
        (
            "--deletions 1",
            "q a\nq x\nq b\nf a x\nf x b",
            "s 0\nm a a\nx x\nm b b\ne a b\n",
        ),
        (
            "--deletions 1",
            "q a\nq x\nq b\nf a x\nf b x",
            "s 4\nm a a\nx x\nm b b\ne b a\n",
        ),
    ] {
        for algorithm in ["auto", "divide"] {
            let answer = proved(
                &format!("--directed --algorithm {algorithm} {flags}"),
                &format!("{host}{pattern}"),
            );
            assert!(
                answer.starts_with(&format!("{expected}c status")),
                "{pattern}\n{answer}"
            );
        }
    }
    let instance = format!("{host}q a\nq b\nf a b\n");
    let verdict = validate("--directed", &instance, "s 5\nm a a\nm b b\ne b a");
    assert!(
        verdict.stdout.contains("runs against the pattern"),
        "{verdict:?}"
    );
    let drawing = output("net-query", &["--directed", "--dot"], &instance);
    assert!(
        drawing.starts_with("digraph") && drawing.contains("h0 -> h1 [label=\"1.000"),
        "{drawing}"
    );
    assert!(
        run("net-query", &["--directed"], instance + "f b a")
            .stderr
            .contains("closes a cycle")
    );
    let table = scratch_file("arcs.csv", "target,source,weight\nb,a,1\na,b,5\n");
    assert_eq!(
        scores(&output(
            "net-query",
            &["--directed", "--host", &table],
            "q a\nq b\nf a b"
        )),
        ["1"]
    );
}

#[test]
fn large_terms_hide_no_difference() {
    let edges = "e a b 1\ne a c 2.5\nq p\nq r\nf p r\n";
    for (scores_given, best, worse) in [
        ("d p a 1e9\nd r * 0", "1000000002.5", "1000000001"),
        ("d p a 1e13\nd r * 0", "10000000000002.5", "10000000000001"),
        ("d p a 1e15\nd r * -1e15", "2.5", "1"),
    ] {
        let instance = format!("{edges}{scores_given}");
        assert_eq!(scores(&proved("", &instance)), [best]);
        for (score, reason) in [
            (best, "the score is"),
            (worse, "false that the match is optimal"),
        ] {
            let verdict = validate("", &instance, &format!("s {score}\nm p a\nm r b\ne a b"));
            assert!(
                verdict.code == 1 && verdict.stdout.contains(reason),
                "{verdict:?}"
            );
        }
    }
}

#[test]
fn planted_matches_are_found() {
    for form in [
        "--size 20",
        "--size 12 --path",
        "--size 14 --trees 4",
        "--size 25 --trees 25 --candidates 6",
    ] {
        let instance = generated(&format!("--vertices 1000 --dominant --seed 3 {form}"));
        let answer = output("net-query", &[], &instance);
        let planted: Vec<&str> = instance
            .lines()
            .filter_map(|line| line.strip_prefix("c planted "))
            .collect();
        let (score, mapping) = planted.split_last().unwrap();
        assert!(
            answer
                .lines()
                .filter_map(|line| line.strip_prefix("m "))
                .eq(mapping.iter().copied()),
            "{form}"
        );
        assert!(
            scores(&answer)[0].parse::<f64>().unwrap() >= score["score ".len()..].parse().unwrap()
        );
        assert_eq!(
            validate("--require-proof", &instance, &answer).code,
            0,
            "{form}"
        );
    }
}

/// A longest path crosses the hub once and has 11 vertices, but the relaxation never sees that.
#[test]
fn a_missing_path_is_refuted_without_help_from_weights() {
    let pairs = || (0..5).flat_map(|i| (0..i).map(move |j| (i, j)));
    let clique = |c: usize| {
        pairs()
            .map(|(i, j)| format!("e {c}.{i} {c}.{j}\n"))
            .collect::<String>()
            + &format!("e hub {c}.0\n")
    };
    let path = |size: usize| {
        (1..size)
            .map(|p| format!("q {p}\nf {p} {}\n", p - 1))
            .collect::<String>()
            + "q 0\nd * * 0\n"
    };
    let host: String = (0..16).map(clique).collect();
    assert_eq!(
        scores(&output("net-query", &[], format!("{host}{}", path(11)))),
        ["0"]
    );
    assert_eq!(
        scores(&output("net-query", &[], format!("{host}{}", path(12)))),
        ["NONE"]
    );
}

#[test]
fn threads_change_no_score_and_repeat_their_output() {
    let small = "--vertices 400 --edges 1600 --candidates 20";
    for (flags, form) in [
        ("", format!("{small} --size 12 --trees 12")),
        ("--algorithm divide", format!("{small} --size 5")),
        // Large enough for the subset program to share its steps out.
        (
            "",
            "--vertices 1500 --edges 12000 --size 16 --trees 16 --candidates 80".into(),
        ),
    ] {
        let instance = generated(&form);
        let with = |threads: usize| {
            output(
                "net-query",
                &words(&format!("{flags} --threads {threads}")),
                &instance,
            )
        };
        let (one, three) = (with(1), with(3));
        assert_eq!((scores(&one), &three), (scores(&three), &with(3)));
    }
}

#[test]
fn a_stopped_run_prints_a_valid_answer_and_exits_3() {
    let instance = generated("--vertices 300 --size 60 --trees 30 --wildcard");
    let check = |flags: &str, result: common::Run| {
        assert!(
            result.code == 3 && result.stdout.ends_with("c status stopped\n"),
            "{result:?}"
        );
        let verdict = validate(flags, &instance, &result.stdout);
        assert!(
            verdict.code == 0 && verdict.stdout.contains("unchecked: optimality"),
            "{verdict:?}"
        );
    };
    for limit in ["0", "0.01", "0.2"] {
        check(
            "--deletions 9",
            run(
                "net-query",
                &["--deletions", "9", "--time-limit", limit],
                &instance,
            ),
        );
    }
    check(
        "--deletions 9",
        run(
            "net-query",
            &["--deletions", "9", "--memory-limit", "1M"],
            &instance,
        ),
    );
    for name in ["TERM", "INT"] {
        // The note on the loop shows that the input is read, and so that the signal handlers are in place.
        let mut child = start(
            "net-query",
            &["--deletions", "9"],
            format!("{instance}e v0 v0"),
        );
        std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
        signal(&child, name);
        check("--deletions 9", finish(child));
    }
}
