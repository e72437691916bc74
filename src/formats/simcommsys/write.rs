//! A complete simulator file, for SimCommSys 1.2.3.

use std::fmt::{Display, Write};

use crate::channel::Channel;
use crate::code::{Alphabet, Sequence, TvbCode, Watermark};
use crate::codec::{Framing, Streaming, System};
use crate::error::{Error, Result};
use crate::formats::Noted;
use crate::formats::values::joined;
use crate::inner::{DecoderKind, Lookahead};
use crate::outer::{Entry, LdpcCode};

/// The frames after which a simulated stream starts afresh.
const STREAM_FRAMES: usize = 50;

/// What stands in for an automatic look-ahead.
const LOOKAHEAD: usize = 50;

/// Values, each under a comment that says what it is.
struct File(String);

impl File {
    fn put(&mut self, comment: &str, value: impl Display) -> &mut Self {
        let _ = writeln!(self.0, "# {comment}\n{value}");
        self
    }
}

/// The file for `system` with the inner code `code`, whose sequence is random or cyclic.
pub(in crate::formats) fn write(
    name: &str,
    code: &TvbCode,
    system: &System,
    channel: Option<Channel>,
) -> Result<Noted<String>> {
    let unfit = |outer| {
        Error::input(
            format!("a SimCommSys file cannot be written for {outer}"),
            "use an LDPC code, or none",
        )
    };
    let ldpc = system
        .outer()
        .map(|outer| outer.as_ldpc().ok_or_else(|| unfit(outer)))
        .transpose()?;
    let (mut file, letter) = (
        File(String::new()),
        if code.alphabet() == Alphabet::Binary {
            "bool"
        } else {
            "gf4"
        },
    );
    let (lookahead, automatic) = match system.framing() {
        Framing::Known => (None, false),
        Framing::Stream(Streaming {
            lookahead: Lookahead::Fixed(symbols),
            ..
        }) => (Some(symbols), false),
        Framing::Stream(_) => (Some(LOOKAHEAD), true),
    };
    match lookahead {
        None => file.put(
            "A simulator, written by tvbforge",
            format_args!("commsys_simulator<{letter},errors_hamming>"),
        ),
        Some(_) => file
            .put(
                "A stream simulator, written by tvbforge",
                format_args!("commsys_stream_simulator<{letter},errors_hamming,float>"),
            )
            .put("its format", 2)
            .put("streams start afresh", 1)
            .put("after this many frames", STREAM_FRAMES),
    };
    file.put("simulator format", 3)
        .put("source", "uniform<int,vector>")
        .put("its alphabet", system.message_alphabet());
    match (lookahead, system.passes()) {
        (Some(_), _) => file.put(
            "system",
            format_args!("commsys_stream<{letter},vector,float>"),
        ),
        (None, 1) => file.put("system", format_args!("commsys<{letter},vector>")),
        (None, passes) => file
            .put("system", format_args!("commsys_fulliter<{letter},vector>"))
            .put("passes", passes),
    };
    file.put("system format", 1)
        .put("one channel for both ends", 1);
    let parameter = put_channel(&mut file, letter, channel);
    put_modem(&mut file, letter, name, code, lookahead.unwrap_or(0));
    let parts = system
        .outer()
        .map_or(1, |outer| outer.length() / system.symbols());
    file.put(
        "mapper",
        if parts == 1 {
            "map_straight<vector,double>"
        } else {
            "map_aggregating<vector,double,double>"
        },
    );
    match ldpc {
        Some(outer) => put_ldpc(&mut file, outer, parts, system.iterations()),
        None => {
            file.put("codec", "uncoded<double>")
                .put("codec format", 1)
                .put("alphabet", code.q());
            file.put("block length", system.symbols());
        }
    }
    if lookahead.is_some() {
        file.put("stream format", 1).put("passes", system.passes());
    }
    let restarts =
        *code.sequence() == Sequence::Cyclic && !system.symbols().is_multiple_of(code.order());
    let notes = [
        automatic.then_some("SimCommSys has no automatic look-ahead, so the file has a fixed one; --lookahead sets it"),
        (system.decoder() == DecoderKind::BitLevel).then_some("the file selects the symbol-level decoder"),
        restarts.then_some("SimCommSys restarts a cyclic sequence in each frame, where tvbforge runs on"),
        channel
            .filter(|channel| channel.pi() != channel.pd())
            .map(|_| "SimCommSys 1.2.3 aborts on many channels whose Pi and Pd differ"),
    ];
    let value = format!(
        "# Run it with: quicksimulation -i FILE -r {parameter}\n{}",
        file.0
    );
    Ok(Noted {
        value,
        notes: notes.into_iter().flatten().map(str::to_owned).collect(),
    })
}

