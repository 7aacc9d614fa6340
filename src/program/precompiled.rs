//! A precompiled `bits/stdc++.h`, kept for each user, compiler and set of flags.
//!
//! It takes most of the time of a typical compile away and gives the same binary. It also costs several
//! seconds and over 100 MB, so it is made only once a few sources have wanted it.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::job::{COMPILER_VARIABLES, CompileJob};
use super::product::dependencies;
use super::readable;
use super::session::Session;
use crate::diagnostic::{IoContext, Result};
use crate::sandbox::{Limits, Request, Streams};
use crate::store::{Hash, Hold, Lock, Watched, mark_used, newest_first, parent};
use crate::work::Event;

const USES_BEFORE_IT_PAYS: u64 = 4;
const MOST_KEPT: usize = 3;
/// Set to keep olympack from making or using one.
pub const NO_PRECOMPILED_HEADER: &str = "OLYMPACK_NO_PRECOMPILED_HEADER";

/// Only then is it the same as reading the header: g++ accepts one after a `#pragma` that changes the code.
fn starts_with_header(source: &Path, header: &str) -> bool {
    let text = crate::text::read(source).unwrap_or_default();
    let mut rest = text.trim_start();
    let comments = [("//", "\n"), ("/*", "*/")];
    while let Some((_, after)) =
        comments.iter().find_map(|(open, close)| rest.strip_prefix(open)?.split_once(close))
    {
        rest = after.trim_start();
    }
    let first_line = rest.lines().next().unwrap_or("");
    first_line.replace([' ', '\t'], "").starts_with(&format!("#include<{header}>"))
}

fn is_current(folder: &Path) -> bool {
    let listing = fs::read(folder.join("inputs")).unwrap_or_default();
    serde_json::from_slice::<Vec<Watched>>(&listing)
        .is_ok_and(|inputs| inputs.iter().all(Watched::is_unchanged))
}

/// The folder to search first, if this compile can use it. Any trouble just means a slower compile.
pub fn folder_for(session: &Session, job: &CompileJob, flags: &[String]) -> Result<Option<PathBuf>> {
    let Some(header) = job.language.family.rules().precompiled_header(job.language, job.toolchain) else {
        return Ok(None);
    };
    let is_plain = |flag: &String| {
        ["-O", "-std=", "-static", "-W", "-D", "-l", "-f", "-m"].iter().any(|start| flag.starts_with(start))
    };
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let suits = flags.iter().all(is_plain)
        && !COMPILER_VARIABLES.into_iter().chain([NO_PRECOMPILED_HEADER]).any(is_set)
        && starts_with_header(&job.layout.files[0].1, header);
    let Some(cache) = crate::store::user_cache().map(|cache| cache.join("headers")).filter(|_| suits) else {
        return Ok(None);
    };
    let folder = cache.join(&Hash::key("header", &(job.toolchain.identity(), flags)).to_string()[..24]);
    if !is_current(&folder) && count_use(&folder).is_ok_and(|uses| uses >= USES_BEFORE_IT_PAYS) {
        precompile(session, job, header, flags, &folder).or_else(|_| session.workers.cancel.check())?;
        forget_old(&cache);
    }
    mark_used(&folder);
    Ok(is_current(&folder).then(|| folder.join("include")))
}

/// Others compile without it meanwhile.
fn precompile(
    session: &Session,
    job: &CompileJob,
    header: &str,
    flags: &[String],
    folder: &Path,
) -> Result<()> {
    let Ok(_only_thread) = session.compilers.precompiling.try_lock() else { return Ok(()) };
    let lock = Lock::open(&folder.join("lock"))?;
    if !lock.try_take(Hold::Exclusive)? || is_current(folder) {
        return Ok(());
    }
    session.workers.send(Event::Doing(&format!("precompiling {header}")));
    let (target, partial) = (folder.join(format!("include/{header}.gch")), folder.join("partial.gch"));
    // A failure is not tried again at once.
    fs::write(folder.join("uses"), "")
        .and_then(|()| fs::write(folder.join("all.h"), format!("#include <{header}>\n")))
        .on("write in", folder)?;
    let compiled =
        flags.iter().map(String::as_str).filter(|flag| !flag.starts_with("-l") && !flag.starts_with("-Wl,"));
    let words = compiled.chain(["-x", "c++-header", "all.h", "-MD", "-MF", "deps", "-o", "partial.gch"]);
    let limits = Limits::new(session.package.tool_limits.time * 2, 4 << 30, 1 << 30);
    let mut request = Request {
        reads: readable::of_compiler(job.toolchain, job.language),
        bare_environment: readable::environment_of_compiler(job.toolchain, job.language),
        writes_in: Some(folder.into()),
        ..Request::command(&job.toolchain.path, words, folder, limits)
    };
    readable::add_library_path(&session.package, &mut request.reads, &mut request.bare_environment);
    if !session.sandbox.run(request, Streams::default())?.succeeded() {
        return fs::remove_file(&partial).on("remove", &partial);
    }
    let publish = || {
        fs::create_dir_all(parent(&target))?;
        fs::rename(&partial, &target)?;
        // A source that includes the header twice finds this the second time.
        fs::write(folder.join("include").join(header), format!("#include_next <{header}>\n"))?;
        let mut read = dependencies(&fs::read_to_string(folder.join("deps"))?);
        read.retain(|path| path.is_absolute());
        let inputs: Vec<Watched> = read.iter().chain([&target]).map(|path| Watched::at(path)).collect();
        fs::write(folder.join("inputs"), serde_json::to_vec(&inputs)?)
    };
    publish().on("write in", folder)?;
    session.workers.send(Event::Did(&format!("precompiled {header}")));
    Ok(())
}

fn count_use(folder: &Path) -> std::io::Result<u64> {
    fs::create_dir_all(folder)?;
    let mut uses = File::options().append(true).create(true).open(folder.join("uses"))?;
    uses.write_all(b".")?;
    Ok(uses.metadata()?.len())
}

fn forget_old(cache: &Path) {
    let finished = newest_first(cache).into_iter().filter(|(folder, _)| folder.join("inputs").exists());
    for (old, _) in finished.skip(MOST_KEPT) {
        let _ = fs::remove_dir_all(old);
    }
}
