"""Reruns the benchmarks and prints them as Markdown."""

import argparse
import pkgutil
import re
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from types import ModuleType

import benchmarks
from benchmarks.harness import NotRun, Part, hardware
from countermove.paths import ROOT

PAGE = ROOT / "docs" / "benchmarks.md"


def main() -> None:
    names = [each.name for each in pkgutil.iter_modules(benchmarks.__path__)]
    names = [name for name in names if name != "harness" and not name.startswith("_")]
    parser = argparse.ArgumentParser(prog="./run benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of third-party data")
    about = f"any of {', '.join(names)}, or one part as NAME.PART; default: all"
    parser.add_argument("names", nargs="*", metavar="NAME", help=about)
    parser.add_argument("--list", action="store_true", help="name the parts, and run nothing")
    parser.add_argument("--write", action="store_true", help="also replace them in docs/benchmarks.md")
    arguments = parser.parse_intermixed_args()
    if not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder. docs/benchmarks.md says what it must hold.")
    chosen: list[tuple[str, ModuleType, str]] = []
    for wanted in arguments.names or names:
        name, _, part = wanted.partition(".")
        if name not in names:
            parser.error(f"there is no benchmark {name}. Choose from {', '.join(names)}.")
        module = import_module(f"benchmarks.{name}")
        parts = parts_of(module)
        if part and part not in parts:
            parser.error(f"{name} has no part {part}. See them with --list.")
        chosen += [(f"{name}.{key}".rstrip("."), module, key) for key in ([part] if part else parts)]
    for name, module, key in chosen:
        if arguments.list:
            print(name)
            continue
        try:
            text = _run(name, module, key, arguments.data.resolve())
        except NotRun as remedy:
            print(f"Not run: {remedy}", end="\n\n", flush=True)
            continue
        if arguments.write:
            PAGE.write_text(with_part(PAGE.read_text("utf-8"), module, key, text), "utf-8", newline="\n")


def parts_of(module: ModuleType) -> Mapping[str, Part]:
    return module.PARTS if hasattr(module, "PARTS") else {"": ("", module.run)}


def _run(name: str, module: ModuleType, key: str, data: Path) -> str:
    heading, run = parts_of(module)[key]
    print(f"## {module.TITLE}: {heading}".rstrip(": "), end="\n\n", flush=True)
    blocks: list[str] = []
    for block in run(data):
        blocks.append(block if blocks else f"{label(name, hardware(), PAGE.read_text('utf-8'))}: {block}")
        print(blocks[-1], end="\n\n", flush=True)
    return "\n\n".join(blocks)


def label(name: str, machine: str, page: str) -> str:
    """The name that reruns a part, with the machine unless that is the one the page opens with."""
    return f"`{name}`" if f"Measured on {machine}," in page else f"`{name}`, on {machine}"


def with_part(page: str, module: ModuleType, key: str, text: str) -> str:
    """The page with this part replaced. Of its section, only the module's other parts stay."""
    sections, title, parts = _split(page, "##"), f"## {module.TITLE}", parts_of(module)
    if key:
        written = _split(sections.get(title, ""), "###")
        headings = {name: f"### {heading}" for name, (heading, _) in parts.items()}
        written[headings[key]] = f"{headings[key]}\n\n{text}"
        text = "\n\n".join(written[heading] for heading in headings.values() if heading in written)
    sections[title] = f"{title}\n\n{text}"
    return "\n\n".join(sections.values()) + "\n"


def _split(text: str, marks: str) -> dict[str, str]:
    pieces = (piece.strip() for piece in re.split(rf"^(?={marks} )", text, flags=re.MULTILINE))
    return {piece.partition("\n")[0]: piece for piece in pieces}


if __name__ == "__main__":
    main()
