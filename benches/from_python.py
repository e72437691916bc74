"""Set a batch of 1,000 frames beside the same batch in Rust. Run it from the project's folder."""

import subprocess
import time

import numpy as np

import tvbforge as tvb

FRAMES = 1000
SYMBOLS = 666
TURNS = 9


def in_rust(p: float) -> float:
    """Give the frames in a second of `examples/decode_batch.rs`."""
    command = ["cargo", "run", "--quiet", "--release", "--example", "decode_batch", str(p)]
    return float(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def in_python(p: float) -> float:
    """Give the frames in a second for the same messages and channel events."""
    code = tvb.Codebook.load("briffa-7-8-4")
    channel = tvb.Channel(p=p)
    messages = (np.arange(SYMBOLS) ** 2 // 3 + np.arange(FRAMES)[:, None]) % 8
    received = channel.transmit(code.encode(messages), seed=1)
    start = time.perf_counter()
    code.posteriors(received, channel, SYMBOLS)
    return FRAMES / (time.perf_counter() - start)


if __name__ == "__main__":
    for p in (0.01, 0.1):
        rust, python = np.median([(in_rust(p), in_python(p)) for _ in range(TURNS)], axis=0)
        print(f"p {p}: {python:.0f} frames/s from Python and {rust:.0f} in Rust, or {python / rust:.0%}")
