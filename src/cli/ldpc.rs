//! `ldpc`: build, check or convert an LDPC code.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::Outcome;
use super::args::Matrix;
use super::console::Console;
use super::output::{Output, print_blocks, print_json};
use crate::error::Error;
use crate::formats::alist;
use crate::outer::{Entry, Field};
use crate::report::Table;
use crate::run::Observer;
use crate::run::settings::Settings;
use crate::run::setup::Outer;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A matrix file (alist, .qc, Matrix Market, dense text, .npy or .npz), - for standard input, or a recipe: ldpc:666,333[,weight=2.6][,field=8][,seed=1]
    code: String,
    /// The field size, for a recipe or a matrix file that names none [default: 2, or the smallest that holds the entries]
    #[arg(long)]
    q: Option<usize>,
    /// Write the matrix to this file in MacKay's alist format; - prints it instead of the summary
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    matrix: Matrix,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let prints_matrix = args.output.as_deref() == Some(Path::new("-"));
    if prints_matrix && args.json {
        return Err(Error::input(
            "--json and --output - both need standard output",
            "write the matrix to a file",
        )
        .into());
    }
    let field = Field::new(args.q.unwrap_or(2))?;
    let settings = Settings::of_flags(&args.matrix)?;
    let outer = if Outer::is_file(&args.code) {
        let matrix = settings
            .reader()
            .field(args.q.and(Some(field)))
            .load(Path::new(&args.code))?;
        Outer::of_matrix(
            matrix.tell(|note| console.note(note)),
            &args.code,
            settings.deadline(),
        )?
    } else {
        args.code.parse()?
    };
    let code = outer.build(field.size())?.tell(|note| console.note(note));
    let code = code.as_ldpc().ok_or_else(|| {
        Error::input(
            format!("{code} is not an LDPC code"),
            "give a matrix file or an ldpc: recipe",
        )
    })?;
    if args.q.is_some() && code.field() != field {
        return Err(Error::input(
            format!(
                "the code is over {}, but --q is {}",
                code.field(),
                field.size()
            ),
            "leave out --q",
        )
        .into());
    }
    let matrix = code.matrix();
    if args.output.is_some() {
        Output::open(args.output.as_deref())?.whole(alist::write(matrix))?;
    }
    if prints_matrix {
        return Ok(());
    }
    let mean_weight = |lines: &[Vec<Entry>]| {
        lines.iter().map(Vec::len).sum::<usize>() as f64 / lines.len() as f64
    };
    let (column_weight, row_weight) = (mean_weight(&matrix.columns()), mean_weight(matrix.rows()));
    let rate = code.dimension() as f64 / code.length() as f64;
    if args.json {
        return print_json(&json!({
            "length": code.length(),
            "dimension": code.dimension(),
            "checks": matrix.rows().len(),
            "dependent_rows": code.dependent_rows(),
            "field": code.field().size(),
            "polynomial": code.field().polynomial(),
            "rate": rate,
            "column_weight": column_weight,
            "row_weight": row_weight,
            "message_positions": code.message_positions(),
        }));
    }
    let leading = code.message_positions().last() == Some(&(code.dimension() - 1));
    let mut table = Table::new(["code".to_owned(), code.to_string()]);
    for (name, value) in [
        (
            "field polynomial",
            format!("{:#x}", code.field().polynomial()),
        ),
        (
            "checks",
            format!(
                "{}, of which {} dependent",
                matrix.rows().len(),
                code.dependent_rows()
            ),
        ),
        ("rate", format!("{rate:.4}")),
        (
            "mean weights",
            format!("{column_weight:.2} a column, {row_weight:.2} a row"),
        ),
        (
            "message positions",
            if leading {
                format!("the first {}", code.dimension())
            } else {
                "not all at the start; --json lists them".to_owned()
            },
        ),
    ] {
        table.push([name.to_owned(), value]);
    }
    print_blocks([table])
}
