"""Provably optimal low-power codes for off-chip data buses.

>>> import lpbus
>>> lpbus.Encoder("optimal:bits=8,toggles=6").encode([0xFF, 0x8A]).tolist()
[2082, 265]
>>> lpbus.compare(b"\\xff\\x00", width=8, schemes=["raw"])["schemes"][0]["total_toggles"]
16
"""

from typing import TYPE_CHECKING

from ._command import compare, design, image, recommend
from ._errors import Error, Remark, UsageError
from ._native import VERSION, Scheme

__version__ = VERSION
__all__ = [
    "Decoder",
    "Encoder",
    "Error",
    "Remark",
    "Scheme",
    "UsageError",
    "compare",
    "design",
    "image",
    "recommend",
]

if TYPE_CHECKING:
    from ._codec import Decoder, Encoder
else:
    # The command starts here too, and should neither need NumPy nor wait for it.
    def __getattr__(name: str) -> type:
        if name not in ("Decoder", "Encoder"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import _codec

        return getattr(_codec, name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
