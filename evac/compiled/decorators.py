"""Every compiler flag, and the place where compiled code is kept.

A `kernel` is a plain Python function that is compiled when an `entry_point` calls it, so tests
can call it on its own. Kernels allocate nothing, which lets numba drop all reference counting.
"""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, singledispatch
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

from evac.compiled.linking import EntryCompiler, register_choice, register_kernel
from evac.compiled.shortcuts import KernelCache

if TYPE_CHECKING:
    from functools import _SingleDispatchCallable

Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., Any])

_FLAGS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_KERNEL_SOURCES = (
    "behaviour/**/*.py",
    "compiled/*.py",
    "geometry/**/*.py",
    "guidance/**/*.py",
    "movement/**/*.py",
    "scenario/agent_types.py",
    "simulation/*.py",
    "state/*.py",
)
_ZONE_SOURCES = ("compiled/*.py", "fire/zone/*.py", "scenario/fire_design.py")


def kernel(function: Function) -> Function:
    register_kernel(function, _FLAGS | {"fastmath": False, "forceinline": False})
    return function


def inline_kernel(function: Function) -> Function:
    """For what runs for every person in every step. Products may be fused, and divisors shared."""
    register_kernel(function, _FLAGS | {"fastmath": {"contract", "arcp"}, "forceinline": True})
    return function


def vector_kernel(function: Function) -> Function:
    """For loops over lanes. Their sums only become vector instructions if they may be reordered."""
    register_kernel(function, _FLAGS | {"fastmath": True, "forceinline": True})
    return function


def hook(default: Callable[..., Result]) -> "_SingleDispatchCallable[Result]":
    """A kernel that is chosen, while compiling, by the NamedTuple class of its first argument."""
    choice = singledispatch(inline_kernel(default))
    register_choice(choice, lambda kinds: choice.dispatch(kinds[0].bundle.instance_class))
    return choice


def entry_point(function: Function, variant: str = "") -> Function:
    """A kernel that Python calls; its machine code is kept for the next process.

    Each `variant` has a folder of its own: processes that compile two at once would mix up numba's index.
    """
    compiled = numba.njit(fastmath=False, nogil=True, pipeline_class=EntryCompiler, **_FLAGS)(function)
    is_zone_model = function.__module__.startswith("evac.fire.zone")
    folder = _cache_folder(_ZONE_SOURCES if is_zone_model else _KERNEL_SOURCES)
    if folder and not numba.config.DISABLE_JIT:
        others_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder / variant)
        try:
            compiled._cache = KernelCache(function)
        finally:
            numba.config.CACHE_DIR = others_folder
    return cast(Function, compiled)


@contextmanager
def announcing(on_compile: Callable[[], None]) -> Iterator[None]:
    """Calls `on_compile` once, before the first function in the block that is not found compiled."""

    class Announcer(event.Listener):
        has_spoken = False

        def on_start(self, _: object) -> None:
            if not self.has_spoken:
                self.has_spoken = True
                on_compile()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield


def can_keep_compiled_code() -> bool:
    return _cache_folder(_KERNEL_SOURCES) is not None


@cache
def _cache_folder(patterns: tuple[str, ...]) -> Path | None:
    """Named after all kernel sources, because numba only notices edits to an entry point's own file."""
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for pattern in patterns:
        for source in sorted(Path(__file__).parents[1].glob(pattern)):
            digest.update(source.read_bytes())
    root = os.environ.get("EVAC_CACHE_DIR") or platformdirs.user_cache_dir("evac", appauthor=False)
    folder = Path(root) / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None
