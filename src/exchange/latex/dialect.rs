//! The commands that each judge's class gives a statement, as macros over those that the reader knows.

use super::source::{Dialect, Source};
use crate::statement::latex::escaped;

const COMMON: &str = r"
\def\minipage{\begin{minipage}}\def\endminipage{\end{minipage}}
\newcommand{\parbox}[3][]{\begin{minipage}{#2}#3\end{minipage}}
\def\centerline#1{\begin{center}#1\end{center}}
\def\epigraph#1#2{\begin{quote}#1\par#2\end{quote}}
\def\textsc#1{\textnormal{#1}}\def\enquote#1{“#1”}\def\nobreakspace{~}
";

const KATTIS: &str = r"
\newenvironment{Input}{\section*{Input}}{}
\newenvironment{Output}{\section*{Output}}{}
\newenvironment{Interaction}{\section*{Interaction}}{}
\def\illustration#1#2#3{\begin{center}\includegraphics[width=#1\textwidth]{#2}\par#3\end{center}}
\def\pandocbounded#1{#1}
";

/// The Italian class grew out of Polygon's.
const OLYMP: &str = r"
\def\createsection#1#2{\def#1{\section*{#2}}}
\def\SubtaskWithScore#1{\section*{\kw@Subtask~\next@subtask\ (\kw@points:~#1)}}
\def\Subtask#1{\section*{\kw@Subtask~#1}}
\def\SubtaskOne{\Subtask1}\def\SubtaskTwo{\Subtask2}\def\SubtaskThree{\Subtask3}
\def\SubtaskFour{\Subtask4}\def\SubtaskFive{\Subtask5}\def\SubtaskSix{\Subtask6}
";

/// The limits that `problem` states are the package's, and `{{limits}}` prints those.
const POLYGON: &str = r"
\newenvironment{problem}[5]{\problemname{#1}}{}
\def\t#1{\ifmmode\mathtt{#1}\else\texttt{#1}\fi}
\def\SubtaskWithCost#1#2{\section*{\kw@Subtask~#1 (#2~\kw@points)}}
\newenvironment{shortitems}{\begin{itemize}}{\end{itemize}}
\newenvironment{shortnums}{\begin{enumerate}}{\end{enumerate}}
";

const CMS: &str = r"
\newenvironment{warning}{\begin{quote}}{\end{quote}}
\newenvironment{danger}{\begin{quote}}{\end{quote}}
\def\OISubtask#1#2#3{\par\textbf{\kw@Subtask~\next@subtask} (#1~\kw@points) \Level{#2}\newline#3\par}
\let\IIOTsubtask\OISubtask
\def\Cpp{C++}
";

const LANGUAGES: [&str; 4] = ["en", "it", "ru", "uk"];

/// What each class prints for these commands, in each of `LANGUAGES`. Any other language gets the English.
const HEADINGS: [(&str, [&str; 4]); 15] = [
    ("InputFile", ["Input", "Dati di input", "Формат входных данных", "Формат вхідних даних"]),
    ("OutputFile", ["Output", "Dati di output", "Формат выходных данных", "Формат вихідних даних"]),
    ("Interaction", ["Interaction Protocol", "Interazione", "Протокол взаимодействия", "Протокол взаємодії"]),
    ("Specification", ["Specification", "Descrizione", "Спецификация", "Специфікація"]),
    ("Example", ["Example", "Esempio di input/output", "Пример", "Приклад"]),
    ("Examples", ["Examples", "Esempi di input/output", "Примеры", "Приклади"]),
    ("Explanation", ["Explanation", "Spiegazione", "Пояснение к примеру", "Пояснення до прикладу"]),
    ("Explanations", ["Explanations", "Spiegazioni", "Пояснения к примерам", "Пояснення до прикладів"]),
    ("Illustration", ["Illustration", "Illustrazione", "Иллюстрация", "Ілюстрація"]),
    ("Implementation", ["Implementation", "Implementazione", "Реализация", "Реалізація"]),
    ("SampleGrader", ["Sample grader", "Grader di prova", "Пример грейдера", "Приклад грейдера"]),
    ("Scoring", ["Scoring", "Assegnazione del punteggio", "Система оценки", "Система оцінки"]),
    ("Note", ["Note", "Note", "Замечание", "Зауваження"]),
    ("Notes", ["Notes", "Note", "Замечания", "Зауваження"]),
    ("Constraints", ["Constraints", "Assunzioni", "Ограничения", "Обмеження"]),
];

const WORDS: [(&str, [&str; 4]); 4] = [
    ("figurename", ["Figure", "Figura", "Рис.", "Рис."]),
    ("tablename", ["Table", "Tabella", "Таблица", "Таблиця"]),
    ("kw@Subtask", ["Subtask", "Subtask", "Подзадача", "Підзадача"]),
    ("kw@points", ["points", "punti", "баллы", "бали"]),
];

fn column(language: &str) -> usize {
    LANGUAGES.iter().position(|own| *own == language).unwrap_or(0)
}

/// Defines the words that LaTeX and the classes print.
pub fn words(language: &str) -> String {
    let words = WORDS.map(|(name, words)| format!("\\def\\{name}{{{}}}", words[column(language)]));
    format!("\\makeatletter{}", words.concat())
}

/// What is read before the source.
pub fn preamble(source: &Source) -> String {
    let headings = HEADINGS
        .map(|(name, words)| format!("\\createsection\\{name}{{{}}}", words[column(source.language)]));
    let [input, output] =
        [source.streams[0].unwrap_or("stdin"), source.streams[1].unwrap_or("stdout")].map(escaped);
    let olymp = format!(
        "{OLYMP}{}\\def\\this@inputfilename{{{input}}}\\def\\this@outputfilename{{{output}}}",
        headings.concat()
    );
    let own = match source.dialect {
        Dialect::Kattis => KATTIS.to_owned(),
        Dialect::Polygon => olymp + POLYGON,
        Dialect::Cms => olymp + CMS,
    };
    format!("{}{COMMON}{own}", words(source.language))
}
