//! Starts a solution as the task says: confined, under its limits, with its input and output.

use std::ffi::OsString;
use std::fs::File;
use std::path::Path;
use std::time::Duration;

use rustix::fd::AsFd;

use super::attempt::memory_file;
use super::case::Case;
use super::clock::{Metering, Valgrind};
use crate::diagnostic::{IoContext, Result};
use crate::package::MemoryMeasure;
use crate::program::{Program, Session, system_libraries};
use crate::sandbox::{Jail, Outcome, Output, Request, Streams};
use crate::store::{file_name, parent};

const LIMITS_OF_WALL_TIME: u32 = 3;
/// Starting a program takes some time however small its limit is.
pub(super) const LEAST_WALL_TIME: Duration = Duration::from_millis(500);
const VALGRIND_MEMORY: u64 = 512 << 20;
const USUAL_STACK: u64 = 8 << 20;

/// What descriptor 3 of a run must be.
pub fn valgrind_log(metering: Metering) -> Result<Option<File>> {
    matches!(metering, Metering::Valgrind { .. }).then(memory_file).transpose()
}

pub(super) fn solution_request(
    session: &Session,
    program: &Program,
    case: &Case,
    metering: Metering,
    arguments: &[String],
) -> Request {
    let mut request = program.request(arguments, case.limits);
    add_test_arguments(session, &mut request, case);
    // It has nothing of what the package's tools are granted.
    (request.writes, request.bare_environment) = (Vec::new(), program.bare_environment.clone());
    let grader = program.language().and_then(|name| session.package.graders.get(name));
    request.forks = grader.is_some_and(|grader| grader.forks);
    request.probes_sockets = program.probes_sockets;

    request.limits.wall = (case.limits.time * LIMITS_OF_WALL_TIME).max(LEAST_WALL_TIME);
    request.reads = program.reads.clone();

    match metering {
        Metering::Valgrind { cpu, valgrind } => {
            request.limits.cpu = cpu;
            put_under_valgrind(&mut request, valgrind);
            request.reads_own_proc = true;
            request.reads.extend(system_libraries());
            request.reads.push(parent(&valgrind.tool).into());
            // On aarch64 it does not start without this.
            request.reads.push("/proc/cpuinfo".into());
        }
        Metering::Native { cpu, instructions } => {
            request.limits.cpu = cpu;
            request.limits.instructions = instructions;
            // A runtime with its own heap reserves gigabytes whatever the program does.
            request.limits.counts_address_space = session.package.memory_measure
                == MemoryMeasure::AddressSpace
                && program.memory_allowance == 0
                && !program.has_sanitizers;
        }
    }
    if request.limits.cpu > request.limits.wall {
        request.limits.wall += request.limits.cpu;
    }
    let is_static = !program.needs_runtime && !request.reads_own_proc;
    request.jail = Jail::Solution { program: program.folder.clone(), is_static };
    request
}

/// The test's own arguments and files for the solution. The files are copies, so that their paths tell nothing.
pub fn add_test_arguments(session: &Session, request: &mut Request, case: &Case) {
    let Some(given) = case.arguments.solution else { return };
    request.words.extend(given.arguments.iter().map(Into::into));
    for file in given.files.iter() {
        request.copies.push((file_name(&file.name).into(), session.package.root.join(&file.name).into()));
    }
}

/// Gives a solution its input and takes its output, under the names that the task has for them.
pub fn run_solution(
    session: &Session,
    mut request: Request,
    input: &Path,
    output: &File,
    log: Option<&File>,
) -> Result<Outcome> {
    // A copy, since `std::fstream` and "r+" open it for writing too.
    request.copies.extend(session.package.input_file.iter().map(|name| (name.into(), input.into())));
    request.output_file = session.package.output_file.as_ref().map(Into::into);
    let file =
        session.package.input_file.is_none().then(|| File::open(input)).transpose().on("read", input)?;
    let extra: Vec<_> = log.iter().map(|log| log.as_fd()).collect();
    let streams = Streams {
        input: file.as_ref().map(File::as_fd),
        output: Output::Copied(output.as_fd()),
        extra: &extra,
    };
    session.sandbox.run(request, streams)
}

fn put_under_valgrind(request: &mut Request, valgrind: &Valgrind) {
    request.limits.memory = 2 * request.limits.memory + VALGRIND_MEMORY;
    let stack = format!("--main-stacksize={}", request.limits.stack.take().unwrap_or(USUAL_STACK));
    let flags = [
        "--tool=cachegrind",
        "--cache-sim=no",
        "--vgdb=no",
        "--log-fd=3",
        "--cachegrind-out-file=/dev/null",
        &stack,
    ];
    request.words.splice(0..0, [valgrind.tool.clone().into()].into_iter().chain(flags.map(OsString::from)));
    request.environment.push(("VALGRIND_LAUNCHER".into(), valgrind.launcher.clone().into()));
    request.environment.push(("VALGRIND_LIB".into(), parent(&valgrind.tool).into()));
    request.warns_before_kill = true;
}
