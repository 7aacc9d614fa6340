//! Markup is set as its author meant it, or refused with its line.

use crate::support::harness::Task;
use crate::support::statements::{DOT, png, with_statement};

/// The page's body for a source that starts in line 3.
fn body(task: &Task, markdown: &str) -> String {
    task.write("text/en.md", format!("# Title\n\n{markdown}\n"))
        .run("statement --out ../page.html")
        .succeeds();
    let page = task.read("../page.html");
    let body = page.split_once("</header>").unwrap().1.split_once("</main>").unwrap().0;
    // A formula is shown as its signs between dollars.
    let formulas = regex::Regex::new("<math.*?</math>(?:<wbr><math.*?</math>)*").unwrap();
    let tags = regex::Regex::new("<[^>]*>").unwrap();
    let body = formulas.replace_all(body, |found: &regex::Captures| {
        let dollars = if found[0].contains("display=\"block\"") { "$$" } else { "$" };
        format!("{dollars}{}{dollars}", tags.replace_all(&found[0], ""))
    });
    regex::Regex::new(r#" (tabindex|src)="[^"]*"| style="text[^"]*"|\n"#)
        .unwrap()
        .replace_all(&body, "")
        .into_owned()
}

#[test]
fn what_authors_write_is_set() {
    let task = with_statement("");
    task.write("text/dot.svg", DOT);
    for (markdown, expected) in [
        (
            r"\(a_1\), $$$b$$$, $ c = 1 $ and \[d^2\] $$$$$$e$$$$$$",
            "<p>$a1$, $b$, $c=1$ and $$d2$$ $$e$$</p>",
        ),
        (r"\begin{align*} a &= 1 \end{align*}", "<p>$$a=1$$</p>"),
        ("$$\na\n- b\n$$", "<p>$$a−b$$</p>"),
        ("> $a\n> + b$", "<blockquote><p>$a+b$</p></blockquote>"),
        (r"$a_i$ and $b_i$, $x * y$ or $z * w$, _$v$_", "<p>$ai$ and $bi$, $x∗y$ or $z∗w$, <em>$v$</em></p>"),
        (
            r"\$5, a\[i\], 2 * 3, A*, snake_case, a < b, \*\*",
            "<p>$5, a[i], 2 * 3, A*, snake_case, a &lt; b, **</p>",
        ),
        ("`$a$ **b** \\le <i>` &amp; &le;", "<p><code>$a$ **b** \\le &lt;i&gt;</code> &amp; ≤</p>"),
        (
            "**注意：**答案。输出**“YES”**或**`NO`**即\n可",
            "<p><strong>注意：</strong>答案。输出<strong>“YES”</strong>或<strong><code>NO</code></strong>即可</p>",
        ),
        ("**Note:**$x$ and **$n$**th", "<p><strong>Note:</strong>$x$ and <strong>$n$</strong>th</p>"),
        (
            "| $|s|$ | `a|b` |\n|-|-|\n| $a|b$ |",
            "<div class=\"scrolled\"><table><tr><th>$|s|$</th><th><code>a|b</code></th></tr><tr><td>$a|b$</td><td></td></tr></table></div>",
        ),
        (
            "<B>a <i>b</i></B><br/>x<sub>1</sub> <code>&lt;*a*</code>",
            "<p><strong>a <em>b</em></strong><br>x<sub>1</sub> <code>&lt;*a*</code></p>",
        ),
        ("<pre>4  8\n\n*1*</pre>", "<pre>4  8*1*</pre>"),
        (
            "<div align=\"center\">\n*a*\n\nb\n</div>\nc",
            "<p class=\"centered\"><em>a</em></p><p class=\"centered\">b</p><p>c</p>",
        ),
        (
            "<img src=\"dot.svg\" width=100 alt=\"d\">",
            "<p class=\"centered\"><img alt=\"d\" style=\"width: 75.00pt; max-height: none\"></p>",
        ),
        ("a ![](dot.svg){width=20%}", "<p>a <img alt=\"\" style=\"width: 20%; max-height: none\"></p>"),
        ("这是_斜体_和__粗体__字", "<p>这是<em>斜体</em>和<strong>粗体</strong>字</p>"),
        (
            "$ n - 1 $, $\\text{``a''}$ $\\text{``b''}$ __int128\n\n[//]: # (note)",
            "<p>$n−1$, $“a”$ $“b”$ __int128</p>",
        ),
        ("```math\na \\le b\n```", "<p>$$a≤b$$</p>"),
        (
            "$\\log_2{{N}}$ $n \\bmod {{A_B}}$ ${{A_B}}!$ ${{N}}{{N}}$",
            "<p>$log2300000$ $nmod(2⋅106)$ $(2⋅106)!$ $300000⋅300000$</p>",
        ),
        (
            "Do this:\n- a\n\nor\n- b\n- c",
            "<p>Do this:</p><ul><li>a</li></ul><p>or</p><ul><li>b</li><li>c</li></ul>",
        ),
        ("1. a\n1. b", "<ol start=\"1\"><li>a</li><li>b</li></ol>"),
    ] {
        assert_eq!(body(&task, markdown), expected, "{markdown}");
    }
}

#[test]
fn what_would_be_printed_by_accident_is_refused_with_its_line() {
    let task = with_statement("");
    task.write("text/dot.svg", DOT).write("text/text.png", "text").write("text/cut.png", &png(99)[..60]);
    for (markdown, complaint) in [
        ("Read $a_{i$ first.", "has no end"),
        ("It costs $5.", "has no end"),
        ("Pay $5 or $6.", "two dollar signs"),
        (r"\(a", "has no end"),
        (r"\[1, 2\]", "or text in brackets"),
        (r"a \textbf{b}", "outside any formula"),
        (r"100\,000", "outside any formula"),
        ("a_{i}", "outside any formula"),
        ("a \\\\", "outside any formula"),
        ("**a **", "emphasis"),
        ("an *open one", "emphasis"),
        ("2*3*4", "read as emphasis"),
        ("2**10 and 3**5", "read as emphasis"),
        ("'.' or '*'. A '*' is a mine", "read as emphasis"),
        ("'_' and '_'", "read as emphasis"),
        ("$n$*$m$*$k$", "read as emphasis"),
        ("长*宽*高", "read as emphasis"),
        ("(+, *, /) and (*, /)", "read as emphasis"),
        (r"'\' or '/'", "read as an escape"),
        ("\t<!-- secret -->", "read as code"),
        ("    Text $n$", "read as code"),
        ("## Cells marked #", "not printed"),
        ("`YES' or `NO'", "quotation marks"),
        ("|a|b|\n|1|2|", "table"),
        ("US$5 and CA$ 6", "two dollar signs"),
        (r"$n\le{{MAXN}}$", "unknown placeholder"),
        (r"$n \le {{max_n}}$", "unknown placeholder"),
        ("$0.0{{N}}$", "digits of a fraction"),
        ("~~a~~", "struck"),
        ("`a", "code"),
        ("``a'' and ``b''", "quotation marks"),
        ("| a | b |\n|---|\n| 1 | 2 |", "table"),
        ("<script>a</script>", "the tag `<script>`"),
        ("a<b and c>d", "cannot have `and`"),
        ("<b>a", "has no end"),
        ("a</i>", "closes nothing"),
        ("<center>a", "has no end"),
        ("<span style=\"display: none\">hint</span>", "cannot have `display`"),
        ("<pre><b>a</b></pre>", "another tag"),
        ("a &nbps; b", "entity"),
        ("a --> b", "comment"),
        ("{{N}", "placeholder"),
        ("f[i](x)", "leads nowhere"),
        ("[i]: index", "not printed"),
        ("![](dot.svg =9x9)", "a picture or a link"),
        ("![](dot.svg){width=wide}", "not a picture's size"),
        ("a{width=1cm}", "follows no picture"),
        ("![](text.png)", "text/text.png is damaged"),
        ("![](cut.png)", "text/cut.png is damaged"),
        ("a[^1]", "footnote"),
        ("##Input", "heading"),
    ] {
        task.write("text/en.md", format!("# Title\n\n{markdown}\n"));
        task.run("statement --out ../page.html").exits(2).says(complaint).says("--> text/en.md:3:");
    }
    for (markdown, complaint) in [
        ("n\n- 1 is odd", "read as a list"),
        ("x\n> 5", "read as a quotation"),
        ("---\na: b\n---", "block of settings"),
        ("1. a\n3. b", "printed as 2"),
        ("|a|b|\n|-|-|\nText.", "a row of the table"),
    ] {
        task.write("text/en.md", markdown).run("statement --out ../page.html").exits(2).says(complaint);
    }
}

#[test]
fn titles_and_wording_are_held_to_the_same() {
    let task = with_statement("# The $k^2$-th *sum*\n");
    task.run("statement --out ../page.html").succeeds();
    assert!(task.read("../page.html").contains("<h1>The k²-th sum</h1>"));
    task.write("text/en.md", "# $\\frac12$\n")
        .run("statement --out ../a.html")
        .exits(2)
        .says("this title cannot be set");
    task.write("text/en.md", "{{subtasks}}\n").change("id = ", "title = \"The $k$-th\"\nid = ");
    task.run("statement --out ../a.html").exits(2).says("has `$k$`");
    task.change("$k$", "k").add("[wording.en]\nsubtasks.1 = 'a \\le 10'");
    task.run("statement --out ../a.html").exits(2).says("outside any formula").says("package.toml:");
    task.change("a \\le 10", "small").add("words.points = '**Score**'");
    task.run("statement --out ../a.html").exits(2).says("the word `points` is printed as it is typed");
}

#[test]
fn numbers_and_formulas_keep_their_direction_in_hebrew() {
    let task = with_statement("");
    task.change("\nen = ", "\nhe-Hebr-IL = ");
    assert_eq!(
        body(&task, "מערך [3, 2] או $a$\n\n* -44\n\n|1|2|\n|-|-|"),
        "<p>מערך <bdi dir=\"ltr\">[3, 2]</bdi> או <bdi dir=\"ltr\">$a$</bdi></p><ul><li><bdi dir=\"ltr\">-44</bdi></li></ul>\
         <div class=\"scrolled\" dir=\"ltr\"><table><tr><th>1</th><th>2</th></tr></table></div>"
    );
}
