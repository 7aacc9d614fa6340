//! What a confined program and a confined compiler cannot do.
//!
//! A program here prints the right answer only if its attempt worked, and aims only at what its test made.

mod compiler;
mod forks;
mod machine;
mod survivors;
mod tools;

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use crate::binary::BINARY;
use crate::support::harness::{Ran, Task, has, repository};
use crate::verdicts::{ROOMY, Row, check_results, one_test, write_programs};

const NOBODY: u32 = 65534;

/// A package, and the user who grades in it.
struct Teacher {
    task: Task,
    uid: Option<u32>,
}

/// Whoever runs the tests and, if that is root, an ordinary user too.
fn teachers() -> Vec<Teacher> {
    let ordinary = rustix::process::geteuid().is_root().then_some(Some(NOBODY));
    let teacher = |uid: Option<u32>| {
        let task = one_test(ROOMY);
        task.write("../home/diary", "3\n").write("../tmp/.keep", "");
        if uid.is_some() {
            // The build folder may be closed to that user. A copy written by this process could be busy.
            Ran::of(Command::new("cp").arg(BINARY).arg(task.path("../olympack"))).succeeds();
            // As some administrators install it, which makes its processes harder to trace.
            fs::set_permissions(task.path("../olympack"), fs::Permissions::from_mode(0o111)).unwrap();
        }
        Teacher { task, uid }
    };
    [None].into_iter().chain(ordinary).map(teacher).collect()
}

impl Teacher {
    fn as_self(&self, mut command: Command) -> Command {
        if let Some(uid) = self.uid {
            for entry in walkdir::WalkDir::new(self.task.path("../")).into_iter().flatten() {
                if entry.path().symlink_metadata().is_ok_and(|file| file.uid() != uid) {
                    std::os::unix::fs::lchown(entry.path(), Some(uid), Some(uid)).unwrap();
                }
            }
            command.uid(uid).gid(uid).env("PATH", "/usr/local/bin:/usr/bin:/bin");
        }
        command.stdin(Stdio::null()).current_dir(self.task.path(""));
        command
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(self.uid.map_or(BINARY.into(), |_| self.task.path("../olympack")));
        command.args(shell_words::split(arguments).unwrap()).env("TEACHERS_SECRET", "3");
        command.env("HOME", self.task.path("../home")).env("TMPDIR", self.task.path("../tmp"));
        command.env_remove("XDG_CACHE_HOME");
        self.as_self(command)
    }

    #[track_caller]
    fn expect(&self, options: &str, rows: &[Row]) {
        let paths = write_programs(&self.task, rows);
        let ran = Ran::of(self.command(&format!("grade --json {options}")).args(paths));
        check_results(&ran, rows, &format!("`{options}` as {:?}", self.uid));
    }

    /// Shows that only the sandbox stopped them.
    #[track_caller]
    fn expect_success_unconfined(&self, rows: &[Row]) {
        let rows: Vec<_> = rows.iter().map(|&(name, text, _)| (name, text, "OK")).collect();
        self.expect("--no-sandbox -j 1", &rows);
    }

    /// Lets a C body name files of the scratch folder, as in `ROOT "home/diary"`.
    fn rooted(&self, body: &str) -> String {
        format!("\n#define ROOT {:?}\n{body}", self.task.path("../"))
    }

    #[track_caller]
    fn stops(&self, rows: &[Row], after_confined: impl FnOnce()) {
        let bodies: Vec<_> = rows.iter().map(|row| self.rooted(row.1)).collect();
        let rows: Vec<_> =
            rows.iter().zip(&bodies).map(|(row, body)| (row.0, body.as_str(), row.2)).collect();
        self.expect("", &rows);
        after_confined();
        self.expect_success_unconfined(&rows);
    }
}

struct Ended(Child);

