"""Machine code on disk, a file a function, named after all that it depends on."""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import uuid
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numba.cpython.hashing  # Defines symbols that cached code may use.
import numpy as np
from numba.core import caching, compiler, entrypoints, serialize
from numba.core.runtime import rtsys

from hyperheuristic.compiler.fingerprint import fingerprint


def cache_folder() -> Path:
    """`$HYPERHEURISTIC_CACHE`, else `hyperheuristic` in the user's cache folder."""
    if chosen := os.environ.get("HYPERHEURISTIC_CACHE"):
        return Path(chosen)
    caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(caches, "hyperheuristic")


@functools.cache
def _toolchain() -> str:
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    versions = (sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK)
    return f"{versions} {numba.config.OPT} {digest.hexdigest()}"


class CodeCache(caching.NullCache):
    """Processes share it safely, as a file never changes. Without it, code is compiled again."""

    def __init__(self, function: FunctionType, identity: Any) -> None:
        self._function = function
        self._identity = identity

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = f"{_toolchain()} {codegen.magic_tuple()} {fingerprint(self._identity)} {signature}"
        name = self._function.__name__.strip("<>")
        return cache_folder() / f"{name}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.bin"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Loading needs only symbols. Numba's own cache readies the whole compiler here, which is a
        # third of a short command's time.
        rtsys.initialize(target_context)
        entrypoints.init_all()
        try:
            stored = self._path(sig, target_context.codegen()).read_bytes()
            checksum, payload = stored[:32], stored[32:]
            if hashlib.sha256(payload).digest() != checksum:
                return None
            return compiler.CompileResult._rebuild(target_context, *pickle.loads(payload))
        except (OSError, ImportError):
            return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # It holds addresses that are this process's alone.
            return
        path = self._path(sig, cres.codegen)
        partial = path.with_suffix(f".{uuid.uuid4().hex}")
        payload = serialize.dumps(cres._reduce())
        with contextlib.suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            try:
                partial.write_bytes(hashlib.sha256(payload).digest() + payload)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
