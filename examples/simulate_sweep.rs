//! Measures two codes on the same channel events, over a sweep of channels.

use std::io::Write;

use tvbforge::experiment::{Experiment, Options, Runner};
use tvbforge::formats::Codebook;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let published = Codebook::load("briffa-7-8-4")?.value;
    let tuned = Codebook::load("found-7-8-4-rate")?.value;
    let mut options = Options::default();
    options.p = Some(vec![0.01, 0.03, 0.1]);
    options.frames = Some(500);

    let experiment = Experiment::simulate(&[published, tuned], &options)?;
    let results = Runner::default().run(experiment)?;

    let sweep = &results.sweeps()[0];
    for point in sweep.points() {
        for (name, counts) in sweep.names().iter().zip(point.counts()) {
            let ser = counts.ser();
            let interval = format!("[{:.4}, {:.4}]", ser.low, ser.high);
            writeln!(
                std::io::stdout(),
                "{}  {name}: SER {:.4} {interval}",
                point.channel(),
                ser.value
            )?;
        }
    }
    Ok(())
}
