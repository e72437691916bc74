//! The concatenated system: its sender, its receivers, and files as frames.

mod arrival;
mod bytes;
pub(crate) mod calibration;
mod framing;
mod mapping;
mod receiver;
mod sender;
mod sequential_test;
mod stream_receiver;
mod system;

pub use arrival::Arrival;
pub(crate) use bytes::{ByteFrames, Damage, Event, Leftover, Piece, Reassembler, Runs};
pub use framing::{Framing, Streaming};
pub use receiver::{Received, Receiver};
pub use sender::Sender;
pub use stream_receiver::{Delivery, StreamReceiver};
pub(crate) use system::DEFAULT_SYMBOLS;
pub use system::System;
