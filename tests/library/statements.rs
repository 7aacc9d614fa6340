//! `statement`: what its outputs say, and what is refused.

mod carrying;
mod markup;
mod truth;

use std::fs;

use crate::support::harness::{Task, repository};
use crate::support::statements::{DOT, holds, read_page, with_statement};

#[test]
fn every_placeholder_follows_the_package() {
    needs!("gcc");
    let task = with_statement(
        "{{N / 2}}, {{A_B}} *and* {{N*2}} {{N*3}}, $x^{{n}} + {{N}}$, `{{N}}`\n\n{{limits}}\n{{format}}\n{{constraints}}\n{{subtasks}}\n{{samples}}\n",
    );
    task.add("[limits.language.python]\ntime = \"2.5s\"\n[wording.en.samples]\n0 = \"It is under {{N}}.\"");
    let parts = [
        "150 000, 2⋅106 and 600 000 900 000, xn+300 000, {{N}}",
        "Time limit 1 s (Python: 2.5 s) Memory limit 64 MiB a b",
        "Constraints 0≤a≤300 000 0≤b≤1000 Subtasks",
        "1 a≤10 40 2 none 60 Example Input Output 1 2 3 It is under 300 000.",
    ];
    holds(&read_page(&task, ""), &parts);
    holds(&read_page(task.change("300_000", "30_000"), ""), &["15 000,", "0≤a≤30 000 0≤b"]);
}

#[test]
fn a_subtask_shows_only_what_is_tighter() {
    let task = with_statement("{{subtasks}}\n");
    task.change(
        "[\"a <= 10\"]",
        "[\"0 <= b <= 5\", \"a <= 1e7\", \"b >= 0\"]\nconstants = { N = 10 }\nlimits.time = \"3s\"",
    );
    holds(&read_page(&task, ""), &["1 b≤5; a≤10; Time limit: 3 s 40"]);
}

#[test]
fn the_author_names_symbols_and_rewords_lines() {
    let task = with_statement("{{constraints}}\n{{subtasks}}\n");
    task.add("pl = \"text/en.md\"\n[typesetting.symbols]\na = '\\ell'\n[wording.pl]\nwords.none = \"nic\"");
    task.add("constraints.\"0 <= b <= 1000\" = \"$b$ do {{N / 7.0}}\"\nsubtasks.small = \"małe\"");
    holds(
        &read_page(&task, "--language pl"),
        &["Ograniczenia 0≤ℓ≤300 000 b do 42 857", "1 małe 40 2 nic 60"],
    );
    task.change("\"0 <= b <= 1000\"]", "\"0 <= b <= 2000\"]");
    task.run("statement --language pl --out ../a.html")
        .exits(2)
        .says("there is no constraint `0 <= b <= 1000`");
}

#[test]
fn the_constraints_of_real_tasks_read_as_an_authors() {
    let expected = [
        ("parsas-tree", "the sum of n over all cases is at most 200 000"),
        ("race", "the edges (ui,vi) form a tree on the vertices 0,…,n−1"),
        ("conspiracy", "ai,j≠i for all 1≤i≤n, 1≤j≤ki"),
        ("keys", "n,m≤200"),
        ("dreaming", "the degree of each vertex is between 1 and 2"),
        ("type-printer", "wi consists of the characters a–z and 1≤|wi|≤20"),
        ("wall", "the lines that start with 2 come after all others"),
        ("ancient-circus", "xi has at most 6 digits after"),
    ];
    for file in fs::read_dir(repository("tests/fixtures/tasks")).unwrap() {
        let (task, path) = (Task::empty(), file.unwrap().path());
        task.write("package.toml", fs::read(&path).unwrap())
            .write("s.md", "{{format}}\n{{constraints}}\n{{subtasks}}\n");
        let text = read_page(task.add("[statement]\nen = \"s.md\""), "");
        assert!(!text.contains(['$', '\\']), "{text}");
        let own = expected.iter().filter(|(name, _)| path.ends_with(format!("{name}.toml")));
        holds(&text, &own.map(|(_, words)| *words).collect::<Vec<_>>());
    }
}

