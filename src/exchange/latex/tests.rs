use std::collections::HashMap;

use super::*;

struct Files<'a>(HashMap<&'a str, &'a str>);

impl Folder for Files<'_> {
    fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    fn text(&self, name: &str) -> Option<String> {
        self.0.get(name).map(|text| (*text).to_owned())
    }
}

const BESIDE: [(&str, &str); 9] = [
    ("map.png", ""),
    ("both.png", ""),
    ("both.pdf", ""),
    ("old.eps", ""),
    ("tree.asy", ""),
    ("img/far.jpg", ""),
    ("rules.tex", "The rules.\n\\includegraphics{img/far}"),
    ("loop.tex", "\\input{loop}"),
    ("1.in", "1  2\r\n3\r\n"),
];

fn folder(latex: &str) -> Files<'_> {
    Files(BESIDE.into_iter().chain([("a.tex", latex)]).collect())
}

fn converted(dialect: Dialect, latex: &str) -> Result<String, ConversionError> {
    let source = Source {
        folder: &folder(latex),
        name: "a.tex",
        dialect,
        language: "en",
        streams: [None, None],
        examples: &[],
        draw: &|name| Ok((format!("{name}.png"), 4.0)),
    };
    convert(&source).map(|document| document.markdown(SamplesAs::Typed))
}

#[track_caller]
fn assert_all(dialect: Dialect, pairs: &[(&str, &str)]) {
    for (latex, markdown) in pairs {
        assert_eq!(converted(dialect, latex).unwrap(), *markdown, "{latex}");
    }
}

