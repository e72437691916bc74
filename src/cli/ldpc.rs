//! `ldpc`: build, check or convert an LDPC code.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::console::Console;
use super::flags::{Flags, flags};
use super::output::{CliResult, Output, print_blocks, print_json};
use crate::deadline::Deadline;
use crate::error::{Error, Result, refuse};
use crate::experiment::{Group, build_outer, read_outer};
use crate::formats::alist;
use crate::outer::{Field, LdpcCode};
use crate::report::Table;

#[derive(Debug, clap::Args)]
#[command(args = flags(&[Group::Matrix]))]
pub(super) struct Args {
    /// A matrix file (alist, .qc, Matrix Market, dense text, .npy or .npz), - for standard input,
    /// or a recipe: ldpc:666,333[,weight=2.6][,field=8][,seed=1]
    code: String,
    /// The field size, for a recipe or a matrix file that names none [default: 2, or the smallest
    /// that holds the entries]
    #[arg(long)]
    q: Option<usize>,
    /// Write the matrix to this file in MacKay's alist format; - prints it instead of the summary
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Flags,
}

pub(super) fn run(args: &Args, console: &Console) -> CliResult {
    let prints_matrix = args.output.as_deref() == Some(Path::new("-"));
    if prints_matrix && args.json {
        return Err(Error::input(
            "--json and --output - both need standard output",
            "write the matrix to a file",
        )
        .into());
    }
    let code = build(args, console)?;
    if let Some(output) = &args.output {
        Output::open(output)?.whole(alist::write(code.matrix()))?;
    }
    if prints_matrix {
        Ok(())
    } else {
        describe(&code, args.json)
    }
}

fn build(args: &Args, console: &Console) -> Result<LdpcCode> {
    let field = Field::new(args.q.unwrap_or(2))?;
    let reader = args.options.matrix_reader().field(args.q.and(Some(field)));
    let recipe = console.noted(read_outer(&args.code, reader)?);
    let outer = console.noted(build_outer(&recipe, field.size(), Deadline::NEVER)?);
    let Some(code) = outer.as_ldpc() else {
        return refuse(
            format!("{outer} is not an LDPC code"),
            "give a matrix file or an ldpc: recipe",
        );
    };
    if args.q.is_some() && code.field() != field {
        return refuse(
            format!(
                "the code is over {}, but --q is {}",
                code.field(),
                field.size()
            ),
            "leave out --q",
        );
    }
    Ok(code.clone())
}

fn describe(code: &LdpcCode, json: bool) -> CliResult {
    let checks = code.matrix().rows().len();
    let entries = code.matrix().rows().iter().map(Vec::len).sum::<usize>() as f64;
    let column_weight = entries / code.length() as f64;
    let row_weight = entries / checks as f64;
    let rate = code.dimension() as f64 / code.length() as f64;
    if json {
        return print_json(json!({
            "length": code.length(),
            "dimension": code.dimension(),
            "checks": checks,
            "dependent_rows": code.dependent_rows(),
            "field": code.field().size(),
            "polynomial": code.field().polynomial(),
            "rate": rate,
            "column_weight": column_weight,
            "row_weight": row_weight,
            "message_positions": code.message_positions(),
        }));
    }
    let positions = if code.message_positions().last() == Some(&(code.dimension() - 1)) {
        &format!("the first {}", code.dimension())
    } else {
        "not all at the start; --json lists them"
    };
    let mut table = Table::new(&["code", &code.to_string()]);
    table.push(&[
        &"field polynomial",
        &format!("{:#x}", code.field().polynomial()),
    ]);
    table.push(&[
        &"checks",
        &format!("{checks}, of which {} dependent", code.dependent_rows()),
    ]);
    table.push(&[&"rate", &format!("{rate:.4}")]);
    table.push(&[
        &"mean weights",
        &format!("{column_weight:.2} a column, {row_weight:.2} a row"),
    ]);
    table.push(&[&"message positions", &positions]);
    print_blocks(&[table])
}
