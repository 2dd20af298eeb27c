"""For `run`: compiles what the pages' examples need, unless that is done."""

import os
import sys

from countermove.warming.compiling import FIRST_STEPS, compile_steps, left_to_do

if __name__ == "__main__" and (steps := left_to_do(FIRST_STEPS)):
    print("Compiling the solvers for this machine; this takes under a minute, once.", file=sys.stderr)
    try:
        for thread in compile_steps(steps, os.cpu_count() or 1):
            thread.join()
    except KeyboardInterrupt:
        sys.exit(130)
