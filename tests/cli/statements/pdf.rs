//! PDFs, made by the real Typst and read back by `pdftotext`.

use std::fs;
use std::process::Command;

use crate::support::harness::{Ran, Task};
use crate::support::statements::{DOT, holds, with_statement};

pub fn text_of(task: &Task, name: &str) -> String {
    let text =
        Ran::of(Command::new("pdftotext").arg("-layout").arg(task.path(name)).arg("-")).succeeds().stdout;
    text.split_whitespace().collect()
}

#[test]
fn the_same_sources_give_the_same_bytes_and_unchanged_ones_start_nothing() {
    needs!("typst", "pdftotext");
    let [task, other] = [(); 2].map(|()| with_statement("![](dot.svg)\n\n{{constraints}}\n"));
    let built = |task: &Task| {
        let is_typeset = task.run("statement --out ../out").succeeds().stderr.contains("typeset");
        (is_typeset, fs::read(task.path("../out/sum-en.pdf")).unwrap())
    };
    let first = built(task.write("text/dot.svg", DOT));
    assert!(first.0 && first == built(other.write("text/dot.svg", DOT)));
    assert!((false, first.1.clone()) == built(&task));
    assert!(first.1 != built(task.write("text/dot.svg", DOT.replace("r=\"9", "r=\"4"))).1);
    holds(&text_of(&task, "../out/sum-en.pdf"), &["Constraints", "≤300 000"]);
}

#[test]
fn text_stays_text_and_usual_formulas_are_set() {
    needs!("typst", "pdftotext", "gcc");
    let formulas = r"$\frac{a}{b} \sqrt[3]{x} \binom{n}{2} \hat{x} \overline{ab} \vec{v} \mathbb{Z} \mathbf{x} \not\equiv
        \left(\sum_{i=1}^n a_i'\right) \pmod{7} \text{a #b} \lfloor x \rfloor \{1, 2\} \\{3\\} \color{red} y$
        $$f(x) = \begin{cases} 1 & x > 0 \\ 0 & \text{else} \end{cases} \begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}
        \begin{aligned} a &= \underbrace{b}_{c} \\ d &\le \max_i e \end{aligned}$$";
    let task = with_statement(&format!(
        "#panic(1) \\$ \"@a \\<b> // c\n\n{}\n\n{{{{samples}}}}\n",
        formulas.replace("\n        ", " ")
    ));
    task.change("id = ", "title = '#panic(\"x\") \\'\nid = ")
        .add("[typesetting.shown]\n0.output = '```\" #x'");
    task.run("statement --out ../a.pdf").succeeds();
    holds(
        &text_of(&task, "../a.pdf"),
        &["#panic(\"x\") \\", "#panic(1) $ \"@a <b> // c", "```\" #x", "else", "mod"],
    );
}

#[test]
fn a_script_with_no_font_is_named() {
    needs!("typst");
    // Typst then has only its own fonts, whatever the machine has installed.
    let task = with_statement("Fine.\n");
    task.run("statement --out ../a.pdf").succeeds();
    let earlier = fs::read(task.path("../a.pdf")).unwrap();
    task.write("text/en.md", "\u{10600}\n");
    Ran::of(
        task.command("statement --out ../a.pdf")
            .env("TYPST_IGNORE_SYSTEM_FONTS", "true")
            .env_remove("TYPST_FONT_PATHS"),
    )
    .exits(2)
    .says("the Linear_A script");
    assert!(earlier == fs::read(task.path("../a.pdf")).unwrap());
}

#[test]
fn a_template_can_be_replaced_and_a_typst_source_gets_the_values() {
    needs!("typst", "pdftotext", "gcc");
    let task = with_statement("Hello.\n");
    task.run("statement --out ours.typ").succeeds();
    task.write("ours.typ", task.read("ours.typ").replace("upper(task.id)", "\"Our olympiad\""));
    task.write(
        "text/de.typ",
        "#import \"/olympack.typ\": *\n#show: statement\nBis #task.constants.N.\n#subtasks\n#samples\n",
    );
    task.add("de = \"text/de.typ\"\n[typesetting]\ntemplate = \"ours.typ\"")
        .run("statement --out ../out")
        .succeeds();
    holds(&text_of(&task, "../out/sum-en.pdf"), &["Our olympiad", "Hello."]);
    holds(&text_of(&task, "../out/sum-de.pdf"), &["Our olympiad", "Bis 300000.", "Teilaufgabe", "Eingabe"]);
    task.write("../secret", "secret");
    std::os::unix::fs::symlink(task.path("../secret"), task.path("link")).unwrap();
    for reach in ["#read(\"/link\")", "#read(\"../../secret\")"] {
        task.write("text/de.typ", reach)
            .run("statement --language de --out ../b.pdf")
            .exits(2)
            .says("de.typ:1:");
    }
}

#[test]
fn without_typst_the_pages_are_written_and_the_cure_is_named() {
    let task = with_statement("שלום\n");
    task.add("he = \"text/en.md\"");
    let bare = |arguments| Ran::of(task.command(arguments).env("PATH", task.path("")));
    bare("statement --out ../a.pdf").exits(2).says("`typst` is not installed").says("cargo install");
    bare("statement --out ../out").exits(2).says("only the pages were written");
    assert!(
        task.read("../out/sum-he.html").contains("dir=\"rtl\"")
            && task.read("../out/sum-en.html").contains("dir=\"ltr\"")
    );
}

#[test]
fn a_typst_that_is_too_old_is_named_and_a_wrapper_script_works() {
    needs!("typst", "pdftotext");
    let task = with_statement("Hello.\n");
    let path = format!("{}:{}", task.path("../bin").display(), std::env::var("PATH").unwrap());
    let run = |arguments| Ran::of(task.command(arguments).env("PATH", &path));
    task.write("../bin/typst", "#!/bin/sh\n[ \"$1\" = --version ] && echo typst 0.11.1\n");
    run("statement --out ../a.pdf").exits(2).says("typst 0.11.1, at").says("is too old: a PDF needs 0.15");
    run("doctor").says("is too old");
    task.write(
        "../bin/typst",
        format!("#!/bin/sh\nexec '{}' \"$@\"\n", which::which("typst").unwrap().display()),
    );
    task.write("../secret", "secret");
    std::os::unix::fs::symlink(task.path("../secret"), task.path("link")).unwrap();
    run("statement --out ../a.pdf").exits(2).says("is a link out of the package");
    fs::remove_file(task.path("link")).unwrap();
    run("statement --out ../a.pdf").succeeds();
    holds(&text_of(&task, "../a.pdf"), &["Hello."]);
}
