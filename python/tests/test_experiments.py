import html
import os
import pickle
import signal

import numpy as np
import pandas as pd
import pytest

import tvbforge as tvb

pytestmark = pytest.mark.filterwarnings("ignore::tvbforge.Note")


@pytest.mark.parametrize(
    ("call", "line"),
    [
        (
            lambda: tvb.simulate("briffa-7-8-4", p=np.array([0.01, 0.1]), frames=np.int64(50), seed=3),
            "simulate briffa-7-8-4 --p 0.01,0.1 --frames 50 --seed 3",
        ),
        (
            lambda: tvb.compare(
                tvb.Codebook.load("briffa-7-8-4"), "sparse:7,8", channel=tvb.Channel(pd=0.1), frames=20
            ),
            "compare briffa-7-8-4 sparse:7,8 --pd 0.1 --frames 20",
        ),
        (
            lambda: tvb.search(n=6, q=8, order=2, frames=20, seed=1, stream=False, out="python"),
            "search --n 6 --q 8 --order 2 --frames 20 --seed 1 --stream=false",
        ),
        (
            lambda: tvb.design(p=0.02, rate=0.5, length=60, rounds=0, frames=20, out="python"),
            "design --p 0.02 --rate 0.5 --length 60 --rounds 0 --frames 20",
        ),
        (lambda: tvb.limit(ps=0.1, blocks=3, length=100), "limit --ps 0.1 --blocks 3 --length 100"),
        (
            lambda: tvb.threshold(["briffa-7-8-4"], ser=0.05, symbols=30, frames=100),
            "threshold briffa-7-8-4 --ser 0.05 --symbols 30 --frames 100",
        ),
    ],
)
def test_the_numbers_are_the_command_lines(call, line, printed):
    result = call()
    expected = printed(line)
    assert result.points == expected.get("points", expected.get("thresholds"))
    assert result.summary == expected["summary"]
    assert len(pd.DataFrame(result.points)) == len(result.points) > 0
    assert html.escape('class="verdict"') in result._repr_html_()


def test_a_found_code_is_that_of_its_file_and_goes_into_the_next_run():
    found = tvb.largest(n=7, distance=3, out="big")
    assert (found.size, found["proven"], len(pd.DataFrame(found.points))) == (12, True, 12)
    assert found.code == tvb.Codebook.load(found.folder / "best.yaml")
    assert pickle.loads(pickle.dumps(found)).code == found.code
    assert (
        tvb.search(n=7, q=10, start=[found.code], steps=1, method="anneal", validate=False).min_distance == 3
    )


def test_keys_replace_those_of_a_file(tmp_path):
    (tmp_path / "search.yaml").write_text("n: 5\nq: 4\nname: <b>\nframes: 2\n")
    result = tvb.search(tmp_path / "search.yaml", q=2)
    assert (result.code.q, result.code.name) == (2, "<b>")
    assert "<b>" not in result._repr_html_() + result.page


def test_a_fitted_channel_goes_into_an_experiment(tmp_path):
    strands = np.random.default_rng(1).integers(4, size=(200, 100))
    clusters = tvb.Channel(pd=0.05).transmit(strands, seed=1, reads=2)

    def spelt(rows):
        return "".join("".join("ACGT"[letter] for letter in row) + "\n" for row in rows)

    (tmp_path / "strands.txt").write_text(spelt(strands))
    (tmp_path / "reads.txt").write_text("".join("=\n" + spelt(cluster) for cluster in clusters))
    fitted = tvb.fit("strands.txt", "reads.txt", output="lab.yaml", context=0)
    # Four standard errors of 32,000 letters.
    assert abs(fitted.pd - 0.05) < 0.005
    point = tvb.simulate("sparse:4,16,dna", channel=fitted.channel, frames=2).points[0]
    assert point["pd"] == pytest.approx(fitted.pd, rel=1e-3)
    with pytest.raises(ValueError, match="both an input and the output"):
        tvb.fit("strands.txt", "reads.txt", output="reads.txt", context=0)


def test_ctrl_c_saves_and_the_same_call_resumes():
    # A process that was started in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)

    def press(stage, fraction, detail):
        if "frames" in detail:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt, match="saved in run"):
        tvb.simulate("briffa-7-8-4", p=0.05, frames=10**6, out="run", progress=press)
    with pytest.warns(tvb.Note, match="resuming"):
        frames = tvb.simulate("briffa-7-8-4", p=0.05, frames=1, out="run").points[0]["frames"]
    assert frames > 1


def test_progress_shows(capsys):
    tvb.simulate("briffa-7-8-4", p=0.05, time="1s", progress=True)
    assert "simulate, framed: " in capsys.readouterr().err


def test_a_script_for_a_cluster_runs_the_installed_command(command, tmp_path):
    assert command("slurm --shards 2 -- largest --n 7 --distance 3 --out run").returncode == 0
    assert "bin/tvbforge" in (tmp_path / "run/slurm/shard.sh").read_text()
