//! Searches for a (7,8,4) code, and prints it as a C header.

use std::io::Write;

use tvbforge::formats::{Codebook, Export, Format};
use tvbforge::search::{Problem, Search};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let outcome = Search::new(Problem::new(7, 8, 4)?).run()?;
    let book = Codebook::new("seven-eight", outcome.code);
    let header = Export::new(&book).write(Format::C)?;
    for loss in &header.notes {
        writeln!(std::io::stderr(), "note: {loss}")?;
    }
    Ok(std::io::stdout().write_all(&header.value)?)
}
