//! The problem's solutions, with the results that their folders, `submissions.yaml` and their comments state.

use std::path::Path;

use indexmap::IndexSet;
use regex::Regex;
use serde_json::Value;

use super::super::config::{Problem, SUBMISSIONS_FILE};
use super::programs::{entry_of, programs_in};
use crate::diagnostic::Result;
use crate::exchange::export::WRAPPER_SIGN;
use crate::exchange::import::{CRASHES, Draft, Expectation, by_preference};
use crate::exchange::yaml;
use crate::package::Expect;
use crate::score::{Points, Verdict};

const GRADES: &str = "@EXPECTED_GRADES@";
const RESULTS: &str = "@EXPECTED_RESULTS@:";
const HARMLESS_KEYS: [&str; 4] = ["authors", "language", "entrypoint", "model_solution"];
const FLAWED: [&str; 7] = [
    "partially_accepted",
    "wrong_answer",
    "time_limit_exceeded",
    "run_time_error",
    "runtime_error",
    "rejected",
    "brute_force",
];

/// All that is known of one solution.
struct StatedResult {
    is_correct: bool,
    is_flawed: bool,
    /// Kattis's verdicts.
    permitted: Option<Vec<String>>,
    score: Option<[Points; 2]>,
    subtasks: Vec<Expect>,
    /// Whether the time limit is derived from its runs, if that is stated.
    is_timed: Option<bool>,
}

fn words(list: &Value) -> Vec<String> {
    list.as_array().into_iter().flatten().filter_map(|word| Some(word.as_str()?.to_owned())).collect()
}

fn score(value: &Value) -> Option<[Points; 2]> {
    let number = |value: &Value| Points::parse(&value.to_string());
    let (least, most) = if value.is_array() { (&value[0], &value[1]) } else { (value, value) };
    Some([number(least)?, number(most)?])
}

/// A pattern covers a path if it matches the path or a folder above it. `*` stays within one name, and `{a,b}` is a choice.
fn covers(pattern: &str, path: &str) -> bool {
    let mut expression = regex::escape(pattern).replace(r"\*", "[^/]*").replace(r"\?", "[^/]");
    if pattern.contains('{') {
        expression = expression.replace(r"\{", "(").replace(',', "|").replace(r"\}", ")");
    }
    Regex::new(&format!("^({expression})(/|$)")).is_ok_and(|matcher| matcher.is_match(path))
}

impl StatedResult {
    /// In the legacy version a crashing solution may fail in any way. But a pass-fail problem's verdict is that of the
    /// first failure, which is also the last one judged here.
    fn of_folder(folder: &str, problem: &Problem, subtasks: usize) -> StatedResult {
        let permitted = match (folder, problem.is_legacy()) {
            ("wrong_answer", _) => "WA",
            ("time_limit_exceeded", true) => "TLE WA",
            ("time_limit_exceeded", false) => "TLE",
            ("run_time_error" | "runtime_error", true) if problem.is("scoring") => "",
            ("run_time_error" | "runtime_error", _) => "RTE",
            ("brute_force", _) => "TLE RTE",
            _ => "",
        };
        StatedResult {
            is_correct: folder == "accepted",
            is_flawed: FLAWED.contains(&folder),
            permitted: (!permitted.is_empty()).then(|| permitted.split(' ').map(str::to_owned).collect()),
            score: None,
            is_timed: None,
            subtasks: vec![Expect::Either; subtasks],
        }
    }

