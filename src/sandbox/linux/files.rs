//! Which files a confined program may reach, as a Landlock rule set.

use std::ffi::OsString;
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::path::Path;
use std::sync::LazyLock;

use landlock::{
    ABI, Access, AccessFs, BitFlags, PathBeneath, PathFd, Ruleset, RulesetAttr, RulesetCreatedAttr,
};

/// Rights that an older kernel lacks are covered by the filter of system calls.
const NEWEST_USED: i32 = 5;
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

pub fn rule_set(reads: &[OsString], folder: &Path, may_make_folders: bool) -> io::Result<RuleSet> {
    static USED: LazyLock<ABI> = LazyLock::new(|| version().min(NEWEST_USED).into());
    let (handled, mut paths) = (AccessFs::from_all(*USED), Vec::new());
    use AccessFs::*;
    let mut writing = ReadFile | ReadDir | WriteFile | Truncate | MakeReg | RemoveFile;
    if may_make_folders {
        writing |= MakeDir | RemoveDir | Refer;
    }
    let fixed: [(&Path, BitFlags<AccessFs>); 5] = [
        (folder, writing),
        (Path::new("/dev/null"), ReadFile | WriteFile | Truncate),
        (Path::new("/dev/zero"), ReadFile.into()),
        (Path::new("/dev/random"), ReadFile.into()),
        (Path::new("/dev/urandom"), ReadFile.into()),
    ];
    let readable = reads.iter().map(|path| (Path::new(path), AccessFs::from_read(*USED)));
    let build = || {
        let mut rules = Ruleset::default().handle_access(handled)?.create()?;
        for (path, access) in fixed.into_iter().chain(readable) {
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
