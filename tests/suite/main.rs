//! The integration tests, in one program so that they link once.

mod bit_level;
mod braided;
mod channel;
mod cli;
mod cluster;
mod codes;
mod compare;
mod decoder;
mod distance;
mod dna;
mod dna_files;
mod error_rates;
mod fidelity;
mod formats;
mod largest;
mod ldpc;
mod matrices;
mod other_tools;
mod outside;
mod pipe;
mod recovery;
#[cfg(unix)]
mod resume;
mod search;
mod shards;
mod stream;
mod support;
mod systems;
mod tuning;
mod turbo;
mod watermarks;