    fn add_rules(&mut self, draft: &mut Draft, pattern: &str, rules: &Value, folders: &[String]) {
        let only_passes = |rules: &Value| words(&rules["permitted"]) == ["AC"];
        let must_fail = |rules: &Value| {
            rules["required"].is_array() && !words(&rules["required"]).contains(&"AC".to_owned())
        };
        self.is_correct |= only_passes(rules);
        self.is_flawed |= must_fail(rules);
        for (key, value) in rules.as_object().into_iter().flatten() {
            match key.as_str() {
                "permitted" => {
                    // A folder's own entry replaces what its name says; any other adds to that.
                    let earlier = self.permitted.take().filter(|_| pattern.contains('/'));
                    let is_allowed =
                        |word: &String| earlier.as_ref().is_none_or(|earlier| earlier.contains(word));
                    self.permitted = Some(words(value).into_iter().filter(is_allowed).collect());
                }
                "score" => self.score = score(value),
                "use_for_time_limit" => self.is_timed = (*value != true).then(|| *value == "lower"),
                key if key == "required" || key == "sample" || HARMLESS_KEYS.contains(&key) => {}
                key if folders.iter().any(|folder| covers(key, folder)) => {
                    let is_one = folders.iter().filter(|folder| covers(key, folder)).count() == 1;
                    for (index, _) in folders.iter().enumerate().filter(|(_, folder)| covers(key, folder)) {
                        let range = score(&value["score"]).filter(|_| is_one);
                        let full = draft.manifest.subtask[index].points();
                        self.subtasks[index] = match range {
                            Some([least, _]) if least >= full && !full.is_zero() => Expect::Pass,
                            Some([_, most]) if most < full => Expect::Fail,
                            _ if only_passes(value) => Expect::Pass,
                            _ if must_fail(value) && is_one => Expect::Fail,
                            _ => self.subtasks[index],
                        };
                    }
                }
                key => draft
                    .losses
                    .add(format!("`{key}` for `{pattern}` in {SUBMISSIONS_FILE} is not checked here")),
            }
        }
    }

    /// A verdict for each group, in a comment. With `has_scores`, AC may be only a part of the points.
    fn add_grades(&mut self, draft: &mut Draft, name: &str, text: &str, has_scores: bool) {
        let Some((_, line)) = text.lines().find_map(|line| line.split_once(GRADES)) else { return };
        let grades: Vec<&str> = line
            .split_whitespace()
            .take_while(|word| word.chars().all(|letter| letter.is_ascii_uppercase()))
            .collect();
        if grades.len() != self.subtasks.len() {
            return draft
                .losses
                .add(format!("{GRADES} in {name} is not used: it does not have a verdict for each group"));
        }
        let expect = |grade: &&str| match *grade {
            "AC" if has_scores => Expect::Either,
            "AC" => Expect::Pass,
            _ => Expect::Fail,
        };
        self.subtasks = grades.iter().map(expect).collect();
    }

    /// DOMjudge's comment lists the verdicts that the whole may get. It does not count in the standard folders.
    fn add_results(&mut self, text: &str) {
        let upper = text.to_uppercase();
        let Some((_, line)) = upper.lines().find_map(|line| line.split_once(RESULTS)) else { return };
        let verdict = |word: &str| match word.replace('_', "-").as_str() {
            "CORRECT" | "ACCEPTED" => Some("AC"),
            "WRONG-ANSWER" | "NO-OUTPUT" => Some("WA"),
            "TIMELIMIT" | "TIME-LIMIT-EXCEEDED" => Some("TLE"),
            "RUN-ERROR" | "RUN-TIME-ERROR" | "OUTPUT-LIMIT" => Some("RTE"),
            _ => None,
        };
        let verdicts: IndexSet<&str> = line.split([',', ' ', '\t']).filter_map(verdict).collect();
        if !verdicts.is_empty() && !self.is_correct && self.permitted.is_none() {
            (self.is_correct, self.is_flawed) = (verdicts.iter().eq(&["AC"]), !verdicts.contains("AC"));
            self.permitted = Some(verdicts.into_iter().map(str::to_owned).collect());
        }
    }

    /// In the newer versions that is each one that may not be too slow.
    fn bounds_time_limit(&self, problem: &Problem) -> bool {
        let is_never_slow =
            self.permitted.as_ref().is_some_and(|words| words.iter().all(|word| word != "TLE"));
        self.is_timed.unwrap_or(self.is_correct || (is_never_slow && !problem.is_legacy()))
    }

    fn fails_with(&self) -> Option<Vec<Verdict>> {
        let ours = |word: &String| match word.as_str() {
            "WA" => vec![Verdict::Wa],
            "TLE" => vec![Verdict::Tle],
            "RTE" => CRASHES.to_vec(),
            _ => Vec::new(),
        };
        Some(self.permitted.as_ref()?.iter().flat_map(ours).collect())
    }

