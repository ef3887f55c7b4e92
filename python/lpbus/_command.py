"""The tools as functions, whose keywords are the flags of the command."""

import functools
import json
import os
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native

if TYPE_CHECKING:
    from ._arrays import Data

Trace: TypeAlias = "str | os.PathLike[str] | Data"

Keywords: TypeAlias = list[tuple[str, str | None]]

_PLURALS = {"schemes": "scheme", "profiles": "profile"}


def design(bits: int, **options: object) -> dict[str, Any]:
    """Trade wires against the worst beat, and return what `lpbus design --json` prints.

    `toggles=6` finds the fewest wires, `wires=12` the smallest worst beat, and neither the whole
    trade-off. Any other flag of the command is a keyword too.

    >>> design(8, toggles=6)["wires"]
    12
    """
    answer: dict[str, Any] = json.loads(_native.design(_keywords({"bits": bits, **options})))
    return answer


def compare(data: Trace, **options: object) -> dict[str, Any]:
    """Run schemes side by side on a trace, and return what `lpbus compare --json` prints.

    `data` is the path of a file in any format; or bytes, or an array of them, which are read as a
    raw file is; or wider integers, each of which is a beat.

    Every flag of the command is a keyword, as in `width=32`, `capacitance="12pF"` and
    `valid_low="cs"`. A list repeats its flag, as in `schemes=["raw", "gray:bits=8"]`. `True` gives
    a flag that has no value, and `None` or `False` leaves it out.
    """
    return _call(_native.compare, data, options)


def recommend(data: Trace, **options: object) -> dict[str, Any]:
    """Search for the best scheme for a trace, and return what `lpbus recommend --json` prints.

    `data` and the keywords are as for `compare`. `save_profile=PATH` keeps the profile that the
    best scheme may need.
    """
    return _call(_native.recommend, data, options)


def image(scheme: "str | _native.Scheme", data: Trace, **options: object) -> dict[str, Any]:
    """Encode an image for a memory to store, as `lpbus image` does, and say what became of it.

    `data` is as for `compare`, and `output=PATH` is the file to write. The other flags are keywords
    too, as in `decode=True` and `range="0x1000..0x8000"`.
    """
    return _call(functools.partial(_native.image, str(scheme)), data, options)


def _call(
    tool: Callable[[str, memoryview | None, Keywords], str], data: Trace, options: dict[str, object]
) -> dict[str, Any]:
    if isinstance(data, str | os.PathLike):
        path, content = os.fsdecode(data), None
    else:
        from ._arrays import as_trace

        path = "-"
        content, options = as_trace(data, options)
    answer: dict[str, Any] = json.loads(tool(path, content, _keywords(options)))
    return answer


def _keywords(options: dict[str, object]) -> Keywords:
    pairs = ((_PLURALS.get(name, name), _values(value)) for name, value in options.items())
    return [(name, value) for name, values in pairs for value in values]


def _values(value: object) -> Iterator[str | None]:
    """What a keyword gives its flag, each time; None is the flag alone."""
    if value is True:
        yield None
    elif isinstance(value, str | bytes | os.PathLike):
        yield os.fsdecode(value)
    elif isinstance(value, Iterable):
        for item in value:
            yield from _values(item)
    elif value is not None and value is not False:
        yield str(value)
