//! `query-validate` against faulty answers.

use super::*;

#[test]
fn the_validator_names_each_fault() {
    let instance = format!("{HOST}{PATH}d x * 0\nd y * 0\nd z d 0\nd z c 0\n");
    let mapping = "m x b\nm y c\nm z d\n";
    let best = format!("s 6\n{mapping}e b c\ne c d\n");
    for (flags, certificate, reason) in [
        ("", String::new(), "no `s` line"),
        ("", "s inf".into(), "not a finite score"),
        ("", "m x b".into(), "does not belong"),
        (
            "",
            "s 6\nm x b\nm y c\ne b c".into(),
            "`z` is neither mapped nor deleted",
        ),
        ("", format!("{best}m x a"), "listed twice"),
        (
            "",
            best.replace("m x b", "m x nowhere"),
            "not a host vertex",
        ),
        ("", best.replace("m x b", "m w b"), "not a pattern vertex"),
        (
            "",
            "s 3\nm x c\nm y b\nm z a\ne a b\ne b c".into(),
            "`z` may not match `a`",
        ),
        ("", best.replace("m x b", "m x d"), "`d` is used twice"),
        ("", best.replace("e b c", "e b d"), "no edge `b` `d`"),
        ("", best.replace("e b c", "e a c"), "`a`, which is neither"),
        ("", format!("s 2\n{mapping}e b c"), "no tree"),
        ("", format!("s 4\n{mapping}e b c\ne b c"), "do not connect"),
        (
            "",
            "s 6\nm x c\nm y b\nm z d\ne b c\ne c d".into(),
            "neither directly",
        ),
        ("", best.replace("s 6", "s 6.001"), "the score is 6"),
        (
            "",
            "s 3\nm x a\nm y b\nm z c\ne a b\ne b c".into(),
            "false that the match is optimal",
        ),
        ("", "s NONE".into(), "false that there is no match"),
        ("", best.repeat(2), "--top allows 1"),
        ("--top 2", best.repeat(2), "--overlap"),
        (
            "--top 2 --overlap 1",
            best.clone(),
            "false that there is no further match",
        ),
        ("--top 2", format!("s NONE\n{best}"), "ends the list"),
        ("--min-score 7", best.clone(), "below --min-score"),
        (
            "",
            "s 3\nx x\nm y c\nm z d\ne c d".into(),
            "--deletions allows 0",
        ),
        (
            "--deletions 3",
            "s -3\nx x\nx y\nx z".into(),
            "every pattern vertex is deleted",
        ),
        ("", format!("{best}i a\ne a b"), "--insertions allows 0"),
        (
            "--insertions 1",
            format!("{best}i a\ne a b"),
            "lies on no pattern edge",
        ),
        ("--budget 3 --require-proof", best.clone(), "unchecked"),
    ] {
        let verdict = validate(flags, &instance, &certificate);
        assert!(
            verdict.code == 1 && verdict.stdout.contains(reason),
            "{certificate}: {verdict:?}"
        );
    }
    assert!(
        validate("", &instance, &best)
            .stdout
            .contains("checked: the match is optimal, by exhaustive search")
    );
    assert!(
        validate("--budget 3", &instance, &best)
            .stdout
            .contains("unchecked: that the match is optimal")
    );
    assert_eq!(validate("", "q x\nf x x", &best).code, 2);
}

#[test]
fn the_validator_guards_branch_vertices_and_shared_insertions() {
    let star = "e a m\ne b m\ne c m\nq a\nq b\nq c\n";
    let tree = "s -2\nm a a\nm b b\nm c c\ni m\ne a m\ne b m\ne c m\n";
    let flags = "--insertions 1 --deletions 1";
    let verdict = validate(
        flags,
        &format!("{star}q z\nf z a\nf z b\nf z c"),
        &format!("{tree}x z"),
    );
    assert!(verdict.stdout.contains("may not be deleted"), "{verdict:?}");
    assert!(
        validate(flags, &format!("{star}f a b\nf a c"), tree)
            .stdout
            .contains("insertions of their own")
    );
}
