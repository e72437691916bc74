//! A complete simulator file, for SimCommSys 1.2.3. Each value stands under a comment that says what it is.

use crate::code::{Alphabet, Sequence, Watermark};
use crate::codec::{DEFAULT_SYMBOLS, Framing, System};
use crate::error::{Result, refuse};
use crate::formats::codebook::{Codebook, Outgoing};
use crate::formats::values::joined;
use crate::inner::{DecoderKind, Lookahead};
use crate::key::Key;
use crate::outer::{Entry, LdpcCode};

/// The frames after which a simulated stream starts afresh.
const STREAM_FRAMES: usize = 50;

/// What stands in for an automatic look-ahead.
const LOOKAHEAD: usize = 50;

/// The file for a system whose inner code has a random or cyclic sequence.
pub(super) fn write(outgoing: &mut Outgoing) -> Result<Vec<u8>> {
    let Outgoing {
        book,
        code,
        channel,
        ..
    } = *outgoing;
    let notes = &mut outgoing.notes;
    let system = match outgoing.system {
        Some(system) => system,
        None => &System::new(code.clone(), DEFAULT_SYMBOLS)?,
    };
    if system.strand().is_some() {
        notes.push("SimCommSys has no strands, so the file sends each frame whole".to_owned());
    }
    let mut lookahead = None;
    if let Framing::Stream(streaming) = system.framing() {
        if let Lookahead::Fixed(symbols) = streaming.lookahead {
            lookahead = Some(symbols);
        } else {
            lookahead = Some(LOOKAHEAD);
            notes.push(format!(
                "SimCommSys has no automatic look-ahead, so the file has a fixed one; {} sets it",
                Key("lookahead")
            ));
        }
    }
    if system.decoder() == DecoderKind::BitLevel {
        notes.push("the file selects the symbol-level decoder".to_owned());
    }
    if *code.sequence() == Sequence::Cyclic && !system.symbols().is_multiple_of(code.order()) {
        notes.push(
            "SimCommSys restarts a cyclic sequence in each frame, where tvbforge runs on"
                .to_owned(),
        );
    }
    let (pi, pd, ps) = channel.map_or((0.0, 0.0, 0.0), |channel| {
        (channel.pi(), channel.pd(), channel.ps())
    });
    if pi != pd {
        notes.push("SimCommSys 1.2.3 aborts on many channels whose Pi and Pd differ".to_owned());
    }

    let letter = if code.alphabet() == Alphabet::Binary {
        "bool"
    } else {
        "gf4"
    };
    // The parameter sets Pi and Pd where they are equal, and otherwise the larger of them.
    let parameter = channel.map_or("P".to_owned(), |_| pi.max(pd).to_string());
    let mut text = format!("# Run it with: quicksimulation -i FILE -r {parameter}\n");
    text += &simulator(letter, system, lookahead.is_some());
    text += &qids_channel(letter, pi, pd, ps);
    text += &modem(letter, book, lookahead.unwrap_or(0));
    text += &codec(system, code.q())?;
    if lookahead.is_some() {
        text += &format!("# stream format\n1\n# passes\n{}\n", system.passes());
    }
    Ok(text.into())
}

fn simulator(letter: &str, system: &System, is_stream: bool) -> String {
    let simulator = if is_stream {
        format!(
            "# A stream simulator, written by tvbforge\ncommsys_stream_simulator<{letter},errors_hamming,float>\n\
             # its format\n2\n\
             # streams start afresh\n1\n\
             # after this many frames\n{STREAM_FRAMES}"
        )
    } else {
        format!("# A simulator, written by tvbforge\ncommsys_simulator<{letter},errors_hamming>")
    };
    let class = match system.passes() {
        _ if is_stream => format!("commsys_stream<{letter},vector,float>"),
        1 => format!("commsys<{letter},vector>"),
        passes => format!("commsys_fulliter<{letter},vector>\n# passes\n{passes}"),
    };
    format!(
        "{simulator}\n\
         # simulator format\n3\n\
         # source\nuniform<int,vector>\n\
         # its alphabet\n{}\n\
         # system\n{class}\n\
         # system format\n1\n\
         # one channel for both ends\n1\n",
        system.message_alphabet()
    )
}

