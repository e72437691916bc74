//! A design: rounds of tuning and racing, then the winner's measurement beside its rivals.

use std::sync::Mutex;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::brief::brief;
use super::examination::Examination;
use super::validation::{Measured, distinctly_named};
use crate::catalogue;
use crate::error::{Concerning, Result};
use crate::experiment::artifacts;
use crate::experiment::checkpoint::{Checkpoint, states, to_json};
use crate::experiment::job::{Job, Part};
use crate::experiment::results::{Design, Evaluation, Findings, Standing};
use crate::experiment::run::Run;
use crate::experiment::task::Task;
use crate::formats::values::RecipeText;
use crate::formats::{Codebook, OriginKind, Preset};
use crate::key::Key;
use crate::measure::Counts;
use crate::parallel::{Clock, lock};
use crate::search::{DesignState, Designer, Entrant};

/// The names that time is charged to.
const ROUNDS: &str = "design, rounds";
const ENDING: &str = "design, ending";

/// The shares of the time for the rounds, and for merging or settling the rate after them.
const ROUNDS_SHARE: f64 = 0.7;
const ENDING_SHARE: f64 = 0.1;

const USUAL_ROUNDS: u32 = 4;

pub(super) struct DesignTask {
    job: Job,
    designer: Designer,
    state: DesignProgress,
}

#[derive(Default, Serialize, Deserialize)]
struct DesignProgress {
    design: Mutex<DesignState>,
    measured: Measured,
}

impl DesignTask {
    pub fn new(job: &Job) -> Result<Self> {
        let options = &job.options;
        let designer = Designer::new(
            brief(job)?,
            catalogue::tuned()?,
            options.seed(),
            job.shard(),
        );
        Ok(Self {
            job: job.clone(),
            designer: designer.concerning(&["rate", "length"])?,
            state: DesignProgress::default(),
        })
    }

    fn codebook(&self, entrant: &Entrant, note: Option<&str>) -> Result<Codebook> {
        let brief = &self.designer.brief;
        let preset = Preset {
            outer: Some(RecipeText(entrant.recipe(brief)?.to_string())),
            passes: Some(brief.passes),
            strand: brief.link.strand,
            ..Preset::default()
        };
        let note = format!(
            "Designed for {}. {}",
            brief.link.readout,
            note.unwrap_or_default()
        );
        let origin = self
            .job
            .origin(OriginKind::Search, Some(note.trim().to_owned()));
        Ok(
            Codebook::new(&self.job.options.design_name(), entrant.code()?)
                .with_origin(Some(origin))
                .with_preset(Some(preset)),
        )
    }

    fn do_rounds(&self, run: &Run) -> Result<()> {
        let state = &self.state.design;
        let usual = if run.time.is_some() {
            u32::MAX
        } else {
            USUAL_ROUNDS
        };
        let most = self.job.options.rounds.unwrap_or(usual);
        let clock = Clock::resume(share(run.time, ROUNDS_SHARE), run.spent(ROUNDS));
        run.begin("design");
        loop {
            let round = lock(state).round;
            let done = Designer::share_done(round, most);
            run.update(done.max(clock.fraction()), &|| {
                format!("round {}", round + 1)
            });
            if round >= most || !self.designer.advance(state, clock)? {
                return Ok(());
            }
            let leader = self.designer.best(&lock(state));
            run.improved(format!(
                "{} under {}",
                leader.code()?,
                leader.recipe(&self.designer.brief)?
            ));
        }
    }

    /// `winner` beside the published systems of about its rate. A shard leaves that to the merge.
    fn measure(
        &self,
        winner: Codebook,
        rate: f64,
        run: &Run,
    ) -> Result<(Evaluation, Option<Counts>)> {
        let brief = &self.designer.brief;
        let mut books = vec![winner];
        if matches!(self.job.part, Part::Shard(_)) {
            return Ok((
                Evaluation {
                    books,
                    ..Evaluation::default()
                },
                None,
            ));
        }
        books.extend(catalogue::systems::of_rate(brief.alphabet, rate)?);
        let examination = Examination {
            job: &self.job,
            brief,
            state: &self.state.measured,
            run,
            time: run
                .time
                .map(|time| time.saturating_sub(run.spent(ROUNDS) + run.spent(ENDING))),
        };
        examination.of(distinctly_named(books))
    }
}

impl Task for DesignTask {
    fn run(&self, run: &Run) -> Result<Findings> {
        let brief = &self.designer.brief;
        let state = &self.state.design;
        let ending = || Clock::resume(share(run.time, ENDING_SHARE), run.spent(ENDING));
        if self.job.part == Part::Merged {
            run.begin("design, racing the shards");
            run.timed(ENDING, || {
                self.designer
                    .rerank(state, Clock::start(share(run.time, ENDING_SHARE / 2.0)))
            })?;
        } else {
            run.timed(ROUNDS, || self.do_rounds(run))?;
        }
        let (winner, note) = if let Part::Shard(shard) = self.job.part {
            (
                self.designer.best(&lock(state)),
                Some(format!("The best of shard {shard} alone.")),
            )
        } else {
            (
                run.timed(ENDING, || self.designer.conclude(state, ending()))?,
                None,
            )
        };
        let book = self.codebook(&winner, note.as_deref())?;
        run.write(|folder| {
            folder.save_best(&book)?;
            artifacts::save_exports(&folder.path, &book)
        })?;
        let known = lock(state).clone();
        if known.round == 0 {
            run.note(&format!(
                "warning: no race was run, so this system is a guess; raise {} or {}",
                Key("time"),
                Key("rounds")
            ));
        }
        let mut standings = Vec::new();
        for leader in &known.leaders {
            standings.push(Standing {
                code: leader.code()?,
                outer: leader.recipe(brief)?,
                code_rate: leader.code_rate(brief)?,
                frames: leader.counts.frames,
                errors: leader.counts.errors,
            });
        }
        let outer = winner.recipe(brief)?;
        let code_rate = winner.code_rate(brief)?;
        let (evaluation, counts) = self.measure(book, code_rate, run)?;
        Ok(Findings::Design(Box::new(Design {
            brief: brief.clone(),
            outer,
            code_rate,
            length: winner.length(brief)?,
            evaluation,
            counts,
            raced_at: brief.link.readout.scaled(known.noise())?,
            standings,
        })))
    }

    fn save(&self) -> Result<String> {
        to_json(&self.state)
    }

    fn restore(&mut self, saved: &Checkpoint) -> Result<()> {
        saved.state().map(|state| self.state = state)
    }

    fn merge(&mut self, shards: &[Option<Checkpoint>]) -> Result<()> {
        let shards = states::<DesignProgress>(shards)?;
        let states: Vec<DesignState> = shards
            .iter()
            .flatten()
            .map(|shard| lock(&shard.design).clone())
            .collect();
        self.state.design = DesignState::merged(&states).into();
        Ok(())
    }

    fn meaning(&self) -> Result<String> {
        Ok(format!(
            "{} {:?}",
            self.job.options.design_name(),
            self.designer.brief
        ))
    }

    fn best_so_far(&self) -> Option<Codebook> {
        let best = self.designer.best(&lock(&self.state.design));
        self.codebook(
            &best,
            Some("The best so far of a design that has not finished."),
        )
        .ok()
    }
}

fn share(time: Option<Duration>, share: f64) -> Option<Duration> {
    time.map(|time| time.mul_f64(share))
}
