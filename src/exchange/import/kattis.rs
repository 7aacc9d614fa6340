//! Reads the Kattis problem package format, in its legacy and its newer versions.

use super::draft::{
    self, Draft, Expectation, Group, Subtask, by_preference, is_header, is_source, language_of, list,
};
use super::yaml::Yaml;
use crate::diagnostic::Result;
use crate::exchange::quoted;
use crate::package::Points;
use crate::store::{Tree, extension, file_name, folder_of};

const UNSTATED_TIME_S: f64 = 2.0;
const MEMORY_MIB: f64 = 2048.0;
const DEEPEST_GROUPS: usize = 8;

/// A folder's settings, then those of the folders above it.
#[derive(Clone)]
struct Settings(Vec<Yaml>);

impl Settings {
    fn enter(&self, tree: &Tree, folder: &str) -> Result<Settings> {
        let own = Yaml::read(tree, &format!("{folder}test_group.yaml"))?
            .or(Yaml::read(tree, &format!("{folder}testdata.yaml"))?);
        Ok(Settings([own].into_iter().chain(self.0.iter().cloned()).collect()))
    }

    fn get(&self, keys: &[&str]) -> Yaml {
        self.0.iter().flat_map(|level| keys.iter().map(|key| level.get(key))).fold(Yaml::default(), Yaml::or)
    }

    fn judge_args(&self) -> Vec<String> {
        self.get(&["output_validator_args", "output_validator_flags"]).words()
    }
}

struct Reader<'a, 'b> {
    draft: &'a mut Draft<'b>,
    /// The key under which a subtask gives the output validator its arguments, if it is a program.
    judge_key: Option<&'static str>,
    /// Whether all tests give it the same ones, which are then its own `args`.
    shares_judge_args: bool,
    has_validator: bool,
    is_legacy_scoring: bool,
    folders: Vec<String>,
}

/// The one source of a program that is a file or a folder under `folder`.
fn main_source<'a>(draft: &mut Draft<'a>, folders: &[&str]) -> Option<&'a str> {
    let names: Vec<&str> =
        folders.iter().flat_map(|folder| draft.tree.under(folder)).filter(|name| !is_header(name)).collect();
    let main = by_preference(names.clone()).into_iter().find(|name| is_source(name));
    names.iter().filter(|name| Some(**name) != main).for_each(|name| {
        draft.losses.add(format!(
            "{name} is left out: a package here has one validator and one checker, each a single source"
        ))
    });
    main
}

pub fn read(draft: &mut Draft, folder: &str) -> Result<()> {
    let (tree, config) = (draft.tree, Yaml::read(draft.tree, "problem.yaml")?);
    draft.name(folder, config.get("name").get("en").or(config.get("name")).text());
    draft.statement(
        ["statement/", "problem_statement/"]
            .into_iter()
            .flat_map(|folder| tree.under(folder))
            .filter(|name| file_name(name).starts_with("problem"))
            .collect(),
    );
    let (limits, kinds) =
        (config.get("limits"), [config.get("type").words(), config.get("validation").words()].concat());
    let is = |kind: &str| kinds.iter().any(|own| own == kind);
    let of_domjudge = tree.text("domjudge-problem.ini")?.and_then(|text| {
        text.lines()
            .find_map(|line| line.strip_prefix("timelimit")?.trim_matches([' ', '=', '\'', '"']).parse().ok())
    });
    let seconds = limits
        .get("time_limit")
        .number()
        .or(tree.text(".timelimit")?.and_then(|text| text.trim().parse().ok()))
        .or(of_domjudge);
    draft.losses.add_if(
        seconds.is_none(),
        format!(
            "the package states no time limit, so it is {UNSTATED_TIME_S} s; `olympack check` suggests one"
        ),
    );
    draft.set("limits", draft::time(seconds.unwrap_or(UNSTATED_TIME_S) * 1000.0));
    draft.set("limits", draft::memory(limits.get("memory").number().unwrap_or(MEMORY_MIB) * 1048576.0));
    draft.set("limits", format!("output = \"{}MiB\"", limits.get("output").number().unwrap_or(8.0)));
    draft.losses.add_if(
        is("submit-answer")
            || !config.get("constants").entries().is_empty()
            || !tree.under("graders/").is_empty(),
        "submit-answer, `constants` and custom graders have no counterpart here",
    );
    if is("multi-pass") {
        draft.set("task", format!("runs = {}", limits.get("validation_passes").number().unwrap_or(2.0)));
    }
    let data = Settings(Vec::new()).enter(tree, "data/")?;
    let secret = data.enter(tree, "data/secret/")?;
    let flags = config.get("validator_flags").words();
    let (table, key) =
        if is("interactive") { ("interactor", "interactor_args") } else { ("checker", "checker_args") };
    let judge = main_source(draft, &["output_validator/", "output_validators/"]);
    // Samples have no arguments of their own here, so those that all tests share go to the program itself.
    let (sample_args, mut shares_judge_args) = (data.enter(tree, "data/sample/")?.judge_args(), true);
    let mut folders: Vec<&str> = tree.under("data/secret/");
    folders.retain(|name| name.ends_with(".in"));
    folders.iter_mut().for_each(|name| *name = folder_of(name));
    folders.dedup();
    for folder in folders {
        let mut levels = folder.match_indices('/').skip(1).map(|(end, _)| &folder[..=end]);
        let settings = levels.try_fold(data.clone(), |above, level| above.enter(tree, level))?;
        shares_judge_args &= settings.judge_args() == sample_args;
    }
    match judge {
        Some(name) => {
            draft.losses.add_if(
                !shares_judge_args && !sample_args.is_empty(),
                "the samples' own arguments for the output validator",
            );
            let flags = if shares_judge_args { [flags, sample_args].concat() } else { flags };
            draft.tool(table, name, "kattis");
            draft.set(table, format!("args = {}", list(&flags)));
        }
        None => default_validator(draft, &[flags, secret.judge_args()].concat()),
    }
    let validator = main_source(draft, &["input_validators/", "input_format_validators/"]);
    validator.into_iter().for_each(|name| draft.tool("validator", name, "kattis"));
    let is_legacy_scoring = tree.under("data/").iter().all(|name| !name.ends_with("test_group.yaml"))
        && !config.get("problem_format_version").is("2025-09");
    let mut reader = Reader {
        draft,
        judge_key: judge.map(|_| key),
        shares_judge_args,
        has_validator: validator.is_some(),
        is_legacy_scoring,
        folders: Vec::new(),
    };
    reader.draft.samples = reader.tests("data/sample/");
    if is("scoring") {
        reader.scored("data/secret/", &secret)?;
        let counts_samples =
            is_legacy_scoring && !data.get(&["grader_flags"]).words().contains(&"ignore_sample".to_owned());
        draft.losses.add_if(
            counts_samples && !draft.samples.is_empty(),
            "the samples' own points: here they are worth none",
        );
    } else {
        let tests = reader.tests("data/secret/");
        reader.subtask("data/secret/", &secret, vec![Group { points: Points::whole(100), tests }]);
        draft.subtasks[0].include.push(quoted("samples"));
    }
    submissions(draft);
    Ok(())
}