fn qids_channel(letter: &str, pi: f64, pd: f64, ps: f64) -> String {
    format!(
        "# channel\nqids<{letter},float>\n\
         # channel format\n5\n\
         # whether the parameter sets Ps, Pd, Pi\n0 {} {}\n\
         # no caps on insertions or drift, in receiver or channel\n0 0 0 0\n\
         # Ps, Pd, Pi where it does not\n{ps} {} {}\n\
         # lattice corridor receiver\n2\n",
        u8::from(pd >= pi),
        u8::from(pi >= pd),
        if pd < pi { pd } else { 0.0 },
        if pi < pd { pi } else { 0.0 }
    )
}

fn modem(letter: &str, book: &Codebook, lookahead: usize) -> String {
    let code = book.code();
    let sequence = if *code.sequence() == Sequence::Random {
        3
    } else {
        2
    };
    // The name is one value, which must not start a comment.
    let name = book
        .name()
        .replace(|c: char| c.is_whitespace() || c == '#', "_");
    let mut text = format!(
        "# modem\ntvb<{letter},double,float>\n\
         # modem format\n12\n\
         # inner and outer threshold\n0 0\n\
         # states kept (0: all)\n0\n\
         # Pr\n1e-10\n\
         # lazy\n0\n\
         # gamma is stored whole up to this many MiB\n2 2048\n\
         # look-ahead\n{lookahead}\n\
         # q\n{}\n\
         # sequence (2: cyclic, 3: random)\n{sequence}\n\
         # name\n{name}\n\
         # constituents\n{}\n",
        code.q(),
        code.order()
    );
    let bits = code.alphabet().bits();
    for (index, constituent) in code.constituents().iter().enumerate() {
        text += &format!("# n of constituent {index}\n{}\n# its words\n", code.n());
        for word in constituent.words() {
            text += &joined(
                word.letters().map(|letter| format!("{letter:0bits$b}")),
                " ",
            );
            text += "\n";
        }
    }
    let watermark = u8::from(*code.watermark() != Watermark::None);
    format!("{text}# random watermark\n{watermark}\n")
}

/// The mapper and the outer code, for an inner code of `q` words.
fn codec(system: &System, q: usize) -> Result<String> {
    let Some(outer) = system.outer() else {
        return Ok(format!(
            "# mapper\nmap_straight<vector,double>\n\
             # codec\nuncoded<double>\n\
             # codec format\n1\n\
             # alphabet\n{q}\n\
             # block length\n{}\n",
            system.symbols()
        ));
    };
    let Some(matrix) = outer.as_ldpc().map(LdpcCode::matrix) else {
        return refuse(
            format!("a SimCommSys file cannot be written for {outer}"),
            "use an LDPC code, or none",
        );
    };
    if outer.length() < system.symbols() {
        return refuse(
            format!("a SimCommSys file cannot spread the symbols of {outer} over words of q = {q}"),
            "use an outer code over GF(q) or a smaller field",
        );
    }
    // This many outer symbols make one inner symbol. SimCommSys puts the first of them in the lowest bits.
    let parts = outer.length() / system.symbols();
    let mapper = if parts == 1 {
        "map_straight<vector,double>"
    } else {
        "map_aggregating<vector,double,double>"
    };
    let mut columns = matrix.columns();
    for symbol in columns.chunks_mut(parts) {
        symbol.reverse();
    }
    let rows = matrix.rows();
    let bits = matrix.field().bits();
    let weights = |lines: &[Vec<Entry>]| joined(lines.iter().map(Vec::len), " ");
    let heaviest = |lines: &[Vec<Entry>]| lines.iter().map(Vec::len).max().unwrap_or(0);
    let lists = |show: &dyn Fn(&Entry) -> String| {
        let list = |column: &Vec<Entry>| {
            format!("{} {}", column.len(), joined(column.iter().map(show), " "))
        };
        joined(columns.iter().map(list), "\n")
    };
    Ok(format!(
        "# mapper\n{mapper}\n\
         # codec\nldpc<gf{},double>\n\
         # codec format\n5\n\
         # sum-product through the transform\ngdl\n\
         # iterations\n{}\n\
         # replace zeros by\nzero 1e-100\n\
         # reduce the generator\n0\n\
         # length and checks\n{length} {checks}\n\
         # largest column and row weight\n{} {}\n\
         # the entries are\nprovided\n\
         # column weights\n{length} {}\n\
         # row weights\n{checks} {}\n\
         # rows of each column\n{}\n\
         # entries of each column\n{}\n",
        1 << bits,
        system.iterations(),
        heaviest(&columns),
        heaviest(rows),
        weights(&columns),
        weights(rows),
        lists(&|entry| (entry.index + 1).to_string()),
        lists(&|entry| format!("{:0bits$b}", entry.value)),
        length = columns.len(),
        checks = rows.len()
    ))
}
