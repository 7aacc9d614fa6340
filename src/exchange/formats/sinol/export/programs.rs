//! The tools, graders and compiler arguments of a sinol package.

use indexmap::IndexSet;

use super::super::config::{IDLE_INGEN, Settings};
use super::HOST;
use crate::diagnostic::Result;
use crate::exchange::export::{ExportedSource, Exporter, Wrapped, validators, with_headers};
use crate::exchange::import::LANGUAGES;
use crate::exchange::yaml::{List, Map};
use crate::store::{extension, file_name};

/// With these, a grader's unused `main` and all that only it calls are dropped.
const DROPS_UNUSED: [&str; 3] = ["-ffunction-sections", "-Xlinker", "--gc-sections"];

fn is_c_source(name: &str) -> bool {
    ["c", "cpp", "cc"].contains(&extension(name).as_str())
}

/// SIO2 and sinol-make turn warnings into errors, but the compiler gives none for a system header.
pub fn add_source(exporter: &mut Exporter, name: &str, text: &str) {
    let marker = if is_c_source(name) { format!("# 2 \"{name}\" 3\n") } else { String::new() };
    exporter.bundle.text(format!("prog/{name}"), marker + text);
}

/// Returns the languages whose grader is carried.
pub fn add_all<'a>(
    exporter: &mut Exporter<'a>,
    wrapped: Wrapped,
    settings: &mut Settings,
) -> Result<Vec<&'a str>> {
    let id = exporter.id.clone();
    exporter.bundle.text(format!("prog/{id}ingen.sh"), IDLE_INGEN);
    let mut tools = Vec::new();
    if let Some(ExportedSource { text, extension }) = &wrapped.source {
        let role = if wrapped.processes.is_some() { "soc" } else { "chk" };
        tools.push((format!("{id}{role}.{extension}"), text.clone()));
    }
    if wrapped.variants.changes_inputs() {
        exporter.losses.add_if(
            exporter.package.validates(),
            "there is no inwer: an input there holds the interactor's arguments and answer too",
        );
    } else {
        let all = validators(exporter, &HOST)?;
        exporter.losses.add_if(
            all.len() > 1,
            "SIO2 takes one validator, and gets only the first; the tests have passed them all",
        );
        tools.extend(all.into_iter().next().map(|(_, source)| (format!("{id}inwer.cpp"), source.text)));
    }
    tools.iter().for_each(|(name, text)| add_source(exporter, name, text));
    add_graders(exporter, settings, tools.first().map(|(name, _)| name.as_str()))
}

/// The flags that a package adds to a built-in language. Any other change to it is listed.
fn added_flags(exporter: &mut Exporter, name: &str) -> Vec<String> {
    let Some(settings) = exporter.package.languages.get(name) else { return Vec::new() };
    let built_in = LANGUAGES.named(name).filter(|language| language.is_linked());
    exporter.losses.changes_points_if(
        "compiler-settings",
        built_in.is_none()
            || settings.compiler.is_some()
            || settings.compile.is_some()
            || settings.run.is_some(),
        format!("[languages.{name}]: SIO2 takes only further flags for C++ and C, and uses its own commands"),
    );
    let flags = settings.flags.iter().flat_map(|flags| &flags.0);
    flags.filter(|flag| built_in.is_some_and(|language| !language.flags.contains(flag))).cloned().collect()
}

/// SIO2 links a grader into the tools too. Only there does `tool` lie beside it, and then its `main` gives way.
fn add_graders<'a>(
    exporter: &mut Exporter<'a>,
    settings: &mut Settings,
    tool: Option<&str>,
) -> Result<Vec<&'a str>> {
    let package = exporter.package;
    let (mut compiled, mut languages) = (IndexSet::new(), Vec::new());
    let mut arguments: indexmap::IndexMap<&str, Vec<String>> =
        package.languages.keys().map(|name| (name.as_str(), added_flags(exporter, name))).collect();
    for (language, grader) in &package.graders {
        match language.as_str() {
            "cpp" | "c" => {
                for file in &grader.files {
                    let name = file_name(file).to_owned();
                    if is_c_source(file) {
                        let weak = tool.map(|tool| {
                            format!("#if __has_include(\"{tool}\")\n#pragma weak main\n#endif\n")
                        });
                        let text = weak.unwrap_or_default() + &with_headers(exporter, file)?;
                        add_source(exporter, &name, &text);
                        let words = arguments.entry(language).or_default();
                        words.push(name.clone());
                        words.extend(DROPS_UNUSED.into_iter().filter(|_| tool.is_some()).map(str::to_owned));
                    } else {
                        exporter.add_file(format!("prog/{name}"), file)?;
                    }
                    compiled.insert(name);
                }
            }
            _ if grader.files.is_empty() => {}
            "python" if grader.main.is_none() => {
                for file in &grader.files {
                    exporter.add_file(format!("prog/{}", file_name(file)), file)?;
                }
                let names = grader.files.iter().map(|file| file_name(file).to_owned()).collect();
                settings.extra_execution_files = Map::of([("py", List(names))]);
            }
            _ => {
                exporter.losses.add(format!("the grader for {language} is left out: SIO2 takes C++ and C graders, and Python libraries"));
                continue;
            }
        }
        languages.push(language.as_str());
    }
    settings.extra_compilation_files = (!compiled.is_empty()).then(|| List(compiled.into_iter().collect()));
    settings.extra_compilation_args = Map::of(
        arguments.into_iter().filter(|(_, words)| !words.is_empty()).map(|(name, words)| (name, List(words))),
    );
    Ok(languages)
}

pub fn makefile(id: &str, settings: &Settings) -> String {
    let flags = |language: &str| {
        let words = Map::get(&settings.extra_compilation_args, language).into_iter().flat_map(|list| &list.0);
        let flags =
            words.filter(|word| word.starts_with('-')).map(|flag| format!(" {}", shell_words::quote(flag)));
        flags.collect::<String>().replace('$', "$$").replace('#', "\\#").replace('\n', " ")
    };
    format!(
        "MODE = wer\nID = {id}\nSIG = olympack\nCXXFLAGS += -std=c++20{}\nCFLAGS +={}\n",
        flags("cpp"),
        flags("c")
    )
}
