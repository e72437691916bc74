import doctest

import pytest

import tvbforge as tvb


@pytest.mark.filterwarnings("ignore::tvbforge.Note")
def test_the_examples_of_the_manual_run(project):
    blocks = (project / "docs/python.md").read_text().split("```python\n")[1:]
    assert len(blocks) >= 4
    exec("\n".join(block.split("```")[0] for block in blocks), {})


def test_the_example_of_the_package_runs():
    failed, attempted = doctest.testmod(tvb)
    assert (failed, attempted) == (0, 5)
