//! Where things stand on the pages of a PDF, as `pdftotext` finds them.

use std::process::Command;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use regex::Regex;

use crate::support::harness::{Ran, Task};
use crate::support::statements::with_statement;

/// Of the built-in template, in points. A comma may hang a little into the margin.
const LEFT: f64 = 63.0;
const RIGHT: f64 = 533.0;
const BOTTOM: f64 = 776.0;

struct Word {
    text: String,
    left: f64,
    right: f64,
    bottom: f64,
}

/// Page by page, without the footers.
fn words(task: &Task, name: &str) -> Vec<Vec<Word>> {
    let listing = Ran::of(Command::new("pdftotext").args(["-bbox", "-raw"]).arg(task.path(name)).arg("-"))
        .succeeds()
        .stdout;
    let word = Regex::new(r#"xMin="(.*?)" yMin=".*?" xMax="(.*?)" yMax="(.*?)">(.*)</word>"#).unwrap();
    let of_page = |page: &str| {
        let read = |found: regex::Captures| {
            let [left, right, bottom] = [1, 2, 3].map(|index| found[index].parse().unwrap());
            Word { text: found[4].to_owned(), left, right, bottom }
        };
        let is_footer = |word: &Word| {
            word.bottom > 795.0 && Regex::new("^(Title|Page|of|[0-9]{1,2})$").unwrap().is_match(&word.text)
        };
        word.captures_iter(page).map(read).filter(|word| word.bottom <= 795.0 || !is_footer(word)).collect()
    };
    listing.split("<page").skip(1).map(of_page).collect()
}

fn set(task: &Task, markdown: &str) -> Ran {
    task.write("text/en.md", format!("# Title\n\n{markdown}\n")).run("statement --out ../a.pdf")
}

#[test]
fn what_cannot_fit_is_refused_with_its_line() {
    needs!("typst");
    let task = with_statement("");
    let (sum, word) = (vec!["100"; 40].join(" + "), "ab".repeat(60));
    let table = format!("{}|\n{}|", "|unbreakable".repeat(12), "|-".repeat(12));
    let column = format!("$$\\begin{{matrix}}{}\\end{{matrix}}$$", "1\\\\".repeat(70));
    for (markdown, complaint) in [
        (format!("$${sum}$$"), "wider than a line"),
        (format!("$({{{sum}}})$"), "wider than a line"),
        (format!("* **{word}**"), "wider than a line"),
        (format!("`{word}`"), "wider than a line"),
        (table, "wider than its column"),
        (column, "off the foot"),
    ] {
        set(&task, &format!("Fine.\n\n{markdown}")).exits(2).says(complaint).says("--> text/en.md:5:");
    }
    set(&task, &format!("${sum}$ {}", "a/b-".repeat(60))).succeeds();
}

#[test]
fn a_template_that_lets_a_sample_fall_off_the_page_is_stopped() {
    needs!("typst", "gcc");
    let task = with_statement("");
    let (input, answer) = (format!("1 2{}\n", "\n".repeat(38)), format!("{}\n", "3".repeat(60)).repeat(40));
    task.add(&format!("[typesetting.shown]\n0 = {{ input = {input:?}, output = {answer:?} }}"));
    set(&task, "{{samples}}").succeeds();
    task.run("statement --out ours.typ").succeeds();
    task.write("ours.typ", task.read("ours.typ").replace("height > room.height / 3", "height < 0pt"));
    task.add("[typesetting]\ntemplate = \"ours.typ\"");
    set(&task, "{{samples}}").exits(2).says("off the foot").says("--> text/en.md:3:");
}

#[test]
fn a_hebrew_table_keeps_its_arrays_and_a_formula_stands_by_its_bullet() {
    needs!("typst", "pdftotext");
    let task = with_statement("");
    task.change("\nen = ", "\nhe = ");
    set(&task, "| מערך | ערך |\n|-|-|\n| [11, 22, 33] | -44 |\n\n* $777$").succeeds();
    let mut page = words(&task, "../a.pdf").remove(0);
    page.sort_by(|first, second| first.left.total_cmp(&second.left));
    let numbers: Vec<&str> =
        page.iter().map(|word| word.text.as_str()).filter(|text| text.contains(char::is_numeric)).collect();
    assert_eq!(numbers, ["-44", "[11,", "22,", "33]", "777"]);
    assert!(page.iter().any(|word| word.text == "777" && word.left > 450.0));
}

/// Blocks of Markdown in which each `@` becomes a word or a number of its own.
fn block() -> impl Strategy<Value = String> {
    let inline = prop_oneof![
        12 => Just("@"),
        12 => prop::sample::select(&["$#$", "\\(#\\)", "$$$#$$$", "$# % #$", "$#\\ #$", "$\\text{@}$", "**@**", "*@*", "`@`", "<b>@</b>", "@<br>@"][..]),
    ];
    let line = prop::collection::vec(inline, 1..14).prop_map(|parts| parts.join(" "));
    let code = prop::collection::vec((1..30_usize).prop_map(|count| vec!["#"; count].join(" ")), 1..45);
    let mistake = prop::sample::select(
        &["$@", "**@", "<!-- @", "<b>@", "@ | @", "$#{$", "[@]: @", "@[@](@)", "`@", "#*#*#"][..],
    );
    prop_oneof![
        4 => line.clone(),
        1 => line.clone().prop_map(|line| format!("### {line}")),
        2 => line.clone().prop_map(|line| format!("* {line}\n  * @\n\n> @")),
        2 => line.prop_map(|line| format!("| @ | @ |\n|-|-|\n| @ | {line} |")),
        2 => (1..22_usize).prop_map(|count| format!("$${}$$", vec!["#"; count].join(" + "))),
        2 => code.prop_map(|lines| format!("```\n{}\n```", lines.join("\n"))),
        1 => mistake.prop_map(str::to_owned),
    ]
}

/// Fills in each `@` and each `#` that is no heading's, and returns what they became.
fn numbered(template: &str, next: &mut u32, expected: &mut Vec<String>) -> String {
    let fill = |found: &regex::Captures| {
        if found[0].len() > 1 {
            return found[0].to_owned();
        }
        *next += 1;
        expected.push(format!("{}{next}", if &found[0] == "@" { "q" } else { "" }));
        expected.last().unwrap().clone()
    };
    Regex::new("###|[@#]").unwrap().replace_all(template, fill).into_owned()
}

#[test]
fn all_of_a_source_and_its_sample_is_on_the_pages_in_order_or_it_is_refused() {
    needs!("typst", "pdftotext", "gcc");
    let (task, token) = (with_statement(""), Regex::new("q?[0-9]{5}").unwrap());
    let (manifest, printed) = (task.read("package.toml"), std::cell::Cell::new(0));
    let config = Config {
        cases: 20,
        rng_seed: RngSeed::Fixed(26),
        failure_persistence: None,
        max_shrink_iters: 60,
        ..Config::default()
    };
    let sources = (prop::collection::vec(block(), 1..7), prop::collection::vec(1..20_usize, 1..70));
    let outcome = TestRunner::new(config).run(&sources, |(blocks, lines)| {
        let (mut next, mut expected) = (10_000, Vec::new());
        let source = numbered(&blocks.join("\n\n"), &mut next, &mut expected);
        let lines: Vec<String> = lines
            .iter()
            .map(|&count| numbered(&vec!["#"; count].join(" "), &mut next, &mut expected))
            .collect();
        let shown = format!("[typesetting.shown]\n0 = {{ input = {:?} }}\n", lines.join("\n"));
        task.write("package.toml", format!("{manifest}\n{shown}"));
        let ran = set(&task, &format!("{source}\n\n{{{{samples}}}}"));
        if ran.stderr.contains("--> text/en.md:") {
            ran.exits(2);
            return Ok(());
        }
        ran.succeeds();
        printed.set(printed.get() + 1);
        let all: Vec<Word> = words(&task, "../a.pdf").into_iter().flatten().collect();
        let outside = all.iter().find(|word| word.left < LEFT || word.right > RIGHT || word.bottom > BOTTOM);
        prop_assert_eq!(outside.map(|word| &word.text), None);
        let text = Ran::of(Command::new("pdftotext").arg("-raw").arg(task.path("../a.pdf")).arg("-"))
            .succeeds()
            .stdout;
        prop_assert!(!text.contains(['$', '*', '\\', '<', '`']), "{}", text);
        prop_assert_eq!(token.find_iter(&text).map(|found| found.as_str()).collect::<Vec<_>>(), expected);
        // Each line of the sample is one row, but for the breaks that are marked.
        let rows = text.replace("\n↪", "");
        let is_row = |line: &String| {
            rows.lines().any(|row| row.trim_start_matches('\u{c}').replace(' ', "") == line.replace(' ', ""))
        };
        prop_assert!(lines.len() == 1 || lines[1..].iter().all(is_row), "{}", text);
        Ok(())
    });
    outcome.unwrap();
    assert!(printed.get() >= 10, "only {} sources were printed", printed.get());
}