#[test]
fn text_keeps_its_signs_and_styles() {
    assert_all(
        Dialect::Kattis,
        &[
            ("a % note\n b\n\nc\\\\ d", "a b\n\nc\\\nd"),
            (r#"``1--2''---\aa\ \"o~5\%"#, "“1–2”—å ö\u{a0}5%"),
            (r"\texttt{--x `a'} \verb|%\_|", "<code>--x &#96;a'</code> `%\\_`"),
            (r"\textbf{Yes}, {\em no \emph{or}} un\textit{der}", "**Yes**, *no* or un<i>der</i>"),
            (r"2*3*4 a\_b <i> \{\{N\}\} f[i](x) \$5", r"2\*3\*4 a\_b \<i\> \{\{N\}\} f[i]&#40;x) \$5"),
            ("- 1\n\n2. b", "\\- 1\n\n2\\. b"),
            (
                "$n$\\footnote{Odd.} b\\section*{Input}",
                "$n$<sup>[1]</sup> b\n\n<sup>[1]</sup> Odd.\n\n## Input",
            ),
        ],
    );
}

#[test]
fn macros_are_expanded_as_tex_expands_them() {
    assert_all(
        Dialect::Kattis,
        &[
            (r"\newcommand{\N}{10^5}$n \le \N$", r"$n \le 10^5$"),
            (r"\newcommand{\p}[2][x]{(#1,#2)}\p{1}\p[y]2", "(x,1)(y,2)"),
            (r"\def\N{10}$\frac\N2$ $2^\N$", r"$\frac{10}{2}$ $2^10$"),
            (r"\def\N{20000}$\num{\N}$ \num{1000.5}", r"${20\,000}$ 1000.5"),
            (r"\def\a{1}{\def\a{2}\a}\a\let\b\a\def\a{3}\b", "211"),
            (r"\newenvironment{e}[1]{<#1}{!}\begin{e}{a}b\end{e}", r"\<ab!"),
            ("\\iffalse a\\else b\\fi\\begin{comment}c\\end{comment}", "b"),
        ],
    );
}

#[test]
fn numbers_of_items_equations_and_figures_are_written_out() {
    assert_all(
        Dialect::Kattis,
        &[
            (r"\ref{b}\begin{enumerate}\item a\item\label{b}b\end{enumerate}", "2\n\n1. a\n2. b"),
            (r"\begin{enumerate}[label=(\alph*)]\item x\item y\end{enumerate}", "- (a) x\n- (b) y"),
            (r"\begin{equation*}x\end{equation*}\begin{equation}y\end{equation}", "$$x$$\n\n$$y \\tag{1}$$"),
            (r"\eqref{e}\begin{equation}y\label{e}\end{equation}", "(1)\n\n$$y\\label{e} \\tag{1}$$"),
            (
                r"\ref{f}\begin{figure}\includegraphics[width=2cm]{map}\caption{A map}\label{f}\end{figure}",
                "1\n\n![](map.png){width=2.0cm}\n\n<center>Figure\u{a0}1: A map</center>",
            ),
        ],
    );
}

#[test]
fn a_first_row_is_a_header_only_if_it_has_words_and_a_rule() {
    assert_all(
        Dialect::Kattis,
        &[
            (
                r"\begin{tabular}{|l|r|}\hline Group & Points\\\hline 1 & $|s|$\\\hline\end{tabular}",
                "| Group | Points |\n| --- | --: |\n| 1 | $|s|$ |",
            ),
            (r"\begin{tabular}{cc}1&2\\\hline 3\end{tabular}", "|  |  |\n| :-: | :-: |\n| 1 | 2 |\n| 3 |  |"),
        ],
    );
}

#[test]
fn a_picture_is_the_one_that_the_judge_shows() {
    let latex = r"\includegraphics[scale=0.5]{both}";
    assert_all(
        Dialect::Kattis,
        &[(latex, "![](both.png)"), (r"\input{rules}", "The rules. ![](img/far.jpg)")],
    );
    assert_all(Dialect::Cms, &[(latex, "![](both.pdf.png){width=2.0cm}")]);
}

#[test]
fn examples_keep_their_spaces_and_lines() {
    let latex = "\\Example\\begin{example}\\exmpfile{1.in}{1.in}%\n\\exmp{a<b\n\\#}{c}\\end{example}";
    let table = "| stdin | stdout |\n| --- | --- |";
    let markdown = format!(
        "## Example\n\n{table}\n| <pre>1  2<br>3</pre> | <pre>1  2<br>3</pre> |\n\n\
         {table}\n| <pre>a&#60;b<br>#</pre> | <pre>c</pre> |"
    );
    assert_all(Dialect::Polygon, &[(latex, &markdown)]);
}

#[test]
fn an_italian_solution_is_left_out() {
    assert_all(
        Dialect::Cms,
        &[("a\n\\Solution\nSort.", "a"), (r"a \begin{solution}Sort.\end{solution}b", "a b")],
    );
    assert!(converted(Dialect::Cms, r"a\section{Soluzione}Sort.").unwrap_err().reason.contains("solution"));
}

#[test]
fn what_markdown_would_change_stops_the_whole() {
    for (latex, reason) in [
        (r"\begin{tikzpicture}\end{tikzpicture}", "tikzpicture"),
        (r"{\color{red} a}", r"\color"),
        (r"10\raisebox{1ex}{5}", r"\raisebox"),
        (r"\scalebox{-1}[1]{b}", "mirrored"),
        (r"\textcolor{white}{a}", "white"),
        (r"$\unknown$", "formula"),
        (r"$a", "no end"),
        (r"$a<!--b$ and $c-->d$", "comment"),
        (r"a_b", "plain text"),
        (r"\ref{none}", "labels no"),
        (r"\includegraphics[angle=90]{map}", "angle"),
        (r"\includegraphics[trim=1 1 1 1, clip]{map}", "trim"),
        (r"\includegraphics{old}", "old.eps"),
        (r"\includegraphics{tree.pdf}", "Asymptote"),
        (r"\input{../secret}", "outside"),
        (r"\begin{enumerate}\setcounter{enumi}{3}\item a\end{enumerate}", "enumi"),
        (r"\begin{enumerate}[start=0]\item a\end{enumerate}", "start"),
        (r"\renewcommand{\labelenumi}{x}", "numbered"),
        (r"\begin{tabular}{ll}a&b\\\multicolumn{2}{c}{5}\end{tabular}", "joins cells"),
        (r"\begin{tabular}{r@{.}l}1&5\end{tabular}", "columns have"),
        (r"\begin{lstlisting}[firstline=2]a\end{lstlisting}", "firstline"),
        (r"\begin{itemize}\item a\end{enumerate}", "comes before"),
    ] {
        let obstacle = converted(Dialect::Kattis, &format!("Fine.\n{latex}")).unwrap_err();
        assert!(obstacle.reason.contains(reason) && obstacle.line == 2, "{latex}: {obstacle:?}");
    }
}

#[test]
fn endless_sources_are_stopped() {
    for (latex, reason) in
        [(r"\def\a{\a\a}\a", "tokens"), (r"\def\a{{\a}}\a", "nested"), (r"\input{loop}", "200 files")]
    {
        assert!(converted(Dialect::Kattis, latex).unwrap_err().reason.contains(reason), "{latex}");
    }
}

#[test]
fn the_files_of_a_source_are_those_that_it_shows() {
    let latex = "\\input{rules} % \\includegraphics{map}\n\\includegraphics{lost}\\input{../out} {1.in}";
    let used = files_used(&folder(latex), "a.tex", crate::public::tex_for_contestants);
    assert_eq!(Vec::from_iter(used.found), ["rules.tex", "img/far.jpg"]);
    assert_eq!(Vec::from_iter(used.missing), ["lost", "../out"]);
}
