//! Scripts for a Slurm job array of shards, and the merge that follows it.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, quoted, refuse};
use crate::experiment::quoted_line;
use crate::formats::save::{check_replaceable, save};

/// Slurm's default `MaxArraySize` is 1,001, and indices must stay below it.
const MAX_INDEX: u64 = 1000;

const SHARD_COMMENT: &str =
    "One shard: number $1, or that of the array task. Run again, it resumes.";
const MERGE_COMMENT: &str = "Merges the shards, and names any that are missing.";
const SUBMIT_COMMENT: &str = "Submits the array, and a merge that waits for all of it.";

/// A sharded run, as Slurm is to start it.
pub(super) struct Array<'a> {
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

/// One submission of `shard.sh`.
struct Submission {
    /// The value of `--array`.
    indices: String,
    /// What is added to an index to give the number of its shard.
    offset: u64,
}

impl Array<'_> {
    /// Writes the scripts, and returns the path of the one that submits the others.
    pub fn write(&self) -> Result<PathBuf> {
        let folder = self.out.join("slurm");
        let directory = quoted_line(&[path_text(self.directory)?]);
        let scripts = [
            ("shard.sh", SHARD_COMMENT, self.shard_command()?),
            ("merge.sh", MERGE_COMMENT, self.merge_command()?),
            (
                "submit.sh",
                SUBMIT_COMMENT,
                self.submit_commands(path_text(&folder)?)?,
            ),
        ];
        let heading = |comment: &str| format!("#!/bin/sh\n# {comment}\n");
        for (name, comment, _) in &scripts {
            check_replaceable(
                &folder.join(name),
                &[&heading(comment)],
                "move it, or choose another --out",
            )?;
        }
        for (name, comment, commands) in &scripts {
            save(
                &folder.join(name),
                format!("{}set -eu\ncd {directory}\n{commands}\n", heading(comment)),
            )?;
        }
        Ok(folder.join("submit.sh"))
    }

    fn shard_command(&self) -> Result<String> {
        // Whatever follows `--` is no flag, so ours go before it.
        let flags = self
            .arguments
            .iter()
            .position(|argument| argument == "--")
            .unwrap_or(self.arguments.len());
        let (before, after) = self.arguments.split_at(flags);
        let program = quoted_line(&[path_text(self.program)?]);
        let shard = format!(
            "\"${{1:-$((SLURM_ARRAY_TASK_ID + ${{2:-0}}))}}/{}\"",
            self.shards
        );
        let command = format!(
            "exec {program} {} --threads {} --shard {shard} {}",
            quoted_line(before),
            self.cpus,
            quoted_line(after)
        );
        Ok(command.trim_end().to_owned())
    }

    fn merge_command(&self) -> Result<String> {
        let out = path_text(self.out)?;
        let merge = quoted_line(&[path_text(self.program)?, "merge", out, "--out", out]);
        Ok(format!("exec {merge} --threads {}", self.cpus))
    }

    fn submit_commands(&self, folder: &str) -> Result<String> {
        let mut shared = self.options.to_vec();
        let indices = take_option(&mut shared, "--array", "-a");
        let dependency = take_option(&mut shared, "--dependency", "-d");
        let sbatch = |name: &str, log: &str| {
            let own = [
                format!("--job-name=tvbforge-{name}"),
                format!("--cpus-per-task={}", self.cpus),
                format!("--output={}/{log}", folder.replace('%', "%%")),
            ];
            format!(
                "sbatch --parsable --requeue --open-mode=append {}",
                quoted_line(&[&own, &shared[..]].concat())
            )
        };
        let script = |name: &str| quoted_line(&[format!("{folder}/{name}.sh")]);

        let mut commands = String::from("jobs=\n");
        for Submission { indices, offset } in self.submissions(indices.as_deref())? {
            let mut options = vec![quoted_line(&[format!("--array={indices}")])];
            // A limit on the tasks at one time holds for one array, so they then take turns.
            if offset > 0 && indices.contains('%') {
                options.push("--dependency=afterany\"$jobs\"".to_owned());
            } else if let Some(dependency) = &dependency {
                options.push(quoted_line(&[format!("--dependency={dependency}")]));
            }
            let (log, arguments) = match offset {
                0 => ("shard-%a.log".to_owned(), String::new()),
                _ => (format!("shard-{offset}+%a.log"), format!(" '' {offset}")),
            };
            let _ = writeln!(
                commands,
                "array=$({} {} {}{arguments})\njobs=$jobs:${{array%%;*}}",
                sbatch("shard", &log),
                options.join(" "),
                script("shard")
            );
        }
        let _ = write!(
            commands,
            "merge=$({} --dependency=afterany\"$jobs\" {})\n\
             echo \"Submitted the array as job ${{jobs#:}}, and its merge as job ${{merge%%;*}}\"",
            sbatch("merge", "merge.log"),
            script("merge")
        );
        Ok(commands)
    }

    /// The arrays that hold the shards, or those of them that the user's own `--array` names.
    fn submissions(&self, given: Option<&str>) -> Result<Vec<Submission>> {
        let given = given.unwrap_or_default();
        let (indices, throttle) = given.split_at(given.find('%').unwrap_or(given.len()));
        if !indices.is_empty() && indices != format!("1-{}", self.shards) {
            self.check_indices(indices)?;
            return Ok(vec![Submission {
                indices: given.to_owned(),
                offset: 0,
            }]);
        }
        let offsets = (0..self.shards).step_by(MAX_INDEX as usize);
        let submission = |offset| Submission {
            indices: format!("1-{}{throttle}", MAX_INDEX.min(self.shards - offset)),
            offset,
        };
        Ok(offsets.map(submission).collect())
    }

    fn check_indices(&self, indices: &str) -> Result<()> {
        let ranges = indices
            .split(',')
            .map(|item| item.split_once(':').map_or(item, |(range, _step)| range));
        let mut ends = ranges.flat_map(|range| range.split('-'));
        if ends.all(|end| {
            end.parse()
                .is_ok_and(|index| (1..=self.shards).contains(&index))
        }) {
            return Ok(());
        }
        let cause = format!("the array {} has tasks that are no shards", quoted(indices));
        refuse(
            cause,
            format!(
                "use indices from 1 to {0}, as in --array=1-{0}%2",
                self.shards
            ),
        )
    }
}

/// Removes an option of `sbatch` in any of its spellings, and returns its last value.
fn take_option(options: &mut Vec<String>, long: &str, short: &str) -> Option<String> {
    let mut value = None;
    let mut given = std::mem::take(options).into_iter();
    while let Some(option) = given.next() {
        let attached = option
            .strip_prefix(long)
            .or_else(|| option.strip_prefix(short));
        match attached {
            Some("") => value = given.next(),
            Some(rest) => value = Some(rest.trim_start_matches(['=', ' ']).to_owned()),
            None => options.push(option),
        }
    }
    value
}

fn path_text(path: &Path) -> Result<&str> {
    // Slurm gives a backslash a meaning of its own in the name of a log.
    path.to_str()
        .filter(|text| !text.contains('\\'))
        .ok_or_else(|| {
            Error::input(
                "Slurm cannot take this path",
                "use one that is UTF-8 and has no backslash",
            )
            .in_file(path.display())
        })
}
