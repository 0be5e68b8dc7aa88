"""The planner for each episode, in the state in which it was given, so that no verdict depends on earlier episodes."""

import inspect
import io
import pickle
import site
import sys
import sysconfig
import warnings
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

import cloudpickle

from ._errors import UnusablePlanner
from ._loading import planner_in
from ._planner import Planner, has_reset, seed_global_generators

Source = Callable[[], Planner]
"""Gives the planner for the next episode."""

# What a planner draws while it is loaded must be the same in every episode and process.
LOADING_SEED = 0
# cloudpickle makes a class with these. Their last argument but one lets it reuse a class that the process has.
CLASS_MAKERS = {"_make_skeleton_class", "_make_skeleton_enum"}
LIBRARY_FOLDERS = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]


def from_module(module: ModuleType, attribute: str) -> Source:
    return _Renewing(lambda: planner_in(module, attribute), lambda _: module)


def from_pickle(pickled: bytes) -> Source:
    """For a worker, which may run the planner's module again because it imported that only for the planner."""
    return _Renewing(lambda: _unpickle(pickled), _own_module)


def from_caller(planner: Planner) -> Source:
    """For the caller's own process, whose modules are left alone."""
    if has_reset(planner):
        return lambda: planner
    try:
        pickled = cloudpickle.dumps(planner)
        return _Renewing(lambda: _unpickle(pickled), lambda _: None)
    except Exception as error:
        if inspect.isfunction(planner):
            message = f"the planner cannot be pickled ({error}), so its episodes share any state that it keeps"
            warnings.warn(message, stacklevel=4)
        return lambda: planner


class _Renewing:
    """Makes the planner again for each episode after the first, unless it has `reset()` and so sees to that itself."""

    def __init__(self, make: Source, module_of: Callable[[Planner], ModuleType | None]) -> None:
        self.make = make
        self.planner = make()
        self.is_used = False
        self.resets_itself = has_reset(self.planner)
        module = None if self.resets_itself else module_of(self.planner)
        self.module = module and _ModuleCode(module)

    def __call__(self) -> Planner:
        if self.is_used and not self.resets_itself:
            seed_global_generators(LOADING_SEED)
            try:
                if self.module:
                    self.module.run_again()
                self.planner = self.make()
            except Exception as error:
                cause = f"the planner cannot be loaded again for the next episode ({type(error).__name__}: {error})"
                raise UnusablePlanner(f"{cause}; give it a reset() method, and it is loaded only once") from None
        self.is_used = True
        return self.planner


class _ModuleCode:
    """A module's code as it was at the start, since its file may be edited during a test."""

    def __init__(self, module: ModuleType) -> None:
        self.globals = vars(module)
        self.first_names = set(self.globals)
        get_code = getattr(module.__loader__, "get_code", None)
        self.code = get_code and get_code(module.__name__)

    def run_again(self) -> None:
        """What it imports is not run again, so heavy libraries cost nothing."""
        for name in set(self.globals) - self.first_names:
            # A package gains its submodules as they are imported, and only once.
            if not inspect.ismodule(self.globals[name]):
                del self.globals[name]
        if self.code:
            exec(self.code, self.globals)


def _own_module(planner: Planner) -> ModuleType | None:
    """The module that defines it, unless that is a library's. A script's globals are part of the pickle."""
    name = getattr(planner, "__module__", None) or "__main__"
    module = None if name.partition(".")[0] in {"__main__", __package__} else sys.modules.get(name)
    file = getattr(module, "__file__", None)
    return module if file and not any(map(Path(file).is_relative_to, LIBRARY_FOLDERS)) else None


class _Unpickler(pickle.Unpickler):
    """Makes a script's classes anew. cloudpickle would overwrite those that exist, which may be the caller's."""

    def find_class(self, module: str, name: str) -> object:
        found = super().find_class(module, name)
        if module.startswith("cloudpickle") and name in CLASS_MAKERS:
            return lambda *arguments: found(*arguments[:-2], None, arguments[-1])
        return found


def _unpickle(pickled: bytes) -> Planner:
    planner: Planner = _Unpickler(io.BytesIO(pickled)).load()
    return planner
