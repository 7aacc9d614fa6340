//! What running TPS's own scripts has taught.

use serde_json::Value;

use crate::support::harness::Task;

#[test]
fn the_task_is_named_after_its_header_and_an_interactive_one_gets_a_stub() {
    needs!("g++");
    let task = Task::new("--kind grader");
    task.exchange("export tps --out ../out").succeeds().says("scripts/ is TPS's own");
    let json = |task: &Task, name: &str| {
        serde_json::from_str::<Value>(&task.read(&format!("../out/{name}"))).unwrap()
    };
    assert_eq!(json(&task, "problem.json")["name"], "inversions");
    assert_eq!(json(&task, "solutions.json")["pairs.cpp"]["verdict"], "model_solution");
    assert!(
        ["grader/cpp/inversions.h", "gen/Makefile", "validator/Makefile", "checker/Makefile"]
            .iter()
            .all(|name| task.has(&format!("../out/{name}")))
    );

    let task = Task::new("--kind run-twice");
    task.exchange("export tps --out ../out").succeeds();
    assert_eq!(json(&task, "problem.json")["num_processes"], 2);
    assert!(task.read("../out/grader/cpp/grader.cpp").contains("open(argv[1], O_RDONLY)"));
}
