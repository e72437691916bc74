//! What comes back of one frame after another.

use crate::channel::{Cluster, Link, Transmission};
use crate::code::{Bits, StrandLayout, Symbol, TvbCode};
use crate::error::Result;
use crate::inner::Frame;

/// Where a frame stands among those of a simulation.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FramePlace {
    /// The seed and the frame's number fix the events.
    pub seed: u64,
    pub number: u64,
    /// That of its first symbol in the code's sequence.
    pub position: u64,
}

/// It keeps its memory from frame to frame.
#[derive(Debug, Clone)]
pub(crate) struct Reception {
    pub link: Link,
    sent: Bits,
    /// The one read of a whole frame, or else a cluster for each strand.
    read: Bits,
    clusters: Vec<Cluster>,
}

impl Reception {
    pub fn new(link: Link) -> Self {
        Self {
            link,
            sent: Bits::new(),
            read: Bits::new(),
            clusters: Vec::new(),
        }
    }

    /// Sends the inner symbols of one frame over the link.
    pub fn transmit(&mut self, code: &TvbCode, block: &[Symbol], place: FramePlace) -> Result<()> {
        let layout = self.link.layout(code, block.len());
        if self.is_one_read(layout) {
            return self.read_whole(code, block, place).map(drop);
        }
        self.clusters.clear();
        for strand in 0..layout.strands() {
            layout.encode(code, block, strand, place.position, &mut self.sent)?;
            let number = place
                .number
                .wrapping_mul(layout.strands() as u64)
                .wrapping_add(strand as u64);
            let readout = &self.link.readout;
            self.clusters.push(readout.transmit(
                code.alphabet(),
                &self.sent,
                place.seed,
                number,
            )?);
        }
        Ok(())
    }

    /// What the decoder gets of the last frame that was [transmitted](Self::transmit).
    pub fn frame<'a>(&'a self, code: &'a TvbCode, symbols: usize) -> Result<Frame<'a>> {
        let layout = self.link.layout(code, symbols);
        let model = self.link.readout.model();
        if self.is_one_read(layout) {
            Frame::new(code, model.mean(), symbols, &self.read)
        } else {
            Frame::of_clusters(code, model, layout, &self.clusters)
        }
    }

    /// One read of a frame as a whole, whatever else the link does.
    pub fn read_whole(
        &mut self,
        code: &TvbCode,
        block: &[Symbol],
        place: FramePlace,
    ) -> Result<&Bits> {
        code.encode_into(block, place.position, &mut self.sent)?;
        let input = Transmission {
            alphabet: code.alphabet(),
            sent: &self.sent,
            seed: place.seed,
            frame: place.number,
        };
        self.link
            .readout
            .model()
            .draw(input, &mut self.read, &mut |_, _| {})?;
        Ok(&self.read)
    }

    fn is_one_read(&self, layout: StrandLayout) -> bool {
        self.link.readout.is_textbook() && layout.is_whole()
    }
}
