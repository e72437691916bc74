//! Measuring systems over a list of channels.

use super::Observer;
use super::setup::Setup;
use crate::channel::Channel;
use crate::error::Result;
use crate::parallel::Clock;
use crate::report::{Contender, Subject, Sweep};
use crate::simulate::{Measure, Simulation};

/// A sweep with no points yet. Its verdicts go by FER with an outer code, and otherwise by SER.
pub(crate) fn prepare(
    contenders: &[Contender],
    setup: &Setup,
    measure: Option<Measure>,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Sweep> {
    let system = |contender: &Contender| {
        let built = setup
            .system(&contender.code)
            .map_err(|error| if contenders.len() > 1 { error.about(&contender.name) } else { error });
        Ok(built?.tell(|note| observer.note(note)))
    };
    Ok(Sweep {
        names: contenders.iter().map(|contender| contender.name.clone()).collect(),
        systems: contenders.iter().map(system).collect::<Result<_>>()?,
        measure: measure.unwrap_or(if setup.outer.is_some() { Measure::Fer } else { Measure::Ser }),
        subject: Subject::Others,
        seed,
        points: Vec::new(),
    })
}

/// Measures every sweep at every channel. Each point may use an equal share of the time left.
pub(crate) fn measure(
    sweeps: &mut [Sweep],
    channels: &[Channel],
    simulation: Simulation,
    clock: Clock,
    observer: &dyn Observer,
) -> Result<()> {
    let total = sweeps.len() * channels.len();
    for (stage, sweep) in sweeps.iter_mut().enumerate() {
        observer.begin(&format!("simulate, {}", sweep.stage()));
        for (point, &channel) in channels.iter().enumerate() {
            let share = clock.left().map(|left| left.div_f64((total - stage * channels.len() - point) as f64));
            let comparison = simulation.time(share).compare_observed(&sweep.systems, channel, |comparison, done| {
                let counts = &comparison.counts()[0];
                let status =
                    || format!("{channel}: {} frame errors in {} frames", counts.frame_errors(), counts.frames());
                observer.update((point as f64 + done) / channels.len() as f64, &status);
            })?;
            sweep.points.push((channel, comparison));
        }
    }
    Ok(())
}
