//! Stream decoding against the decoding of one long frame.

use tvbforge::Probabilities;
use tvbforge::code::{Bits, Symbol};
use tvbforge::inner::{Decoder, DecoderKind, Frame, Stream};

use crate::decoder::{gap, widened};
use crate::support::{symmetric, table_1};

const SYMBOLS: usize = 40;
const FRAMES: usize = 12;

fn received(p: f64) -> Bits {
    let message: Vec<Symbol> = (0..SYMBOLS * FRAMES)
        .map(|i| (i * i / 3 % 8) as Symbol)
        .collect();
    symmetric(p)
        .transmit(&table_1().encode(&message, 0).unwrap(), 1, 0)
        .unwrap()
}

/// The posteriors of a stream that arrives `piece` bits at a time.
fn streamed(p: f64, lookahead: usize, piece: usize, kind: DecoderKind) -> Probabilities {
    let mut stream = Stream::new(&table_1(), symmetric(p), SYMBOLS, lookahead).unwrap();
    let mut decoder = Decoder::new(kind);
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for piece in received(p).chunks(piece).map(Some).chain([None]) {
        match piece {
            Some(bits) => stream.push(bits),
            None => stream.close(),
        }
        while let Some(frame) = stream.frame() {
            let decoded = decoder.decode(&frame).unwrap();
            rows.extend(widened(decoded.posteriors()));
            stream.advance(decoded);
        }
    }
    Probabilities::from_rows(&rows).unwrap()
}

#[test]
fn enough_lookahead_gives_the_posteriors_of_one_long_frame() {
    for (p, lookahead) in [(0.02, 30), (0.1, SYMBOLS * FRAMES)] {
        let code = table_1();
        let received = received(p);
        let frame = Frame::new(&code, symmetric(p), SYMBOLS * FRAMES, &received).unwrap();
        let whole = Decoder::new(DecoderKind::Plain)
            .decode(&frame)
            .unwrap()
            .posteriors()
            .clone();
        assert!(gap(&streamed(p, lookahead, 100, DecoderKind::Fast), &whole) < 1e-4);
        assert!(gap(&streamed(p, 0, 100, DecoderKind::Fast), &whole) > 1e-2);
    }
}

#[test]
fn neither_the_decoder_nor_the_size_of_the_pieces_matters() {
    for (p, lookahead) in [(0.0, 0), (0.01, 0), (0.08, 5), (0.25, 50)] {
        let plain = streamed(p, lookahead, 10_000, DecoderKind::Plain);
        assert_eq!(plain.positions(), SYMBOLS * FRAMES);
        assert!(gap(&streamed(p, lookahead, 1, DecoderKind::Fast), &plain) < 1e-4);
    }
}

#[test]
fn a_skipped_frame_does_not_lose_the_stream() {
    let mut stream = Stream::new(&table_1(), symmetric(0.01), SYMBOLS, 20).unwrap();
    let mut decoder = Decoder::new(DecoderKind::Fast);
    stream.push(&received(0.01));
    stream.skip();
    let after: Vec<Symbol> = decoder
        .decode(&stream.frame().unwrap())
        .unwrap()
        .posteriors()
        .decisions()
        .collect();
    let unbroken: Vec<Symbol> = streamed(0.01, 20, 100, DecoderKind::Fast)
        .decisions()
        .collect();
    assert_eq!(after[3..], unbroken[SYMBOLS + 3..2 * SYMBOLS]);
}
