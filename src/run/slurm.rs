//! Scripts for a Slurm job array of shards, and the merge that follows it.

use std::path::{Path, PathBuf};

use super::command::quoted_line;
use crate::error::{Error, Result};
use crate::formats::save::save;

/// A sharded run, as Slurm is to start it.
pub(crate) struct Array<'a> {
    /// The absolute paths of the program, of the folder that it runs in, and of the results.
    pub program: &'a Path,
    pub directory: &'a Path,
    pub out: &'a Path,
    /// The arguments of one shard, without `--shard`.
    pub arguments: &'a [String],
    pub shards: u64,
    /// The cores of each task.
    pub cpus: usize,
    /// Further options of `sbatch`.
    pub options: &'a [String],
}

impl Array<'_> {
    /// Writes the scripts, and returns the path of the one that submits the others.
    pub fn write(&self) -> Result<PathBuf> {
        let folder = self.out.join("slurm");
        let text = |path: &Path| {
            // Slurm gives a backslash a meaning of its own in the name of a log.
            path.to_str().filter(|text| !text.contains('\\')).map(str::to_owned).ok_or_else(|| {
                Error::input("Slurm cannot take this path", "use one that is UTF-8 and has no backslash")
                    .in_file(path.display())
            })
        };
        let (program, out, folder_text) = (text(self.program)?, text(self.out)?, text(&folder)?);
        let script = |comment: &str, command: String| {
            let directory = quoted_line([text(self.directory)?]);
            Ok::<_, Error>(format!("#!/bin/sh\n# {comment}\nset -eu\ncd {directory}\n{command}\n"))
        };
        let threads = format!("--threads {}", self.cpus);
        let shard = quoted_line([&program].into_iter().chain(self.arguments));
        let shard = format!("exec {shard} {threads} --shard \"${{1:-$SLURM_ARRAY_TASK_ID}}/{}\"", self.shards);
        save(
            &folder.join("shard.sh"),
            script("One shard: number $1, or that of the array task. Run again, it resumes.", shard)?,
        )?;
        let merge = format!("exec {} {threads}", quoted_line([&program, "merge", &out, "--out", &out]));
        save(&folder.join("merge.sh"), script("Merges the shards, and names any that are missing.", merge)?)?;

        let sbatch = |name: &str, log: &str| {
            let own = [
                format!("--job-name=tvbforge-{name}"),
                format!("--cpus-per-task={}", self.cpus),
                format!("--output={}/{log}", folder_text.replace('%', "%%")),
            ];
            let options = quoted_line(own.iter().chain(self.options));
            (
                format!("sbatch --parsable --requeue --open-mode=append {options}"),
                quoted_line([format!("{folder_text}/{name}.sh")]),
            )
        };
        let ((array, shard), (merge, merging)) = (sbatch("shard", "shard-%a.log"), sbatch("merge", "merge.log"));
        let submit = format!(
            "array=$({array} --array=1-{} {shard})\nmerge=$({merge} --dependency=afterany:\"${{array%%;*}}\" {merging})\n\
             echo \"Submitted the array as job ${{array%%;*}}, and its merge as job ${{merge%%;*}}\"",
            self.shards
        );
        let path = folder.join("submit.sh");
        save(&path, script("Submits the array, and a merge that waits for all of it.", submit)?)?;
        Ok(path)
    }
}
