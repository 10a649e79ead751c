"""Includes run one way: from a floor to those beneath it, and within a floor without a circle."""
import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# From the ground up. A file belongs to the deepest folder listed here that holds it.
FLOORS = {
    "core": ["", "kernels", "linalg", "problem", "reduce", "exact", "methods", "judge", "driver", "analyze"],
    "api": ["", "formats", "request", "replies", "batch", "routes"],
    "server": ["", "memory", "mpi", "child", "work", "jobs", "pages", "http", "commands"],
}
ORDER = [Path(part, floor) for part, floors in FLOORS.items() for floor in floors]


def floor_of(path: Path) -> int:
    return next(ORDER.index(folder) for folder in path.parents if folder in ORDER)


def includes(path: Path) -> list[Path]:
    return [Path(name) for name in re.findall(r'^#include "(.*)"', (ROOT / path).read_text(), re.MULTILINE)]


def faults() -> list[str]:
    found = []
    modules: dict[Path, set[Path]] = {}
    for part in FLOORS:
        for path in sorted(p.relative_to(ROOT) for p in (ROOT / part).rglob("*") if p.suffix in (".c", ".cc", ".h")):
            if len(path.parts) > 2 and Path(*path.parts[:2]) not in ORDER:
                found.append(f"{path} is in a folder that has no floor")
            for header in includes(path):
                if floor_of(header) > floor_of(path) and not part == header.parts[0] == "server":
                    found.append(f"{path} includes {header}, which is above it")
                elif part != "core" and header.parts[0] == "core" and header.name != "eigenserve.h":
                    found.append(f"{path} includes {header}, which is private to the core")
                elif part != "server" and header.stem != path.stem:
                    modules.setdefault(path.with_suffix(""), set()).add(header.with_suffix(""))
    try:
        TopologicalSorter(modules).prepare()
    except CycleError as error:
        found.append("a circle of includes: " + " < ".join(map(str, error.args[1])))
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