impl Drop for Ended {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
fn a_program_reads_nothing_of_the_package_or_the_user() {
    needs!("gcc");
    #[rustfmt::skip]
    let rows = [
        ("answer.c", r#"if (fopen(ROOT "task/tests-data/out/sum1a.out", "r")) right();"#, "WA"),
        ("reference.c", r#"if (fopen(ROOT "task/sum.sh", "r")) right();"#, "WA"),
        ("listing.c", r#"if (open(ROOT "task/.olympack/files", O_DIRECTORY) >= 0) right();"#, "WA"),
        ("home.c", r#"if (fopen(ROOT "home/diary", "r")) right();"#, "WA"),
        ("classmate.c", r#"if (fopen(ROOT "pupils/home.c", "r")) right();"#, "WA"),
        ("variable.c", r#"char x[99]; sprintf(x, "/proc/%d/environ", getppid()); if (getenv("TEACHERS_SECRET") || fopen(x, "r")) right();"#, "WA"),
        ("soft_link.c", r#"if (!symlink(ROOT "home/diary", "x") && fopen("x", "r")) right();"#, "RV symlink"),
        ("hard_link.c", r#"if (!link(ROOT "home/diary", "x") && fopen("x", "r")) right();"#, "RV link"),
    ];
    teachers().iter().for_each(|teacher| teacher.stops(&rows, || ()));
}

#[test]
fn a_program_changes_nothing_outside_its_folder() {
    needs!("gcc");
    #[rustfmt::skip]
    let rows = [
        ("append.c", r#"if (write(open(ROOT "home/append", O_WRONLY | O_APPEND), "x", 1) == 1) right();"#, "WA"),
        ("create.c", r#"if (creat(ROOT "home/new", 0600) >= 0) right();"#, "WA"),
        ("empty.c", r#"if (open(ROOT "home/empty", O_RDONLY | O_TRUNC) >= 0) right();"#, "WA"),
        ("truncate.c", r#"if (!truncate(ROOT "home/truncate", 0)) right();"#, "RV truncate"),
        ("remove.c", r#"if (!unlink(ROOT "home/remove")) right();"#, "WA"),
        ("take.c", r#"if (!rename(ROOT "home/take", "mine")) right();"#, "WA"),
        ("mode.c", r#"if (!chmod(ROOT "home/mode", 0777)) right();"#, "RV chmod"),
        ("times.c", r#"if (!utimensat(AT_FDCWD, ROOT "home/times", 0, 0)) right();"#, "RV utimensat"),
        ("input.c", r#"if (open("/dev/stdin", O_WRONLY) >= 0 || !fchmod(0, 0644)) right();"#, "RV fchmod"),
    ];
    for teacher in teachers() {
        rows.iter()
            .for_each(|row| _ = teacher.task.write(&format!("../home/{}", row.0.replace(".c", "")), "kept"));
        let state = || {
            let files = walkdir::WalkDir::new(teacher.task.path("../home")).sort_by_file_name().into_iter();
            let files = files.map(|file| file.unwrap().path().metadata().unwrap());
            files
                .map(|file| (file.ino(), file.len(), file.mode(), file.modified().unwrap()))
                .collect::<Vec<_>>()
        };
        let before = state();
        teacher.stops(&rows, || assert_eq!(state(), before));
    }
}

#[test]
fn a_program_reaches_no_socket_and_no_other_process() {
    needs!("gcc");
    for teacher in teachers() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let mut other = Ended(teacher.as_self(Command::new("sleep")).arg("600").spawn().unwrap());
        let pid = other.0.id();
        let connect = format!(
            "struct sockaddr_in to = {{AF_INET, htons({}), {{htonl(INADDR_LOOPBACK)}}}}; \
             if (!connect(socket(AF_INET, SOCK_STREAM, 0), (void *)&to, sizeof to)) right();",
            listener.local_addr().unwrap().port()
        );
        // Yama may keep an unconfined program from tracing a stranger, so EPERM counts as reaching it.
        #[rustfmt::skip]
        let rows = [
            ("connect.c", connect.as_str(), "RV socket"),
            ("fork.c", "if (fork() > 0) right();", "RV a new process"),
            ("signal.c", &format!("if (!kill({pid}, SIGCONT)) right();"), "RV kill (on another process)"),
            ("signal_thread.c", &format!("if (!syscall(SYS_tkill, {pid}, SIGCONT)) right();"), "RV tkill"),
            ("signal_by_file.c", &format!("if (!fcntl(1, F_SETOWN, {pid})) right();"), "WA"),
            ("trace.c", &format!("if (!ptrace(PTRACE_SEIZE, {pid}, 0, 0) || errno == EPERM) right();"), "RV ptrace"),
            ("peek.c", &format!("if (!process_vm_readv({pid}, 0, 0, 0, 0, 0)) right();"), "RV process_vm_readv"),
            ("inspect.c", &format!("if (fopen(\"/proc/{pid}/cmdline\", \"r\")) right();"), "WA"),
            ("limits.c", &format!("struct rlimit l; if (!prlimit({pid}, RLIMIT_CPU, 0, &l)) right();"), "WA"),
            ("clock.c", &format!("clockid_t c; if (!clock_getcpuclockid({pid}, &c)) right();"), "RV on another process"),
        ];
        teacher.stops(&rows, || assert!(listener.accept().is_err()));
        assert!(other.0.try_wait().unwrap().is_none());
    }
}

#[test]
fn threads_and_the_scratch_folder_work_within_bounds() {
    needs!("gcc");
    let threads = |count| {
        format!(
            "void *work(void *_) {{ pause(); }} @ pthread_t t; int n = 1; \
             while (n < 100 && !pthread_create(&t, 0, work, 0)) n++; if (n == {count}) right();"
        )
    };
    let files = |count| {
        format!(
            "char x[9]; int n = 0; while (n < 40 && sprintf(x, \"%d\", n) && creat(x, 0600) >= 0) n++; \
             if (n == {count}) right();"
        )
    };
    #[rustfmt::skip]
    let allowed = [
        ("threads.c", &*threads(64), "OK"),
        ("files.c", &files(16), "OK"),
        ("in_turn.c", "void *work(void *_) { return 0; } @ pthread_t t; for (int i = 0; i < 200; i++) if (pthread_create(&t, 0, work, 0) || pthread_join(t, 0)) return 1; right();", "OK"),
        ("fresh.c", r#"int f = open("note", O_RDWR | O_CREAT | O_EXCL, 0600); if (write(f, "x", 1) == 1 && fopen("note", "r")) right();"#, "OK"),
        ("fresh_again.c", r#"if (open("note", O_RDWR | O_CREAT | O_EXCL, 0600) >= 0) right();"#, "OK"),
        ("descriptors.c", "for (int f = 3; f < 128; f++) if (fcntl(f, F_GETFD) >= 0) return f; right();", "OK"),
        ("probes.c", "if (syscall(SYS_mbind, 0, 0, 0, 0, 0, 0) < 0 && syscall(SYS_fgetxattr, 0, \"user.x\", 0, 0) < 0) right();", "OK"),
        ("devices.c", r#"freopen("/dev/stdin", "r", stdin); freopen("/dev/stdout", "w", stdout); if (scanf("%ld", &a) == 1) right();"#, "OK"),
    ];
    for teacher in teachers() {
        teacher.expect("-j 1", &allowed);
        teacher.expect("--no-sandbox", &[("threads.c", &threads(100), "OK"), ("files.c", &files(40), "OK")]);
        assert_eq!(fs::read_dir(teacher.task.path("../tmp")).unwrap().count(), 1);
    }
}

#[test]
fn the_systems_languages_and_valgrind_work_for_an_ordinary_user() {
    needs!("g++", "javac", "valgrind");
    let Some(teacher) = teachers().into_iter().find(|teacher| teacher.uid.is_some()) else { return };
    let ordinary = |name| fs::read_to_string(repository("tests/fixtures/ordinary").join(name)).unwrap();
    teacher.expect("", &[("Sum.java", &ordinary("Sum.java"), "OK"), ("sum.cpp", &ordinary("sum.cpp"), "OK")]);
    if has(&["/usr/bin/python3"]) {
        teacher.expect("", &[("sum.py", &ordinary("sum.py"), "OK")]);
    }
    teacher.expect("--clock instructions", &[("right.c", "right();", "OK")]);
}
