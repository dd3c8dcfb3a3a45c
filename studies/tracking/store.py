"""Which MLflow store a study goes to."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote

from hyperheuristic.errors import InputError, unknown

_SQLITE = "sqlite:///"
_SERVERS = ("http", "https")
_SCHEMES = (*_SERVERS, "sqlite", "postgresql", "mysql", "mssql", "databricks", "file")


@dataclass(frozen=True)
class TrackingStore:
    """`file` is set for SQLite, and `is_default` for `mlflow.db` in the working directory."""

    uri: str
    file: Path | None = None
    is_default: bool = False

    @property
    def is_server(self) -> bool:
        return self.uri.partition(":")[0] in _SERVERS

    def require_existing(self) -> None:
        """Refuse a SQLite file that is not there, which MLflow would create empty."""
        if self.file and not self.file.is_file():
            cause = "there is no MLflow store here. Run a study first, or give --tracking-uri."
            raise InputError(cause, self.file)

    def __str__(self) -> str:
        return str(self.file) if self.file else without_passwords(self.uri)


def tracking_store(given: str | None) -> TrackingStore:
    """`given`, else `$MLFLOW_TRACKING_URI`, else `mlflow.db`. A bare path is a SQLite file."""
    origin = "--tracking-uri" if given else "MLFLOW_TRACKING_URI"
    uri = os.fspath(given or os.environ.get("MLFLOW_TRACKING_URI", "")).strip()
    if not uri:
        return sqlite_store(Path("mlflow.db"), is_default=True)
    if uri.startswith(_SQLITE) and "?" not in uri:
        return sqlite_store(Path(unquote(uri.removeprefix(_SQLITE))))
    if scheme := re.match(r"(\w+)[+\w]*://|(databricks)$", uri):
        if (scheme[1] or scheme[2]) not in _SCHEMES:
            raise InputError(unknown("kind of store", scheme[1], _SCHEMES), origin)
        return TrackingStore(uri)
    if re.fullmatch(r"[\w.-]+:\d+/?", uri):
        raise InputError(f"{uri!r} has no scheme. Did you mean 'http://{uri}'?", origin)
    if re.match(r"\w\w+:", uri):
        return TrackingStore(uri)
    path = Path(uri).expanduser()
    return sqlite_store(path / "mlflow.db" if path.is_dir() else path)


def sqlite_store(file: Path, is_default: bool = False) -> TrackingStore:
    """The store in a SQLite file."""
    file = Path(os.path.abspath(file))
    escaped = re.sub(r"[%?]", lambda found: quote(found[0]), file.as_posix())
    return TrackingStore(_SQLITE + escaped, file, is_default)


def without_passwords(text: str) -> str:
    """Text in which no URI shows its credentials."""
    return re.sub(r"(://)[^/\s]*@", r"\1", text)