    fn expectation(self) -> Expectation {
        let says_most = self.subtasks.contains(&Expect::Fail)
            || (self.score.is_none() && self.subtasks.contains(&Expect::Pass));
        match self.score {
            _ if says_most && !self.is_correct => Expectation::Subtasks(self.subtasks),
            Some(range) => Expectation::Earns(range),
            None if self.is_correct => Expectation::Correct,
            None if self.is_flawed => Expectation::Flawed,
            None => Expectation::Unknown,
        }
    }
}

/// `folders` has each subtask's. `reference` is the source, or its folder, with which the original wrote its answers.
pub fn add_all(
    draft: &mut Draft,
    problem: &Problem,
    folders: &[String],
    reference: Option<&str>,
) -> Result<()> {
    let text = draft.read(SUBMISSIONS_FILE)?.unwrap_or_default();
    let rules: serde_json::Map<String, Value> = yaml::parse(SUBMISSIONS_FILE, &text)?.unwrap_or_default();
    let rules_for = |name: &str| {
        let path = name["submissions/".len()..].to_owned();
        rules.iter().filter(move |(pattern, _)| covers(pattern, &path))
    };
    let mut kinds: Vec<&str> = draft
        .tree
        .names("submissions/")
        .filter_map(|name| Some(name["submissions/".len()..].split_once('/')?.0))
        .collect();
    kinds.dedup();
    let mut names = Vec::new();
    for kind in &kinds {
        for files in programs_in(draft, &format!("submissions/{kind}/")) {
            match entry_of(&files).or((files.len() == 1).then_some(files[0])) {
                Some(name) => names.push(name),
                None => {
                    draft.leave_out(files[0], "a solution here starts in one source, in a built-in language")
                }
            }
        }
    }
    names = by_preference(names);
    names.sort_by_cached_key(|name| !rules_for(name).any(|(_, rules)| rules["model_solution"] == true));
    names.sort_by_key(|name| reference.is_none_or(|path| !Path::new(name).starts_with(path)));
    let has_scores = problem.is("score")
        || (!problem.is_legacy()
            && problem.is("scoring")
            && draft.tree.names("output_validator/").next().is_some());
    // Where outputs have scores and nothing is set apart as partial, as in optimisation, `accepted` says no more than that.
    let is_ours =
        draft.tree.text("output_validators/judge/judge.cpp")?.is_some_and(|text| text.contains(WRAPPER_SIGN));
    let accepts_parts = problem.is("score") && !kinds.contains(&"partially_accepted") && !is_ours;
    for name in names {
        let text = draft.tree.text(name)?.unwrap_or_default();
        draft.run_with_pypy(name);
        let kind = name.split('/').nth(1).unwrap_or("");
        let mut stated = StatedResult::of_folder(kind, problem, folders.len());
        rules_for(name).for_each(|(pattern, rules)| stated.add_rules(draft, pattern, rules, folders));
        stated.add_results(&text);
        stated.add_grades(draft, name, &text, has_scores);
        let (is_timed, earlier) = (stated.bounds_time_limit(problem), draft.manifest.solution.len());
        let mut fails_with = stated.fails_with();
        fails_with.iter_mut().for_each(|verdicts| verdicts.extend(has_scores.then_some(Verdict::Partial)));
        let expectation = match stated.expectation() {
            Expectation::Correct if accepts_parts => Expectation::Valid,
            other => other,
        };
        draft.solution(name, &format!("solutions/{kind}"), expectation, fails_with);
        if let Some(rule) = draft.time_rule.as_mut().filter(|_| is_timed) {
            rule.solutions.extend(draft.manifest.solution.get(earlier).map(|added| added.path.clone()));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::covers;

    #[test]
    fn a_pattern_covers_a_file_or_a_folder_above_it() {
        let is_covered = |pattern| covers(pattern, "accepted/fast.cpp");
        assert!(["accepted", "*/*.cpp", "accepted/{slow,fast}.*", "*"].into_iter().all(is_covered));
        assert!(!["accept", "*.cpp", "accepted/{slow,quick}.*", "accepted/fast"].into_iter().any(is_covered));
    }
}
