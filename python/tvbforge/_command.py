"""The `tvbforge` command."""

import sys

from . import _core


def main() -> int:
    """Run the command line with this process's arguments, and return its exit status."""
    return _core.main(sys.argv)
