"""Reruns the benchmarks and prints them as Markdown."""

import argparse
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import benchmarks
from benchmarks.harness import hardware
from core import ROOT

PAGE = ROOT / "docs" / "benchmarks.md"


def main() -> None:
    names = [each.name for each in pkgutil.iter_modules(benchmarks.__path__)]
    names = [name for name in names if name not in ("__main__", "harness")]
    parser = argparse.ArgumentParser(prog="./run benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of third-party data")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(names)}; default: all")
    parser.add_argument(
        "--write", action="store_true", help="also replace the sections of docs/benchmarks.md"
    )
    arguments = parser.parse_args()
    if not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder. docs/benchmarks.md says what it must hold.")
    if unknown := set(arguments.names) - set(names):
        parser.error(f"there is no benchmark {', '.join(sorted(unknown))}. Choose from {', '.join(names)}.")
    for name in arguments.names or names:
        module = import_module(f"benchmarks.{name}")
        blocks = [f"## {module.TITLE}", f"`./run benchmarks DATA {name}` on {hardware()}."]
        print(*blocks, sep="\n\n", end="\n\n", flush=True)
        for block in module.run(arguments.data.resolve()):
            print(block, end="\n\n", flush=True)
            blocks.append(block)
        if arguments.write:
            write_section("\n\n".join(blocks))


def write_section(section: str) -> None:
    parts = [part.strip() for part in re.split(r"^(?=## )", PAGE.read_text("utf-8"), flags=re.MULTILINE)]
    by_heading = {part.partition("\n")[0]: part for part in (*parts, section)}
    PAGE.write_text("\n\n".join(by_heading.values()) + "\n", "utf-8")


if __name__ == "__main__":
    main()
