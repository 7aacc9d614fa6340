//! Ordinary programs in each language, and languages that a package sets.

mod ready;
mod saved;
mod tables;
mod usual;

use std::path::Path;
use std::process::Command;

use crate::support::harness::{Ran, repository, skip};
use crate::verdicts::{ROOMY, expect, mismatch, one_test};

const SPACIOUS: &str = "time = \"20s\"\nmemory = \"256MiB\"";

/// It uses threads, deep recursion and the usual libraries.
fn ordinary(name: &str) -> String {
    std::fs::read_to_string(repository("tests/fixtures/ordinary").join(name)).unwrap()
}

#[test]
fn c_and_cpp() {
    needs!("gcc", "g++");
    let deep = "long down(long n) { volatile long x = 0; return n ? down(n - 1) + x : 0; } @ \
        a += down(2000000) + (long)pow(zero, 1.5); time_t now = time(0); localtime(&now); fclose(tmpfile() ?: stderr); right();";
    let throws = "#include <vector>\nint main() { return std::vector<int>().at(1); }";
    let huge =
        "#include <vector>\nint main(int n, char **) { return std::vector<int>(n * 1000000000000000)[n]; }";
    let rows = [
        ("deep.c", deep, "OK"),
        ("Zadanie 1 (kopia).CPP", &ordinary("sum.cpp"), "OK"),
        ("throws.cpp", throws, "RE uncaught exception"),
        ("huge.cpp", huge, "MLE at once"),
        ("no_main.cpp", "int f();", "CE main"),
    ];
    expect(&one_test(SPACIOUS), "", &rows);
}

#[test]
fn rust() {
    needs!("rustc");
    let endless = "fn down(n: u64) -> u64 { std::hint::black_box(down(std::hint::black_box(n + 1))) + 1 }\nfn main() { down(0); }";
    let rows = [
        ("sum.rs", &*ordinary("sum.rs"), "OK"),
        ("panics.rs", "fn main() { panic!() }", "RE a panic"),
        ("endless.rs", endless, "MLE"),
        ("huge.rs", "fn main() { std::hint::black_box(vec![1u8; 1 << 50]); }", "MLE at once"),
    ];
    expect(&one_test(ROOMY), "", &rows);
}

#[test]
fn python_on_the_path() {
    needs!("python3");
    let rows = [
        ("sum.py", &*ordinary("sum.py"), "OK"),
        ("windows.py", "\u{feff}# zażółć\r\nprint(3)\r\n", "OK"),
        ("syntax.py", "print 3", "CE SyntaxError"),
        ("recurses.py", "def f(): f()\nf()", "RE RecursionError"),
        ("huge.py", "[0] * 10**14", "MLE"),
        ("grows.py", "x = [str(i) for i in range(10**7)]", "MLE"),
        ("shell.py", "import os\nos.system('true')", "RV a new process"),
        ("network.py", "import socket\nsocket.socket()", "RV socket"),
    ];
    expect(&one_test(ROOMY), "", &rows);
}

#[test]
fn python_of_the_system() {
    if !Path::new("/usr/bin/python3").exists() {
        return skip("the system has no Python");
    }
    let task = one_test(SPACIOUS);
    task.add("[languages.python]\ncompiler = \"/usr/bin/python3\"");
    expect(&task, "", &[("sum.py", &ordinary("sum.py"), "OK")]);
}

#[test]
fn python_of_a_virtualenv_in_the_package() {
    needs!("python3");
    let task = one_test(SPACIOUS);
    Ran::of(Command::new("python3").args(["-m", "venv", "--without-pip"]).arg(task.path(".venv"))).succeeds();
    let library = task.path(".venv/lib").read_dir().unwrap().next().unwrap().unwrap().path();
    std::fs::write(library.join("site-packages/installed.py"), "").unwrap();
    task.write("../sum.py", format!("import installed\n{}", ordinary("sum.py")));
    assert_eq!(mismatch(&task.grade("../sum.py"), "RE ModuleNotFoundError"), None);
    let path = format!("{}:{}", task.path(".venv/bin").display(), std::env::var("PATH").unwrap());
    let result = Ran::of(task.command("grade --json ../sum.py").env("PATH", path)).result();
    assert_eq!(mismatch(&result, "OK"), None);
}

fn in_java(body: &str) -> String {
    format!(
        "import java.util.*;\nclass Main {{ static long down(long n) {{ return down(n + 1) + 1; }}\n\
         public static void main(String[] x) throws Exception {{ {body} System.out.println(3); }} }}"
    )
}

