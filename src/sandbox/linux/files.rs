//! Which files a confined program may reach, as a Landlock rule set.

use std::ffi::OsString;
use std::io;
use std::os::fd::OwnedFd;
use std::path::Path;

use landlock::{
    ABI, Access, AccessFs, BitFlags, PathBeneath, PathFd, Ruleset, RulesetAttr, RulesetCreatedAttr,
};

/// Rights that an older kernel lacks are covered by the filter of system calls.
const NEWEST_USED: ABI = ABI::V5;

pub fn rule_set(reads: &[OsString], folder: &Path, may_make_folders: bool) -> io::Result<OwnedFd> {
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
    let readable = reads.iter().map(|path| (Path::new(path), AccessFs::from_read(NEWEST_USED)));
    let build = || {
        let mut rules = Ruleset::default().handle_access(AccessFs::from_all(NEWEST_USED))?.create()?;
        for (path, access) in fixed.into_iter().chain(readable) {
            // A path that does not exist needs no rule.
            if let Ok(path) = PathFd::new(path) {
                rules = rules.add_rule(PathBeneath::new(path, access))?;
            }
        }
        Ok::<Option<OwnedFd>, landlock::RulesetError>(rules.into())
    };
    build().map_err(io::Error::other)?.ok_or_else(|| io::Error::from_raw_os_error(libc::ENOSYS))
}
