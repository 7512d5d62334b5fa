"""The `gsketch` command."""

import signal
import sys

from . import _native

# With -m, a folder called gsketch in the working directory would stand in for this package.
_AGAIN = """
import sys
sys.path = [folder for folder in sys.path if folder]
from gsketch.__main__ import main
sys.exit(main())
"""


def main() -> int:
    """Runs the command on this process's arguments, and returns its exit status."""
    # Python's handler would only note the signal, for code that never runs again.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main([sys.executable, "-c", _AGAIN], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
