//! The integration tests, in one program so that they link once.

mod channel;
mod cli;
mod codes;
mod compare;
mod decoder;
mod distance;
mod error_rates;
mod formats;
mod ldpc;
mod matrices;
mod other_tools;
mod outside;
mod pipe;
mod search;
mod stream;
mod support;
