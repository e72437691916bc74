//! Known strands and their reads: clustered, FASTA or FASTQ.

mod load;
mod matching;
mod sample;
mod sequences;

pub(crate) use load::{ReadCensus, load};