/// Returns the channel parameter to run the file with. It sets Pi and Pd where they are equal,
/// and otherwise the larger of them.
fn put_channel(file: &mut File, letter: &str, channel: Option<Channel>) -> String {
    let (pi, pd, ps) = channel.map_or((0.0, 0.0, 0.0), |channel| {
        (channel.pi(), channel.pd(), channel.ps())
    });
    let fixed = |own: f64, other: f64| if own < other { own } else { 0.0 };
    file.put("channel", format_args!("qids<{letter},float>"))
        .put("channel format", 5);
    file.put(
        "whether the parameter sets Ps, Pd, Pi",
        format_args!("0 {} {}", u8::from(pd >= pi), u8::from(pi >= pd)),
    );
    file.put(
        "no caps on insertions or drift, in receiver or channel",
        "0 0 0 0",
    );
    file.put(
        "Ps, Pd, Pi where it does not",
        format_args!("{ps} {} {}", fixed(pd, pi), fixed(pi, pd)),
    );
    file.put("lattice corridor receiver", 2);
    channel.map_or("P".to_owned(), |_| pi.max(pd).to_string())
}

fn put_modem(file: &mut File, letter: &str, name: &str, code: &TvbCode, lookahead: usize) {
    file.put("modem", format_args!("tvb<{letter},double,float>"))
        .put("modem format", 12);
    file.put("inner and outer threshold", "0 0")
        .put("states kept (0: all)", 0)
        .put("Pr", "1e-10");
    file.put("lazy", 0)
        .put("gamma is stored whole up to this many MiB", "2 2048");
    file.put("look-ahead", lookahead).put("q", code.q());
    file.put(
        "sequence (2: cyclic, 3: random)",
        if *code.sequence() == Sequence::Random {
            3
        } else {
            2
        },
    );
    // The name is one value, which must not start a comment.
    file.put(
        "name",
        name.replace(|c: char| c.is_whitespace() || c == '#', "_"),
    )
    .put("constituents", code.order());
    for (index, constituent) in code.constituents().iter().enumerate() {
        let digits = |letter: u8| format!("{letter:0bits$b}", bits = code.alphabet().bits());
        let rows = constituent
            .words()
            .iter()
            .map(|word| joined(word.letters().map(digits), " "));
        file.put(&format!("n of constituent {index}"), code.n())
            .put("its words", joined(rows, "\n"));
    }
    file.put(
        "random watermark",
        u8::from(*code.watermark() != Watermark::None),
    );
}

/// `parts` outer symbols make one inner symbol.
fn put_ldpc(file: &mut File, outer: &LdpcCode, parts: usize, iterations: usize) {
    let (mut columns, rows, field) = (
        outer.matrix().columns(),
        outer.matrix().rows(),
        outer.field(),
    );
    // SimCommSys puts the first of them in the lowest bits.
    columns.chunks_mut(parts).for_each(<[_]>::reverse);
    let vector = |items: Vec<String>| format!("{} {}", items.len(), items.join(" "));
    let weights =
        |lines: &[Vec<Entry>]| vector(lines.iter().map(|line| line.len().to_string()).collect());
    let heaviest = |lines: &[Vec<Entry>]| lines.iter().map(Vec::len).max().unwrap_or(0);
    let lists = |show: &dyn Fn(&Entry) -> String| {
        joined(
            columns
                .iter()
                .map(|column| vector(column.iter().map(show).collect())),
            "\n",
        )
    };
    file.put("codec", format_args!("ldpc<gf{},double>", field.size()))
        .put("codec format", 5);
    file.put("sum-product through the transform", "gdl")
        .put("iterations", iterations);
    file.put("replace zeros by", "zero 1e-100")
        .put("reduce the generator", 0);
    file.put(
        "length and checks",
        format_args!("{} {}", columns.len(), rows.len()),
    );
    file.put(
        "largest column and row weight",
        format_args!("{} {}", heaviest(&columns), heaviest(rows)),
    );
    file.put("the entries are", "provided")
        .put("column weights", weights(&columns))
        .put("row weights", weights(rows));
    file.put(
        "rows of each column",
        lists(&|entry| (entry.index + 1).to_string()),
    );
    file.put(
        "entries of each column",
        lists(&|entry| format!("{:0bits$b}", entry.value, bits = field.bits())),
    );
}
