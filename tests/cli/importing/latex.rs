//! Statements in LaTeX, from the import to the page and back to a judge.

use crate::support::harness::Task;
use crate::support::importing::{imported, original};
use crate::support::statements::png;

const PDF_OF_SQUARE: &str = "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n\
    2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n\
    3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 72 72]/Contents 4 0 R>>endobj\n\
    4 0 obj<</Length 16>>stream\n10 10 50 50 re f\nendstream endobj\ntrailer<</Root 1 0 R>>\n%%EOF\n";

fn kattis(latex: &str) -> Task {
    let task = original(&[
        ("problem.yaml", "name: Twice\nlimits: {time_limit: 3, memory: 96}\n"),
        ("data/sample/1.in", "4321\n"),
        ("data/sample/1.ans", "8642\n"),
        ("data/secret/1.in", "1\n"),
        ("data/secret/1.ans", "2\n"),
        ("problem_statement/problem.en.tex", latex),
        ("problem_statement/square.pdf", PDF_OF_SQUARE),
        ("problem_statement/broken.pdf", "%PDF"),
        ("problem_statement/rules.tex", "The rules. % The answer is 7.\n"),
    ]);
    task.write("../original/problem_statement/img/map.png", png(8));
    task
}

fn page(task: &Task) -> String {
    task.run("statement --out ../page.html").succeeds();
    task.read("../page.html")
}

#[test]
fn a_kattis_statement_gets_its_limits_samples_and_pictures() {
    needs!("typst");
    let latex = r"\problemname{Twice} \input{rules} \includegraphics{img/map} \includegraphics{square}";
    let task = kattis(latex);
    task.exchange("import ../original .").succeeds().never_says("stays LaTeX");
    assert!(task.read("statement/en.md").contains("![](square-drawn.png){width=2.5cm}"));
    assert_eq!(task.read("statement/en.tex"), latex);
    let page = page(&task);
    assert!(["The rules.", "4321", "8642", "96"].iter().all(|words| page.contains(words)), "{page}");
    assert_eq!((page.matches("<img").count(), page.contains("The answer")), (2, false));
}

#[test]
fn a_statement_that_cannot_be_set_stays_whole_with_its_files() {
    needs!("typst");
    let wide = format!(r"\begin{{tabular}}{{*{{12}}l}}{}\end{{tabular}}", ["Unbreakableword"; 12].join("&"));
    for (line, reason) in [
        (r"\tikz{}", r"at statement/en.tex:2, `\tikz`"),
        (r"\includegraphics{broken}", "broken.pdf cannot be drawn"),
        (&wide, "wider than its column"),
    ] {
        let latex =
            format!("\\input{{rules}} \\includegraphics{{img/map}} \\includegraphics{{square}}\n{line}");
        let task = kattis(&latex);
        task.exchange("import ../original .").succeeds().says("statement/en.tex stays LaTeX").says(reason);
        assert!(!task.has("statement/en.md") && !task.has("statement/square-drawn.png"));
        task.exchange("export kattis --out ../out").succeeds();
        assert!(task.read("../out/problem_statement/problem.en.tex").contains(&latex));
        assert_eq!(task.read("../out/problem_statement/rules.tex"), "The rules. %\n");
        assert!(task.has("../out/problem_statement/img/map.png"));
    }
}

#[test]
fn an_interactive_statement_shows_only_its_own_interactions() {
    // Kattis prints no sample that is in a folder.
    for (second, name) in [("secret/2", "en.md"), ("sample/hidden/2", "en.tex")] {
        let task = imported(&[
            ("problem.yaml", "name: Guess\nvalidation: custom interactive\nlimits: {time_limit: 1}\n"),
            ("output_validators/talk.py", "exit(42)\n"),
            ("problem_statement/problem.en.tex", "Guess."),
            ("data/sample/1.in", "5\n"),
            ("data/sample/1.ans", "5\n"),
            ("data/sample/1.interaction", ">7\n<lower\n"),
            ("data/secret/1.in", "1\n"),
            ("data/secret/1.ans", "1\n"),
            (&format!("data/{second}.in"), "2\n"),
            (&format!("data/{second}.ans"), "2\n"),
        ]);
        let manifest = task.read("package.toml");
        assert!(manifest.contains(&format!("en = \"statement/{name}\"")), "{manifest}");
        assert_eq!(manifest.contains("< lower"), name == "en.md", "{manifest}");
    }
}

#[test]
fn a_polygon_statement_shows_the_examples_that_its_author_wrote() {
    let xml = r#"<problem short-name="twice"><statements>
<statement language="english" path="en/problem.tex" type="application/x-tex"/></statements>
<judging><testset name="tests"><time-limit>1000</time-limit><memory-limit>67108864</memory-limit>
<input-path-pattern>tests/%d</input-path-pattern><answer-path-pattern>tests/%d.a</answer-path-pattern>
<tests><test sample="true"/><test/></tests></testset></judging></problem>"#;
    let latex = "\\begin{problem}{Twice}{standard input}{standard output}{1 second}{64 megabytes}\n\
        \\InputFile One number.\n\\Example\\begin{example}\\exmp{21}{forty-two}\\end{example}\n\
        \\Note Afterwards.\\end{problem}";
    let tests = [("tests/1", "21\n"), ("tests/1.a", "42\n"), ("tests/2", "1\n"), ("tests/2.a", "2\n")];
    let task = imported(&[&[("problem.xml", xml), ("en/problem.tex", latex)], &tests[..]].concat());
    assert!(task.read("statement/en.md").contains("## Example\n\n{{samples}}\n\n## Note"));
    assert!(page(&task).contains("forty-two"));
}

#[test]
fn an_italian_statement_never_brings_its_solution_to_contestants() {
    for (start, name) in [("", "it.md"), (r"\tikz{}", "it.tex")] {
        let task = imported(&[
            ("task.yaml", "name: twice\ntime_limit: 1\nmemory_limit: 64\nn_input: 1\n"),
            ("input/input0.txt", "1\n"),
            ("output/output0.txt", "2\n"),
            ("testo/italian.tex", &format!("{start}Raddoppia.\n\\Solution\nMoltiplica.\n")),
        ]);
        assert!(task.read("package.toml").contains(&format!("it = \"statement/{name}\"")));
        task.exchange("export kattis --out ../out").succeeds();
        let exported = task.read("../out/problem_statement/problem.it.tex");
        assert!(exported.contains("Raddoppia") && !exported.contains("Moltiplica"), "{exported}");
    }
}
