//! Which files a confined program may reach, as a Landlock rule set.

use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::path::Path;
use std::sync::LazyLock;

use landlock::{
    ABI, Access, AccessFs, BitFlags, PathBeneath, PathFd, Ruleset, RulesetAttr, RulesetCreatedAttr, Scope,
};

/// Rights that an older kernel lacks are covered by the filter of system calls.
const NEWEST_USED: i32 = 5;
/// From this version on, a program's signals can be kept among its own processes.
const FIRST_WITH_SCOPES: i32 = 6;
/// The first may be written too.
pub const DEVICES: [&str; 4] = ["/dev/null", "/dev/zero", "/dev/random", "/dev/urandom"];
/// Set to act as on a kernel with that version.
const OLDER_VERSION: &str = "OLYMPACK_LANDLOCK_VERSION";

/// It must outlive its program.
pub struct RuleSet {
    rules: OwnedFd,
    /// A rule is tied to an inode, and 9p makes a new one for a path that nobody holds open.
    _paths: Vec<PathFd>,
}

impl AsFd for RuleSet {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.rules.as_fd()
    }
}

pub fn version() -> i32 {
    const ASK_VERSION: u32 = 1;
    // SAFETY: it only asks.
    let own = unsafe { libc::syscall(libc::SYS_landlock_create_ruleset, 0usize, 0usize, ASK_VERSION) } as i32;
    std::env::var(OLDER_VERSION).ok().and_then(|older| older.parse().ok()).map_or(own, |older| own.min(older))
}

pub fn restrict_self(rules: BorrowedFd) -> io::Result<()> {
    // SAFETY: no memory is passed.
    super::checked(unsafe { libc::syscall(libc::SYS_landlock_restrict_self, rules.as_raw_fd(), 0) }).map(drop)
}

pub fn confines_signals() -> bool {
    static CONFINES: LazyLock<bool> = LazyLock::new(|| version() >= FIRST_WITH_SCOPES);
    *CONFINES
}

/// Nobody may make a link, which could lead olympack to a file that the program cannot read.
pub fn rule_set(reads: &[&Path], writes: &[&Path], is_tool: bool) -> io::Result<RuleSet> {
    static USED: LazyLock<ABI> = LazyLock::new(|| version().min(NEWEST_USED).into());
    let (handled, mut paths) = (AccessFs::from_all(*USED), Vec::new());
    use AccessFs::*;
    let mut writing = ReadFile | ReadDir | WriteFile | Truncate | MakeReg | RemoveFile;
    if is_tool {
        writing |= MakeDir | RemoveDir | Refer | Execute | MakeFifo;
    }
    let devices = DEVICES.iter().enumerate().map(|(index, path)| {
        (Path::new(path), if index == 0 { ReadFile | WriteFile | Truncate } else { BitFlags::from(ReadFile) })
    });
    let readable = reads.iter().map(|&path| (path, AccessFs::from_read(*USED)));
    let writable = writes.iter().map(|&path| (path, writing));
    let build = || {
        let mut ruleset = Ruleset::default().handle_access(handled)?;
        if is_tool && confines_signals() {
            ruleset = ruleset.scope(Scope::Signal)?;
        }
        let mut rules = ruleset.create()?;
        for (path, access) in devices.chain(readable).chain(writable) {
            // A path that does not exist needs no rule.
            if let Ok(path) = PathFd::new(path) {
                rules = rules.add_rule(PathBeneath::new(&path, access & handled))?;
                paths.push(path);
            }
        }
        Ok::<Option<OwnedFd>, landlock::RulesetError>(rules.into())
    };
    let rules =
        build().map_err(io::Error::other)?.ok_or_else(|| io::Error::from_raw_os_error(libc::ENOSYS))?;
    Ok(RuleSet { rules, _paths: paths })
}
