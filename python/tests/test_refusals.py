import numpy as np
import pytest

import tvbforge as tvb

CODE = tvb.Codebook.load("briffa-7-8-4")
CHANNEL = tvb.Channel(p=0.01)


@pytest.mark.parametrize(
    ("call", "line"),
    [
        (lambda: tvb.Codebook.load("brifa-7-8-4"), "inspect brifa-7-8-4"),
        (lambda: tvb.Channel(pi=0.7, pd=0.3), "transmit --pi 0.7 --pd 0.3"),
        (lambda: tvb.Channel.load("missing.yaml"), "transmit --channel missing.yaml"),
        (lambda: tvb.search(n=3, q=9), "search --n 3 --q 9"),
        (
            lambda: tvb.simulate(CODE, p=0.1, outer="ldpc:5,9"),
            "simulate briffa-7-8-4 --p 0.1 --outer ldpc:5,9",
        ),
        (
            lambda: tvb.largest(n=7, distance=3, out="/dev/null/x"),
            "largest --n 7 --distance 3 --out /dev/null/x",
        ),
    ],
)
def test_the_message_is_the_command_lines(call, line, command):
    with pytest.raises((ValueError, OSError)) as raised:
        call()
    assert command(line).stderr == f"error: {raised.value}\n"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: CODE.encode([8]), "8"),
        (lambda: CODE.encode([-1]), "holds -1"),
        (lambda: CODE.encode([65536]), "holds 65536"),
        (lambda: CODE.encode([1.5]), "holds 1.5"),
        (lambda: CODE.encode([float("nan")]), "holds nan"),
        (lambda: CODE.encode(3), "shape"),
        (lambda: CODE.encode([[1], [1, 2]]), "differ in length"),
        (lambda: CODE.encode(None), "shape"),
        (lambda: CHANNEL.transmit("01x"), "`x`"),
        (lambda: CHANNEL.transmit([0, 7]), "7 is no dna letter"),
        (lambda: CHANNEL.transmit([0], seed=-1), "seed"),
        (lambda: CHANNEL.transmit([0], reads=0), "reads is 0"),
        (lambda: tvb.Channel.load("nanopore").transmit("01"), "binary"),
        (lambda: tvb.Channel(p=float("nan")), "probability"),
        (lambda: tvb.Channel(p=[0.1]), "one number"),
        (lambda: CODE.posteriors([0, 1], CHANNEL), "symbols"),
        (lambda: CODE.posteriors([0, 1], CHANNEL, 0), "symbols is 0"),
        (lambda: CODE.posteriors([0, 1], CHANNEL, 10**12), "out of range"),
        (lambda: CODE.posteriors([[0]] * 200, CHANNEL, 10**6), "2\\^30"),
        (lambda: CODE.posteriors([0, 256], CHANNEL, 1), "holds 256"),
        (lambda: CODE.posteriors([[0], [2]], CHANNEL, 1), "frame 1: 2 is no binary letter"),
        (lambda: CODE.posteriors("ACAC", CHANNEL, 1), "dna, not binary"),
        (lambda: CODE.posteriors([0], 0.01, 1), "tvbforge.Channel"),
        (lambda: CODE.posteriors([0], tvb.Channel(), 1), "received"),
        (lambda: CODE.posteriors([0], CHANNEL, priors=np.ones((1, 7))), "1 rows of 7"),
        (lambda: CODE.posteriors([0], CHANNEL, priors=np.full((1, 8), np.nan)), "distribution"),
        (lambda: CODE.posteriors([0], CHANNEL, priors=np.ones((2, 1, 8))), "2 tables"),
        (lambda: tvb.Codebook([[0, 1], [0, 1]]), "01"),
        (lambda: tvb.Codebook([[0, 3], [0, 1]]), "alphabet"),
        (lambda: tvb.Codebook.load("briffa-7-8-4", p=0.1), "no effect"),
        (lambda: tvb.OuterCode("ldpc:20,10").encode([0]), "does not fit"),
        (lambda: tvb.OuterCode("ldpc:20,10").decode(np.ones((20, 4))), "do not fit"),
        (lambda: tvb.System(CODE, stream=True), "streams"),
        (lambda: tvb.simulate(CODE, framez=5), "did you mean `frames`"),
        (lambda: tvb.simulate(CODE, p=0.1, frames=-5), "frames"),
        (lambda: tvb.simulate(CODE, p=float("inf")), "p: "),
        (lambda: tvb.simulate(CODE, p=0.1, steps=5), "no effect"),
        (lambda: tvb.simulate(CODE, p=0.1, channel=CHANNEL), "cannot stand beside"),
        (lambda: tvb.search(n=7, q=8, compare=[tvb.Codebook(CODE.words)]), "in no file"),
        (lambda: tvb.compare(), "number of codebooks"),
    ],
)
def test_bad_input_is_a_value_error_with_its_fix(call, cause):
    with pytest.raises(ValueError, match=cause) as raised:
        call()
    assert "fix: " in str(raised.value)
