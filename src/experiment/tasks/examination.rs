//! The measurement of a design's winner and its rivals, on events that the design has not seen.

use std::time::Duration;

use super::bearings::{LIMIT, is_only_a_try};
use super::validation::{Measured, measure_sweeps, prepare, subject_of};
use crate::channel::Readout;
use crate::error::Result;
use crate::experiment::job::Job;
use crate::experiment::options::Options;
use crate::experiment::results::Evaluation;
use crate::experiment::rounds::Schedule;
use crate::experiment::run::Run;
use crate::experiment::sweep::Sweep;
use crate::experiment::systems::SystemBuilder;
use crate::formats::Codebook;
use crate::inner::DecoderKind;
use crate::measure::{ChannelAxis, Counts, Measure, Simulation, Survey, WaterfallSearch};
use crate::search::Brief;

/// The names that time is charged to.
const TOGETHER: &str = "together";
const CURVE: &str = "curve";
const WINNER: &str = "winner";

/// The shares of the time left: for all systems at the channel, for their curves, and in a curve for finding it.
const TOGETHER_SHARE: f64 = 0.08;
const CURVES_SHARE: f64 = 0.8;
const FINDING_SHARE: f64 = 0.35;

/// The most frames and errors of all systems at the channel, and at each point of a curve.
const TOGETHER_FRAMES: u64 = 100;
const CURVE_FRAMES: u64 = 600;
const ERRORS: u64 = 30;

/// A point that had time for fewer frames would only clutter the plot.
const FEWEST_FRAMES: u64 = 10;

/// The frames of the winner at the channel, if nothing else ends them.
const WINNER_FRAMES: u64 = 10_000;

pub(super) struct Examination<'a> {
    pub job: &'a Job,
    pub brief: &'a Brief,
    pub state: &'a Measured,
    pub run: &'a Run<'a>,
    pub time: Option<Duration>,
}

impl Examination<'_> {
    /// All of `books` at the channel, each on its own waterfall, and then the first, which is the
    /// winner, at the channel for longer. Those last counts are returned too.
    pub fn of(&self, books: Vec<Codebook>) -> Result<(Evaluation, Option<Counts>)> {
        let channel = &self.brief.link.readout;
        let given = std::slice::from_ref(channel);
        let mut sweeps = Vec::new();
        if books.len() > 1 {
            let simulation = self.brief_simulation(TOGETHER_FRAMES);
            sweeps.push(self.sweep(
                TOGETHER,
                &books,
                given,
                simulation,
                self.share(&[], TOGETHER_SHARE),
            )?);
        }

        let winner = self.unmeasured(&books[..1])?;
        let around = [channel.scaled(0.5)?, channel.clone()];
        let own = (&winner.systems[0], Measure::Fer);
        let limit = self.state.bearings.limits(
            self.job,
            own,
            &around,
            self.share(&[TOGETHER], 1.0),
            self.run,
        )?;

        let mut curves = Vec::new();
        if !is_only_a_try(self.job) {
            let mut time = self.share(&[TOGETHER, LIMIT], CURVES_SHARE);
            for (index, book) in books.iter().enumerate() {
                let work = format!("{CURVE} {index}");
                let share = time.map(|time| time / (books.len() - index) as u32);
                curves.push(self.curve(&work, book, share)?);
                time = time.map(|time| time.saturating_sub(self.run.spent(&format!("{work},"))));
            }
        }

        let options = &self.job.options;
        let errors = options
            .errors
            .or(options.frames.is_none().then_some(Simulation::USUAL_ERRORS));
        let simulation = options
            .simulation()
            .errors(errors)
            .or_frames_within(WINNER_FRAMES, self.time);
        let longer = self.sweep(
            WINNER,
            &books[..1],
            given,
            simulation,
            self.share(&[TOGETHER, LIMIT, CURVE], 1.0),
        )?;
        let counts = longer.points.first().map(|point| point.counts()[0].clone());
        sweeps.push(longer);
        sweeps.append(&mut curves);
        let evaluation = Evaluation {
            books,
            sweeps,
            limit,
            focus: Some(channel.clone()),
            ..Evaluation::default()
        };
        Ok((evaluation, counts))
    }

    /// A share of the time that the work named in `done` has left.
    fn share(&self, done: &[&str], share: f64) -> Option<Duration> {
        let spent = done.iter().map(|work| self.run.spent(work)).sum();
        self.time
            .map(|time| time.saturating_sub(spent).mul_f64(share))
    }

    fn brief_simulation(&self, frames: u64) -> Simulation {
        let options = &self.job.options;
        let frames = options.frames.map_or(frames, |given| given.min(frames));
        // Ten streams give an interval.
        Simulation::new(options.seed())
            .errors(ERRORS)
            .frames(frames)
            .stream_frames(frames / 10)
    }

    /// One system on its waterfall.
    fn curve(&self, work: &str, book: &Codebook, time: Option<Duration>) -> Result<Sweep> {
        let books = std::slice::from_ref(book);
        let sweep = self.unmeasured(books)?;
        let simulation = self.brief_simulation(CURVE_FRAMES);
        let search = WaterfallSearch {
            axis: &ChannelAxis::scaling(&self.brief.link.readout),
            measure: Measure::Fer,
            survey: Survey::Quick,
            simulation: simulation.deadline(self.run.deadline),
            time: time.map(|time| time.mul_f64(FINDING_SHARE)),
        };
        let finding = format!("{work}, finding");
        let subject = subject_of(books, std::slice::from_ref(&sweep))?;
        let mut channels = self.state.bearings.waterfall(
            &search,
            &sweep.systems,
            [&finding, &subject],
            self.run,
        )?;
        // Noisy points end early, and so leave their time to those that need it.
        channels.reverse();
        let time = time.map(|time| time.saturating_sub(self.run.spent(&finding)));
        let mut sweep = self.sweep(
            &format!("{work}, measuring"),
            books,
            &channels,
            simulation,
            time,
        )?;
        sweep
            .points
            .retain(|point| point.counts()[0].frames() >= FEWEST_FRAMES);
        Ok(sweep)
    }

    /// Every system is decoded as the design was.
    fn unmeasured(&self, books: &[Codebook]) -> Result<Sweep> {
        let decoding = Options {
            passes: Some(self.brief.passes),
            decoder: Some(DecoderKind::Fast),
            stream: Some(self.brief.stream),
            strand: self.brief.link.strand,
            ..Options::default()
        };
        let sweep = prepare(&SystemBuilder::new(decoding, None), books, self.job)?;
        Ok(sweep.tell(|note| self.run.note(note)))
    }

    fn sweep(
        &self,
        name: &str,
        books: &[Codebook],
        channels: &[Readout],
        simulation: Simulation,
        time: Option<Duration>,
    ) -> Result<Sweep> {
        let mut sweeps = [self.unmeasured(books)?];
        let schedule = Schedule {
            name,
            subject: subject_of(books, &sweeps)?,
            simulation,
            time,
            progress: 0.0..1.0,
            frozen: false,
        };
        measure_sweeps(
            &self.state.rounds,
            &schedule,
            &mut sweeps,
            channels,
            self.run,
        )?;
        let [sweep] = sweeps;
        Ok(sweep)
    }
}
