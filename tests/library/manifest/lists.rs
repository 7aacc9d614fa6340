//! Sets, sweeps, counts, seeds and patterns.

use crate::support::building::{listed, scripted};
use crate::support::manifest::lists::with_tests;

#[test]
fn a_set_is_swept_with_each_subtasks_constants() {
    let task = with_tests("{ set = \"shapes\" }");
    task.change("constraints = [\"a <= 10\"]", "constraints = [\"a <= A\"]\nconstants = { A = 10 }");
    task.change("\"gen 500 600\", \"gen 1000 0\"", "{ set = \"shapes\" }").add("[constants]\nA = 1e3");
    task.add("[sets]\nshapes = [{ run = \"gen {A / d} {b}\", each = { d = [1, 3], b = [0, \"{A}\"] } }]");
    assert_eq!(listed(&task, "--test '1*'", "origin"), "gen 10 0 gen 10 10 gen 3 0 gen 3 10");
    assert_eq!(listed(&task, "--test '2*'", "origin"), "gen 1000 0 gen 1000 1000 gen 333 0 gen 333 1000");
}

#[test]
fn a_set_that_holds_itself_is_an_error() {
    let task = with_tests("{ set = \"loop\" }");
    task.add("[sets]\nloop = [{ set = \"loop\" }]").run("generate").exits(2).says("holds itself");
}

#[test]
fn a_seed_follows_the_manual_and_not_the_tests_place() {
    use sha2::Digest;
    let command = |index: u8| {
        let digest = sha2::Sha256::digest(format!("gen\01\02\0{{seed}}\0{index}"));
        format!("gen 1 2 {}", u32::from_be_bytes(digest[..4].try_into().unwrap()) & 0x7fff_ffff)
    };
    let task = with_tests("{ run = \"gen 1 2 {seed}\", count = 2 }");
    assert_eq!(listed(&task, "--test '1*'", "origin"), format!("{} {}", command(0), command(1)));
    task.change("\"gen 500 600\"", "\"gen 500 600\", \"gen   {3 - 2} '2' {seed}\"");
    assert_eq!(listed(&task, "2b", "origin"), command(0));
}

#[test]
fn no_shell_touches_a_commands_words() {
    let task = with_tests(r#"'''gen 'a b' "" $HOME * '>' {{x}}'''"#);
    task.write("gen.sh", "#!/bin/sh\nprintf '[%s]' \"$@\"\n").run("generate").succeeds();
    assert_eq!(task.read("tests-data/in/sum1a.in"), "[a b][][$HOME][*][>][{x}]");
}

#[test]
fn samples_from_a_pattern_are_lettered_in_their_order() {
    let task = scripted();
    task.change("gen = \"gen.sh\"", "gen = \"gen.sh\"\nmany = \"many.sh\"");
    task.write("many.sh", "#!/bin/sh\necho 5 5 > x.in; echo 6 6 > y.in\n");
    task.add("[[sample]]\nrun = \"many\"\nfiles = \"*.in\"\n[[sample]]\ntext = \"4 4\"");
    assert_eq!(listed(&task, "--test '0*'", "name"), "sum0a sum0b sum0c sum0d");
}

#[test]
fn samples_are_named_as_given_or_by_letters() {
    let task = scripted();
    task.add("[[sample]]\nname = \"1ocen\"\nrun = \"gen 5 5\"\n[[sample]]\ntext = \"4 4\"");
    assert_eq!(listed(&task, "", "name"), "sum0a sum1ocen sum0b sum1a sum1b sum2a sum2b");
}