fn default_validator(draft: &mut Draft, flags: &[String]) {
    let has = |flag: &str| flags.iter().any(|own| own == flag);
    let tolerance = |key: &str, flag: &str| {
        flags
            .windows(2)
            .rfind(|pair| pair[0] == flag || pair[0] == "float_tolerance")
            .and_then(|pair| pair[1].parse::<f64>().ok())
            .map(|value| format!("\n{key} = {value:e}"))
    };
    let tolerances: String =
        [("absolute", "float_absolute_tolerance"), ("relative", "float_relative_tolerance")]
            .into_iter()
            .filter_map(|(key, flag)| tolerance(key, flag))
            .collect();
    draft.losses.add_if(
        has("space_change_sensitive") && !(has("case_sensitive") && tolerances.is_empty()),
        "`space_change_sensitive`: white space does not matter here",
    );
    draft.set(
        "checker",
        match (has("case_sensitive"), tolerances.is_empty()) {
            (true, true) if has("space_change_sensitive") => "builtin = \"exact\"".to_owned(),
            (true, true) => "builtin = \"tokens\"".to_owned(),
            (false, true) => "builtin = \"case-insensitive\"".to_owned(),
            (is_sensitive, false) => {
                format!("builtin = \"floats\"\nignore_case = {}{tolerances}", !is_sensitive)
            }
        },
    );
}

impl Reader<'_, '_> {
    fn inputs(&self, folder: &str) -> Vec<String> {
        let mut stems: Vec<String> = self
            .draft
            .tree
            .under(folder)
            .into_iter()
            .filter_map(|name| name.strip_suffix(".in"))
            .map(str::to_owned)
            .collect();
        stems.sort();
        stems
    }

    fn test(&mut self, stem: &str) -> Vec<String> {
        self.draft.test(
            &format!("{stem}.in"),
            &format!("{stem}.ans"),
            stem.trim_start_matches("data/"),
            false,
        )
    }

    fn tests(&mut self, folder: &str) -> Vec<Vec<String>> {
        self.inputs(folder).iter().map(|stem| self.test(stem)).collect()
    }

