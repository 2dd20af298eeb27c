"""The `countermove` command, which is also `python -m countermove`."""

import os
import sys


def main() -> int:
    # Before NumPy loads. On a busy machine its threads wait for each other, ten times longer than they work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from countermove.cli.main import main as run

    return run(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
