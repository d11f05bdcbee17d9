"""Files as people save them, files that vegsim ships, and files that appear whole or not at all."""

import codecs
import gzip
import hashlib
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vegsim.errors import InputError, suggest

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def bundled(folder: str) -> Path:
    """`configs` or `scenarios`: beside the package in a clone, inside it in a wheel."""
    package = Path(__file__).resolve().parent
    in_clone = (package.parent / "pyproject.toml").is_file() and (package.parent / folder).is_dir()
    return package.parent / folder if in_clone else package / "bundle" / folder


def require_file(path: Path) -> None:
    """Refuse a path that is not a file, naming the nearest one that is."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it.")
    if not path.is_file():
        names = sorted(p.name for p in path.parent.iterdir()) if path.parent.is_dir() else []
        hint = suggest(path.name, names)
        raise InputError(f"{path}: no such file. {hint if hint.startswith('Did') else 'Check the path.'}")


def read_text(path: Path, limit: int) -> str:
    """A text file in any common encoding, gzipped or not, with plain line ends."""
    require_file(path)
    try:
        with path.open("rb") as stream:
            packed = stream.read(2) == b"\x1f\x8b"
            stream.seek(0)
            if not packed and path.stat().st_size > limit:
                raise _too_large(path, limit)
            raw = gzip.GzipFile(fileobj=stream).read(limit + 1) if packed else stream.read()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path} cannot be read: {error}.") from error
    if len(raw) > limit:
        raise _too_large(path, limit)
    text = _decode(raw, path)
    return text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")


def _too_large(path: Path, limit: int) -> InputError:
    return InputError(f"{path} is larger than the limit of {limit // 2**20} MB for this kind of file.")


def _decode(raw: bytes, path: Path) -> str:
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a workbook or an archive, not text. Save it as CSV.")
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and raw[:200].count(0) > len(raw[:200]) // 3:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    # Detectors confuse the Western code page with its neighbours on short text, so it is tried first.
    for candidate in (encoding, "cp1252"):
        try:
            text = raw.decode(candidate)
        except UnicodeDecodeError:
            continue
        if "\0" not in text.rstrip("\0"):
            return text
    from charset_normalizer import from_bytes

    guess = from_bytes(raw).best()
    if guess is None or "\0" in str(guess):
        raise InputError(f"{path} is not a text file. Save it as UTF-8 text.")
    return str(guess)


def checksum(path: Path) -> str:
    """The SHA-256 of a file."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` only if the block ends well."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield scratch
        with scratch.open("rb+") as stream:
            os.fsync(stream.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)