    fn subtask(&mut self, folder: &str, settings: &Settings, groups: Vec<Group>) {
        let mut subtask = Subtask { groups, ..Subtask::default() };
        let validator_args = settings.get(&["input_validator_args", "input_validator_flags"]).words();
        let arguments = [
            (self.has_validator.then_some("validator_args"), validator_args),
            (self.judge_key.filter(|_| !self.shares_judge_args), settings.judge_args()),
        ];
        subtask.lines.extend(
            arguments
                .iter()
                .filter(|(_, words)| !words.is_empty())
                .filter_map(|(key, words)| Some(format!("{} = {}", (*key)?, list(words)))),
        );
        for required in settings.get(&["require_pass"]).words() {
            let earlier = self.folders.iter().position(|known| *known == format!("data/{required}/"));
            subtask.include.extend(
                earlier
                    .map(|index| (index + 1).to_string())
                    .or((required == "sample").then(|| quoted("samples"))),
            );
        }
        self.folders.push(folder.to_owned());
        self.draft.subtasks.push(subtask);
    }

    /// A folder that takes the least of its tests is a group; one that sums is taken apart.
    fn scored(&mut self, folder: &str, settings: &Settings) -> Result<()> {
        let (own, stems) = (&settings.0[0], self.inputs(folder));
        let flags = settings.get(&["grader_flags"]).words();
        let is_top = folder == "data/secret/";
        let (sums, points) = if self.is_legacy_scoring {
            self.draft.losses.add_if(
                flags.iter().any(|flag| flag == "max"),
                format!("{folder} takes its best test; here it takes the sum"),
            );
            let most = settings
                .get(&["range"])
                .words()
                .get(1)
                .and_then(|most| Points::parse(most))
                .filter(|_| flags.iter().any(|flag| flag == "min") && self.judge_key.is_some());
            (
                !flags.iter().any(|flag| flag == "min"),
                settings.get(&["accept_score"]).points().or(most).unwrap_or(Points::whole(1)),
            )
        } else {
            let aggregation = own.get("score_aggregation");
            (
                aggregation.is("sum") || (is_top && aggregation.text().is_none()),
                own.get("max_score").points().unwrap_or(Points::whole(100)),
            )
        };
        if stems.is_empty() {
            return Ok(());
        }
        if !sums || folder.matches('/').count() > DEEPEST_GROUPS {
            let tests = self.tests(folder);
            self.subtask(folder, settings, vec![Group { points, tests }]);
            return Ok(());
        }
        let (nested, direct): (Vec<&String>, Vec<&String>) =
            stems.iter().partition(|stem| stem[folder.len()..].contains('/'));
        if !direct.is_empty() {
            let stops_early = self.is_legacy_scoring && !settings.get(&["on_reject"]).is("continue");
            self.draft.losses.add_if(
                stops_early,
                format!("{folder} stops at its first failure; here each test is scored alone"),
            );
            let is_shared_out = !self.is_legacy_scoring || flags.iter().any(|flag| flag == "avg");
            let each =
                if is_shared_out { points.share_of(&Points::whole(direct.len() as i64)) } else { points };
            let groups = direct
                .iter()
                .map(|stem| Group { points: each.clone(), tests: vec![self.test(stem)] })
                .collect();
            self.subtask(folder, settings, groups);
        }
        let mut children: Vec<String> = nested
            .iter()
            .filter_map(|stem| Some(format!("{folder}{}/", stem[folder.len()..].split_once('/')?.0)))
            .collect();
        children.dedup();
        children.iter().try_for_each(|child| self.scored(child, &settings.enter(self.draft.tree, child)?))
    }
}

fn submissions(draft: &mut Draft) {
    let tree = draft.tree;
    let mut included: Vec<&str> =
        tree.under("include/").into_iter().filter_map(|name| name.split('/').nth(1)).collect();
    included.dedup();
    for folder in included {
        match language_of(folder) {
            Some(language) => draft.grader(language, &tree.under(&format!("include/{folder}/")), None),
            None => draft.losses.add(format!("include/{folder} is left out: its language is not built in")),
        }
    }
    draft.losses.add_if(
        tree.has("submissions/submissions.yaml"),
        "submissions.yaml: solutions are declared by their folders alone",
    );
    for name in by_preference(tree.under("submissions/")).into_iter().filter(|name| !is_header(name)) {
        let [_, folder, rest @ ..] = &name.split('/').collect::<Vec<_>>()[..] else { continue };
        let is_alone = || tree.under(folder_of(name)).iter().filter(|other| is_source(other)).count() == 1;
        let is_old_python = extension(name) == "py"
            && tree.text(name).is_ok_and(|text| {
                text.is_some_and(|text| text.lines().next().is_some_and(|line| line.contains("python2")))
            });
        match rest.len() {
            0 => {}
            depth if (depth > 1 && !is_alone()) || is_old_python => {
                draft.losses.add(format!("{name} is left out: it is one of several sources, or Python 2"))
            }
            _ => draft.solution(
                name,
                &format!("solutions/{folder}"),
                match *folder {
                    "accepted" => Expectation::Correct,
                    "partially_accepted"
                    | "wrong_answer"
                    | "time_limit_exceeded"
                    | "run_time_error"
                    | "rejected"
                    | "brute_force" => Expectation::Flawed,
                    _ => Expectation::Unknown,
                },
            ),
        }
    }
}