#[test]
fn a_printed_constraint_means_what_the_declared_one_does() {
    let format = "t\\nt times:\\n  n m\\n  a[m]\\n  n lines: b[n]\\n  n lines: c[m]";
    let rows = [
        ("sum(b) <= 5", "∑jbi,j≤5"),
        ("b[i] != 7 for i in 1..n", "bj,i≠7"),
        ("sum(c * a) <= 5", "∑jci,j⋅aj≤5"),
        ("not (n < m or m < 3)", "it is not true that (n<m, or m<3)"),
        ("not a == 1", "ai≠1"),
        ("not prime(a)", "(it is not true that (ai is a prime)) for every i"),
        ("sum(n) + 1 <= 9", "(∑all cases n)+1≤9"),
        ("distinct(n)", "n(1),…,n(t) are pairwise distinct"),
    ];
    let task = Task::empty();
    let head = "format = 1\ntask.id = 'a'\nlimits = { time = '1s', memory = '1GiB' }\nstatement.en = 's.md'\nconstants.N = 2e6";
    let constraints = rows.map(|(declared, _)| declared);
    task.write(
        "package.toml",
        format!("{head}\n[input]\nformat = \"{format}\"\nconstraints = {constraints:?}\n"),
    );
    task.write("s.md", "$\\text{to {{N}}} 2{{N}} - {{-N}}$\n\n{{constraints}}\n");
    let text = read_page(&task, "");
    holds(&text, &rows.map(|(_, printed)| printed));
    holds(&text, &["to 2 000 000 2⋅2⋅106−(−2⋅106)"]);
    task.write("s.md", "|a|b|\n|-|-|\n|x|y|2|\n")
        .run("statement --out ../b.html")
        .exits(2)
        .says("more cells");
}

#[test]
fn a_fault_gets_its_file_and_line_and_loses_no_earlier_file() {
    let task = with_statement("Fine.\n");
    task.run("statement --out ../page.html").succeeds();
    let (earlier, deep) = (task.read("../page.html"), format!("${}x{}$", "{".repeat(99), "}".repeat(99)));
    task.write("../secret.svg", DOT);
    for (line, complaint) in [
        ("![](gone.png)", "text/gone.png does not exist"),
        ("![](../../secret.svg)", "outside the package"),
        ("$\\input{secret}$", "cannot be set"),
        ("$\\frac{1}$", "cannot be set"),
        ("{{constraint}}", "did you mean `constraints`?"),
        ("$n \\le {{NN}}$", "unknown placeholder `NN`"),
        ("n \\le 5", "outside any formula"),
        ("See {{samples}}.", "a paragraph of its own"),
        (&deep, "cannot be set"),
        (&">".repeat(9999), "nested more than 32"),
    ] {
        task.write("text/en.md", format!("# Title\n\n{line}\n"));
        task.run("statement --out ../page.html")
            .exits(2)
            .says(complaint)
            .says("--> text/en.md:3:")
            .never_says(":::");
        assert_eq!(task.read("../page.html"), earlier);
    }
    task.write("text/en.md", b"\n\nna\xefve\n")
        .run("statement --out ../page.html")
        .exits(2)
        .says("not UTF-8");
    task.write("text/en.md", "Fine.\n")
        .write("../mine.html", "mine")
        .run("statement --out ../mine.html")
        .exits(2);
}

#[test]
fn a_page_stands_alone_and_text_stays_text() {
    let markdown = "\\<script>x&lt;/script> <!-- secret --> $a<b \\text{<i>}$ ![d\"](dot.svg)\n";
    let task = with_statement(markdown);
    task.write("text/dot.svg", DOT).change("id = ", "title = \"<b &\"\nid = ");
    task.write("text/en.md", format!("A {markdown}")).run("statement --out ../page.html").succeeds();
    let page = task.read("../page.html");
    assert!(page.contains("src=\"data:image/svg+xml;base64,") && page.contains("<math"), "{page}");
    for raw in ["<script", "secret", "<i>", "<b ", "><<"] {
        assert!(!page.contains(raw), "{raw} in {page}");
    }
    let saved = format!("\u{feff}A {}", markdown.replace('\n', "\r\n"));
    task.write("text/en.md", saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    task.run("statement --out ../other.html").succeeds();
    assert_eq!(task.read("../other.html"), page);
}