#[test]
fn java() {
    needs!("javac");
    let holds = |mib| {
        in_java(&format!(
            "var all = new ArrayList<long[]>(); for (int i = 0; i < {mib} * 128; i++) all.add(new long[1024]);"
        ))
    };
    let rows = [
        ("not its name.java", &*ordinary("Sum.java"), "OK"),
        ("inside.java", &holds(56), "OK"),
        ("grows.java", &holds(100), "MLE"),
        ("huge.java", &in_java("var all = new long[1 << 30];"), "MLE"),
        ("endless.java", &in_java("down(0);"), "MLE"),
        ("null.java", &in_java("String s = null; s.length();"), "RE NullPointerException"),
        ("socket.java", &in_java("java.nio.channels.SocketChannel.open();"), "RE SocketException"),
        ("exits.java", &in_java("System.exit(3);"), "RE exit code 3"),
    ];
    expect(&one_test(ROOMY), "", &rows);
}

#[test]
fn flags_and_compilers_are_set_in_the_package() {
    needs!("gcc");
    let task = one_test(ROOMY);
    let body = "\n#ifdef JUDGE\nright();\n#endif";
    expect(&task, "", &[("flag.c", body, "WA")]);
    task.add("[languages.c]\nflags = \"-O1 -DJUDGE\"");
    expect(&task, "", &[("flag.c", body, "OK")]);
    task.add("compiler = \"no-such-compiler\"");
    task.run("grade ../pupils/flag.c").exits(2).says("`no-such-compiler` is not installed");
}

#[test]
fn a_language_is_added_in_the_package() {
    needs!("perl");
    let task = one_test(ROOMY);
    task.add("[languages.perl]\nextensions = [\"pl\"]\ncompiler = \"perl\"");
    task.run("grade sum.sh").exits(2).says("`compile` or `run`");
    task.add("compile = \"{compiler} -c {source}\"\nrun = \"{compiler} {source}\"");
    let answer = task.path("tests-data/out/sum1a.out");
    let rows = [
        ("sum.pl", "use strict; use List::Util 'sum'; print sum(split ' ', <STDIN>), \"\\n\";", "OK"),
        ("syntax.pl", "print (;", "CE syntax error"),
        (
            "peeks.pl",
            &format!("BEGIN {{ open(F, '<', {answer:?}) or die $! }} print <F>;"),
            "CE Permission denied",
        ),
    ];
    expect(&task, "", &rows);
    task.change("-c {source}", "-c {sorce}").run("grade sum.sh").exits(2).says("unknown name `{sorce}`");
}

#[test]
fn the_precompiled_header_gives_the_same_binary() {
    needs!("g++");
    let task = one_test(ROOMY);
    task.add("[languages.cpp]\nflags = \"-O1 -std=c++11\"");
    task.write(
        "../a.cpp",
        "#include <bits/stdc++.h>\nint main() { std::cout << std::set<int>{3, 4, 5}.size(); }\n",
    );
    // A refused source is a use too, and a quick one.
    task.write("../b.cpp", "#include <bits/stdc++.h> \n#include <missing>\n");
    let binaries = || {
        assert_eq!(mismatch(&task.grade("../a.cpp"), "OK"), None);
        let files = walkdir::WalkDir::new(task.path(".olympack")).into_iter().flatten();
        let found = files
            .filter(|file| file.file_name() == "program")
            .map(|file| std::fs::read(file.path()).unwrap());
        found.collect::<Vec<_>>()
    };
    let has_header = || {
        let mut files = walkdir::WalkDir::new(task.path("../user-cache")).into_iter().flatten();
        files.any(|file| file.file_name() == "stdc++.h.gch")
    };
    let plain = binaries();
    assert!(plain.len() == 1 && !has_header());
    (0..3).for_each(|_| _ = task.grade("../b.cpp"));
    assert!(has_header());
    std::fs::remove_dir_all(task.path(".olympack")).unwrap();
    assert!(binaries() == plain);
}

#[test]
fn a_command_that_names_no_program_is_refused() {
    let task = crate::support::harness::Task::sum();
    task.add("[languages.odd]\nextensions = [\"odd\"]\ncompiler = \"sh\"\nrun = \"{flags}\"");
    task.write("a.odd", "").run("grade -j 2 a.odd").exits(2).says("--> package.toml:").never_says("panic");
}
