//! `export reader`: each language's code must compile cleanly, and write again what it reads.

use std::fs::File;
use std::process::Command;

use crate::support::harness::{Ran, Task};

/// Every construct of the notation, and names that the languages reserve.
const FORMAT: &str = r#"
"BEGIN" t big type
title:text
t times:
  n m class:string
  n - 1 lines: u v w:real(3)
  n lines as i: k a[k] b[i]
  c[sum(k) / 2 + k[1] % 2]
  n lines: 7 g[m - 1]:char kind:char
  (x y)[max(len(class), 2 ^ m) + (n > 2)]
  m times: z[n]
  n + m lines, one of:
    "add" "left" p r[p]
    "add" "right" p
    "?"
    "say" said:text
    2 word:string
rows free whole near:real(9) far:real(18)
row[rows] rest:line
bytes:string per_byte[len(bytes)]
"#;
const CONSTRAINTS: &str = r#"["1 <= t <= 3", "2 ^ 63 <= big < 2 ^ 64", "abs(type) <= 1e18", "len(title) <= 20",
  'matches(title, "[a-z]+( [a-z]+){2}")', "1 <= n <= 4", "1 <= m <= 3", "len(class) <= 5", "tree(n, u, v)", "abs(w) <= 9",
  "0 <= k <= 3", "abs(a) <= 9", "abs(b) <= 9", "abs(c) <= 9", 'g in ".#"', "abs(x) <= 9", "abs(y) <= 9", "abs(z) <= 9",
  "0 <= p <= 2", "abs(r) <= 9", "len(word) <= 3", "len(said) <= 5", "0 <= rows <= 1", "whole >= 0",
  "abs(near) <= 1e9", "abs(far) <= 9", "abs(row) <= 9", "len(rest) <= 5", "len(bytes) <= 7", "abs(per_byte) <= 9"]"#;
/// Ends that take the place of a draw's last three lines, with values that a draw seldom has.
const ENDS: [&[u8]; 2] = [
    b"0 18446744073709551615 18446744073709551615 999999999.999999999 0.1\n x\n\xe9\xc3\xa9 1 2 3\n",
    b"1 -9223372036854775808 0 100000000.1 -8.123456789123456789\n1  x\n\xf4\x8f\xbf\xa9 1 2 3 4\n",
];
const DRAWS: usize = 12;

/// `main` prints `type` plus the first case's `n`, and then the whole input.
fn echoes(reader: &str, (name, main): (&str, &str), compile: &[&str], run: &[&str]) {
    let task = Task::empty();
    let head = "format = 1\ntask.id = \"r\"\nlimits = { time = \"1s\", memory = \"64MiB\" }\n";
    task.write(
        "package.toml",
        format!("{head}[input]\nformat = '''{FORMAT}'''\nconstraints = {CONSTRAINTS}\n"),
    );
    task.write(name, main).run(&format!("export reader --out {reader}")).succeeds();
    let command = |words: &[&str]| {
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(task.path(""));
        command
    };
    assert_eq!(Ran::of(&mut command(compile)).succeeds().stderr, "");
    for seed in 0..DRAWS {
        let input = task.run(&format!("random free=-9..9 whole=0..9 --seed {seed}")).succeeds().stdout;
        let number = |line, word| {
            input.lines().nth(line).unwrap().split(' ').nth(word).unwrap().parse::<i64>().unwrap()
        };
        let sum = format!("{}\n", number(0, 3) + number(2, 0));
        let head: String = input.split_inclusive('\n').take(input.lines().count() - 3).collect();
        let input = ENDS.get(seed).map_or(input.as_bytes().to_vec(), |end| [head.as_bytes(), end].concat());
        task.write("input", &input).run("validate input").succeeds();
        let output = command(run).stdin(File::open(task.path("input")).unwrap()).output().unwrap();
        assert_eq!(
            output.stdout.escape_ascii().to_string(),
            [sum.as_bytes(), &input].concat().escape_ascii().to_string(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

#[test]
fn in_cpp() {
    needs!("g++");
    let main = "#include \"input.hpp\"\nint main() {\n    Input input = read_input();\n    \
        std::cout << input.type + input.cases[0].n << '\\n';\n    write_input(input);\n}\n";
    echoes(
        "input.hpp",
        ("main.cpp", main),
        &["g++", "-std=c++11", "-Wall", "-Wextra", "main.cpp"],
        &["./a.out"],
    );
}

#[test]
fn in_python() {
    needs!("python3");
    let main =
        "from reader import *\ndata = read_input()\nprint(data.type + data.cases[0].n)\nwrite_input(data)\n";
    echoes("reader.py", ("main.py", main), &["python3", "reader.py"], &["python3", "main.py"]);
}

#[test]
fn in_rust() {
    needs!("rustc");
    let main = "mod reader;\nfn main() {\n    let input = reader::read_input();\n    \
        println!(\"{}\", input.type_ + input.cases[0].n);\n    reader::write_input(&input);\n}\n";
    echoes("reader.rs", ("main.rs", main), &["rustc", "--edition=2021", "main.rs"], &["./main"]);
}

#[test]
fn a_reader_that_was_edited_is_never_replaced() {
    let task = Task::sum();
    task.run("export reader --out mine.cpp").succeeds();
    task.change("\"a b\"", "\"b a\"").run("export reader --out mine.cpp").succeeds();
    let edited = task.read("mine.cpp") + "int main() {}\n";
    task.write("mine.cpp", &edited).run("export reader --out mine.cpp").exits(2);
    assert_eq!(task.read("mine.cpp"), edited);
}
