import itertools
import json
import multiprocessing
import pickle
import threading

import numpy as np
import pytest

import tvbforge as tvb

CHANNEL = tvb.Channel(pi=0.03, pd=0.04, ps=0.01)


def likelihood(sent, read, channel, letters):
    """The probability of a read, by the plain recursion. An N can be any letter."""
    table = np.zeros((len(sent) + 1, len(read) + 1))
    table[0, 0] = 1
    for i, j in itertools.product(range(len(sent)), range(len(read) + 1)):
        table[i + 1, j] += table[i, j] * channel.pd
        if j < len(read):
            agreement = 1 - channel.ps if sent[i] == read[j] else channel.ps / (letters - 1)
            table[i + 1, j + 1] += (
                table[i, j] * (1 - channel.pi - channel.pd) * (1 if read[j] == 4 else agreement)
            )
            table[i, j + 1] += table[i, j] * channel.pi * (1 if read[j] == 4 else 1 / letters)
    return table[-1, -1]


def by_enumeration(code, reads, priors):
    table = np.zeros(priors.shape)
    places = np.arange(len(priors))
    for message in itertools.product(range(code.q), repeat=len(priors)):
        sent = code.encode(message)
        weights = [likelihood(sent, read, CHANNEL, 4 if code.alphabet == "dna" else 2) for read in reads]
        table[places, message] += np.prod(weights) * priors[places, message].prod()
    return table / table.sum(axis=1, keepdims=True)


def test_posteriors_are_those_of_the_reference(project):
    cases = json.loads((project / "tests/data/reference/posteriors.json").read_text())
    assert len(cases) == 4
    for case in cases:
        code = tvb.Codebook(case["constituents"], sequence=case["sequence"])
        assert "".join(map(str, code.encode(case["message"]))) == case["sent"]
        channel = tvb.Channel(case["pi"], case["pd"], case["ps"])
        found = code.posteriors(case["received"], channel, symbols=len(case["message"]))
        assert np.abs(found - case["posteriors"]).max() < 1e-4


def test_priors_and_unknown_letters_agree_with_enumeration():
    code = tvb.Codebook([["ACG", "TTA", "GCC"], ["AAT", "CGT", "TGC"]], sequence="cyclic")
    priors = np.random.default_rng(1).random((3, 3))
    expected = by_enumeration(code, [[3, 3, 4, 1, 2, 2, 1, 1]], priors)
    assert np.abs(code.posteriors("TTNCGGCC", CHANNEL, priors=priors) - expected).max() < 1e-4
    extrinsic = code.posteriors("TTNCGGCC", CHANNEL, priors=priors, extrinsic=True) * priors
    assert np.abs(extrinsic / extrinsic.sum(axis=1, keepdims=True) - expected).max() < 1e-4


def test_several_reads_are_decoded_together():
    code = tvb.Codebook(list("ACGT"))
    reads = tvb.Cluster([[0, 1, 2, 3], [0, 2, 3], [0, 1, 2, 2, 3]])
    expected = by_enumeration(code, reads, np.ones((4, 4)))
    assert np.abs(code.posteriors(reads, CHANNEL, 4) - expected).max() < 0.01
    assert code.posteriors(list(reads), CHANNEL, 4).shape == (3, 4, 4)
    assert np.allclose(code.posteriors([tvb.Cluster(), reads], CHANNEL, 4)[0], 0.25)


@pytest.mark.parametrize("name", ["briffa-7-8-4", "sparse:4,16,dna"])
def test_a_frame_is_sent_as_the_command_line_sends_it(name, command):
    code = tvb.Codebook.load(name)
    signs = "01" if code.alphabet == "binary" else "ACGT"
    message = np.arange(60) % code.q
    sent = command(f"encode {name}", " ".join(map(str, message))).stdout
    received = command("transmit --pi 0.03 --pd 0.04 --ps 0.01 --seed 5", sent).stdout
    assert "".join(signs[letter] for letter in code.encode(message)) == sent.strip()
    for given in (sent, code.encode(message)):
        assert "".join(signs[letter] for letter in CHANNEL.transmit(given, seed=5)) == received.strip()


