//! Hands a round to Slurm: an array of shares, and a merge that waits for them.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::diagnostic::{Diagnostic, IoContext, Result, printable};
use crate::store::CACHE;

fn submit(options: &[String], script: &str) -> Result<String> {
    let submitted = Command::new("sbatch")
        .arg("--parsable")
        .args(options)
        .args(["--wrap", script])
        .stdin(Stdio::null())
        .output();
    let output = submitted.map_err(|error| {
        Diagnostic::error(format!("cannot run sbatch: {error}"))
            .help("run this on a machine from which Slurm jobs can be submitted")
    })?;
    let answer = String::from_utf8_lossy(&output.stdout);
    match answer.trim().split(';').next().filter(|job| output.status.success() && job.parse::<u64>().is_ok())
    {
        Some(job) => Ok(job.to_owned()),
        None => Err(Diagnostic::error("sbatch refused the job")
            .output(printable(&output.stderr))
            .help("its SBATCH_ variables choose the partition, the account and the time")
            .into()),
    }
}

/// `arguments` are those of `contest`, with full paths. Returns the ids of the array and of the merge.
pub fn submit_round(arguments: &[String], out: &Path, shares: usize, cores: usize) -> Result<[String; 2]> {
    let own =
        std::env::current_exe().on("find", Path::new("olympack itself"))?.to_string_lossy().into_owned();
    let (folder, logs) =
        (out.to_string_lossy(), format!("--output={}/{CACHE}", out.to_string_lossy().replace('%', "%%")));
    let grade = format!(
        "exec {} contest {} -j {cores} --shard \"$SLURM_ARRAY_TASK_ID/{shares}\"",
        shell_words::quote(&own),
        shell_words::join(arguments)
    );
    let array = submit(
        &[
            "--job-name=olympack".to_owned(),
            format!("--array=1-{shares}"),
            format!("--cpus-per-task={cores}"),
            format!("{logs}/slurm-%A-%a.log"),
        ],
        &grade,
    )?;
    // After any end, so that a share that failed is named in the merge's log.
    let options = [
        "--job-name=olympack-merge".to_owned(),
        format!("--dependency=afterany:{array}"),
        format!("{logs}/slurm-%j-merge.log"),
    ];
    submit(&options, &shell_words::join(["exec", &own, "merge", &folder, "--out", &folder]))
        .map(|merge| [array, merge])
}
