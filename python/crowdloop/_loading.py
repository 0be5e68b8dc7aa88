"""Finding the planner that `FILE.py:NAME` or `MODULE:NAME` names."""

import importlib
import importlib.util
import sys
from pathlib import Path
from types import ModuleType

from ._errors import PlannerError
from ._planner import Planner, checked


def load(name: str) -> Planner:
    return planner_in(*locate(name))


def locate(name: str) -> tuple[ModuleType, str]:
    """The imported module, and the name of the planner in it."""
    place, _, attribute = name.rpartition(":")
    if not place or not attribute:
        raise PlannerError("expected FILE.py:NAME or MODULE:NAME, where NAME is the planner's function or class")
    module = _import_file(Path(place)) if place.endswith(".py") else importlib.import_module(place)
    if not hasattr(module, attribute):
        raise PlannerError(f"{place} has no `{attribute}`")
    return module, attribute


def planner_in(module: ModuleType, attribute: str) -> Planner:
    return checked(getattr(module, attribute))


def _import_file(path: Path) -> ModuleType:
    # A name that is taken would hide a module that others need.
    name = path.stem if path.stem not in sys.modules else f"crowdloop_planner_{path.stem}"
    spec = importlib.util.spec_from_file_location(name, path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise PlannerError(f"there is no file {path}")
    # As for a script, its neighbours can be imported.
    sys.path.insert(0, str(path.resolve().parent))
    if module := _import_from_package(path.resolve()):
        return module
    sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])
    return sys.modules[name]


def _import_from_package(file: Path) -> ModuleType | None:
    """Imports a file under its full name, which relative imports need. None if it is in no package of a free name."""
    top = file
    while (top.parent / "__init__.py").is_file() and top.parent.name.isidentifier():
        top = top.parent
    if top == file or not file.stem.isidentifier():
        return None
    sys.path.insert(0, str(top.parent))
    found = importlib.util.find_spec(top.name)
    if found is None or found.origin != str(top / "__init__.py"):
        return None
    parts = file.relative_to(top.parent).with_suffix("").parts
    return importlib.import_module(".".join(parts).removesuffix(".__init__"))
