//! `--save`, for each way of writing a subtask's tests.

use crate::support::hunting::caught;
use crate::support::hunting::shrinking::declaring;

#[test]
fn a_long_input_gets_a_file() {
    needs!("gcc");
    // Only the typed test with one value changed fails, so no command makes such an input.
    let digits: Vec<String> = (0..100).map(|place| (place * place % 7).to_string()).collect();
    let fails = "i == 99 && v[3] == 2 && v[20] == 1 && v[41] == 1 && v[52] == 2 && v[75] == 4 && v[80] == 2 && v[96] == 4 && v[90] == 1 && v[0] + v[7] + v[14] + v[21] + v[28] > 0";
    let task = declaring("a[100]", r#""0 <= a <= 9""#, "", fails);
    task.change("'random  --seed 1'", &format!("{{ text = \"{}\" }}", digits.join(" ")));
    let catch = caught(&task, "try.c --seed 1 --save");
    let file = task.path("tests-data/manual").read_dir().unwrap().next().unwrap().unwrap().file_name();
    let name = format!("tests-data/manual/{}", file.display());
    assert_eq!(catch["input"], task.read(&name));
    assert!(task.read("package.toml").contains(&format!("{{ file = \"{name}\" }}")));
    task.run("build").succeeds();
}