def test_any_kind_of_row_is_taken(code):
    received = CHANNEL.transmit(code.encode([3, 1, 4, 1]), seed=2)
    expected = code.posteriors(received, CHANNEL, 4)
    forms = [received.astype(kind) for kind in (bool, np.int8, np.int64, np.uint32, ">i2", float)]
    forms += [received.tolist(), tuple(received), bytes(received), "".join(map(str, received))]
    forms += [np.repeat(received, 3)[::3], received[::-1].copy()[::-1]]
    for form in forms:
        assert np.array_equal(code.posteriors(form, CHANNEL, np.int32(4)), expected)
    priors = np.random.default_rng(2).random((8, 4)).T
    assert np.array_equal(
        code.posteriors(received, CHANNEL, priors=priors),
        code.posteriors(received, CHANNEL, priors=priors.tolist()),
    )


def test_a_batch_is_its_frames_one_by_one(code):
    rng = np.random.default_rng(3)
    messages = rng.integers(8, size=(20, 9)).T
    priors = rng.random((9, 20, 8))
    sent = code.encode(messages, position=7)
    received = CHANNEL.transmit(sent, seed=4)
    found = code.posteriors(received, CHANNEL, priors=priors, position=7)
    assert (sent.dtype, sent.shape, found.shape) == (np.uint8, (9, 140), (9, 20, 8))
    for frame in range(9):
        alone = CHANNEL.transmit(code.encode(messages[frame], position=7), seed=4, frame=frame)
        assert np.array_equal(code.posteriors(alone, CHANNEL, priors=priors[frame], position=7), found[frame])
    assert (found.argmax(axis=2) == messages).mean() > 0.8


def test_other_threads_run_during_a_batch(code):
    received = CHANNEL.transmit(code.encode(np.zeros((1, 666), int)))
    arguments = [(received, None)] * 2000, CHANNEL._core, 666, 0, False
    worker = threading.Thread(target=code._core.posteriors, args=arguments)
    turns = 0
    worker.start()
    while worker.is_alive():
        turns += 1
        worker.join(0.001)
    assert turns > 10


def test_an_outer_code_corrects_what_its_matrix_says():
    outer = tvb.OuterCode("ldpc:120,60")
    messages = np.random.default_rng(5).integers(2, size=(3, 60))
    words = outer.encode(messages)
    assert not (outer.parity_check().astype(int) @ words.T % 2).any()
    words[:, 17] ^= 1
    decision = outer.decode(np.array([[0.95, 0.05], [0.05, 0.95]])[words])
    assert decision.converged.all()
    assert np.array_equal(decision.message, messages)
    assert np.array_equal(decision.extrinsic[:, 17].argmax(axis=1), words[:, 17] ^ 1)


def test_a_system_of_strands_survives_lost_ones():
    system = tvb.System("found-dna-4-16-4", outer="ldpc:100,50", strand=40, passes=2)
    channel = tvb.Channel.load("nanopore")
    messages = np.random.default_rng(6).integers(system.message_alphabet, size=(2, system.message_length))
    frames = system.encode(messages)
    assert frames.shape == (2, 10, 40)
    received = [channel.transmit(frame, seed=seed, reads=2) for seed, frame in enumerate(frames)]
    received[0][0] = tvb.Cluster()
    assert np.array_equal(system.decode(received, channel).message, messages)
    alone = pickle.loads(pickle.dumps(system)).decode(received[0], channel)
    assert alone.converged
    assert np.array_equal(alone.message, messages[0])


def decode(code, channel):
    return code.posteriors(channel.transmit(code.encode([[1, 2], [3, 0]]), seed=1), channel, 2)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_codes_and_channels_go_whole_to_another_process(tmp_path, project):
    (tmp_path / "lab.yaml").write_text((project / "channels/nanopore.yaml").read_text())
    pairs = [
        (tvb.Codebook.load("sparse:4,16,dna"), tvb.Channel.load("lab.yaml")),
        (tvb.Codebook.load("design-711"), CHANNEL),
    ]
    (tmp_path / "lab.yaml").unlink()
    expected = [decode(*pair) for pair in pairs]
    assert pickle.loads(pickle.dumps(pairs)) == pairs
    with multiprocessing.get_context("fork").Pool(1) as pool:
        found = pool.starmap_async(decode, pairs).get(timeout=120)
    assert all(map(np.array_equal, found, expected))


def test_words_go_to_a_file_and_back(code):
    assert (code.words.dtype, code.words.shape) == (np.uint8, (4, 8, 7))
    assert code.words[0, 2].tolist() == [0, 0, 1, 1, 0, 0, 1]
    with pytest.warns(tvb.Note):
        tvb.Codebook(code.words, sequence="cyclic").save("words.npy")
    assert np.array_equal(np.load("words.npy"), code.words)
