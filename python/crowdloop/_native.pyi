from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, final

__all__ = ["VERSION", "Batch", "Encoder", "InputError", "Router", "call", "describe_robot", "main", "read_robot"]
__all__ += ["set_library_file"]

VERSION: str

_Path = str | PathLike[str]
_Step = tuple[bytearray, bytearray, list[tuple[int, tuple[Any, ...]]]]

class InputError(ValueError): ...

def main(words: list[str], python: str) -> int: ...
def call(
    words: list[str],
    python: str,
    name: str = ...,
    host: Callable[[bytes], bytes] | None = None,
    source: bytes | None = None,
) -> tuple[str, str]: ...
def set_library_file(path: _Path) -> None: ...
def describe_robot(keys: str) -> str: ...
def read_robot(file: _Path | None) -> str: ...

@final
class Router:
    def __new__(cls, vehicle: str, cells: bytes, width: int, resolution: float, origin: Sequence[float]) -> Router: ...
    def waypoint(self, start: Sequence[float], goal: Sequence[float], tolerance: float | None) -> list[float]: ...

@final
class Encoder:
    def __new__(cls, vehicle: str, layout: object) -> Encoder: ...
    def encode(
        self,
        ego: Sequence[float],
        goal_yaw: float | None,
        tracks: bytes,
        scans: list[tuple[bytes, list[float], list[float]]],
    ) -> bytearray: ...
    def command(self, action: Sequence[float]) -> list[float]: ...

@final
class Batch:
    @property
    def action_size(self) -> int: ...
    def __new__(
        cls,
        scenarios: tuple[list[str], list[str], list[str], _Path | None],
        options: object,
        seeds: list[int],
        threads: int,
    ) -> Batch: ...
    def cases(self) -> list[tuple[str, str, float]]: ...
    def reset(self, seeds: list[int | None], chosen: list[bool], allowed: list[int]) -> _Step: ...
    def step(self, actions: bytes) -> _Step: ...
    def render(self, index: int, side: float) -> tuple[int, bytearray]: ...
