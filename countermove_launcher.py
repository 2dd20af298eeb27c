"""The `countermove` command: finds the application, in a checkout or a wheel, and runs it."""

import os
import sys
from pathlib import Path


def main() -> int:
    here = Path(__file__).resolve().parent
    installed = here / "countermove_app"
    sys.path.insert(0, str(installed if installed.is_dir() else here))
    # Before NumPy loads. On a busy machine its threads wait for each other, ten times longer than they work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from cli.main import main as run

    return run(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
