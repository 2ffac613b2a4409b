"""Reading a user's file within limits, and writing one whole or not at all."""

import codecs
import errno
import os
import re
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from tensiolyte.errors import InputError, quote

type PathLike = str | os.PathLike[str]

MAX_BYTES = 200_000_000
_STANDARD_OUTPUT = ("/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


class Text(NamedTuple):
    lines: list[str]
    is_guessed: bool
    """Whether the code page had to be guessed."""


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or not str(path) or "\0" in str(path):
        raise InputError(f"expected the path of a file, not {quote(path)}")
    return Path(os.path.expanduser(path))  # noqa: PTH111  # Path.expanduser raises on an unknown user


def read_bytes(path: PathLike, limit: int = MAX_BYTES) -> bytes:
    try:
        with as_path(path).open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit
            content = b"" if too_large else file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if too_large or len(content) > limit:
        raise InputError(f"{path} is too large; the limit is {limit // 10**6} MB")
    if not content.strip():
        raise InputError(f"{path} is empty")
    return content


def _evident_encoding(content: bytes) -> str | None:
    """From a byte order mark, or from the zero bytes that ASCII has in UTF-16."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    if head.count(0) > len(head) // 3:
        return "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    return None


def text_lines(content: bytes, path: PathLike, encoding: str | None = None) -> Text:
    """Decode `content`, whatever its line ends. `path` is only for messages."""
    if not isinstance(encoding, str | None):
        raise InputError(f"the encoding must be a name such as cp1252, not {quote(encoding)}")
    if encoding is None:
        encoding = _evident_encoding(content)
    is_guessed = False
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {quote(encoding)}; try utf-8, utf-16 or cp1252") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"{path} is not valid {encoding} text") from None
        text, is_guessed = content.decode("cp1252", errors="replace"), True
    text = text.lstrip("\ufeff").rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\0" in text:
        raise InputError(f"{path} is not a text file")
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    return Text(text.split("\n"), is_guessed)


def is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo() or str(path).startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))


def part_name(first_row: int) -> str:
    """Of a file in a Parquet result that is a folder. Readers take the files in the order of their names."""
    return f"rows-{first_row:010}.parquet"


def _is_folder_of_parts(path: Path) -> bool:
    """Whether it is an earlier result and nothing else, which a new one may replace as it would a file."""
    names = [part.name for part in path.iterdir()] if path.suffix.lower() == ".parquet" else []
    return bool(names) and all(re.fullmatch(r"rows-\d{10}\.parquet", name) for name in names)


def _require_replaceable(target: Path) -> None:
    if target.is_dir() and not _is_folder_of_parts(target):
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")


def put_in_place(finished: Path, target: Path) -> None:
    """Rename a file or a folder of parts to `target`, where an earlier result may be."""
    _require_replaceable(target)
    if not (target.exists() and (target.is_dir() or finished.is_dir())):
        finished.replace(target)
        return
    earlier = target.rename(target.with_name(f".replaced-{secrets.token_hex(6)}"))
    finished.rename(target)
    if earlier.is_dir():
        shutil.rmtree(earlier)
    else:
        earlier.unlink()


def _create_partial(target: Path) -> Path:
    """An empty file beside `target`, with its suffix, as libraries choose their format by that."""
    _require_replaceable(target)
    partial = target.with_name(f".partial-{secrets.token_hex(6)}{target.suffix[:10]}")
    partial.touch(exist_ok=False)
    return partial


def require_writable(path: PathLike) -> None:
    """Fail before a long computation, not after it."""
    try:
        if not is_stream(as_path(path)):
            _create_partial(as_path(path).resolve()).unlink()
    except (OSError, RuntimeError) as error:
        raise InputError(f"cannot write {path}: {getattr(error, 'strerror', error)}") from None


@contextmanager
def whole_file(path: PathLike) -> Iterator[Path]:
    """A path to write to, which replaces `path` if the block raises nothing."""
    target, partial = as_path(path), None
    try:
        if is_stream(target):
            with tempfile.TemporaryDirectory() as folder:
                buffer = Path(folder) / f"buffer{target.suffix}"
                yield buffer
                if str(target) in _STANDARD_OUTPUT and sys.__stdout__:  # which the command moves to another number
                    target = Path(f"/dev/fd/{sys.__stdout__.fileno()}")
                with buffer.open("rb") as content, target.open("ab") as stream:
                    shutil.copyfileobj(content, stream)
            return
        target = target.resolve()
        partial = _create_partial(target)
        yield partial
        with partial.open("rb") as file:
            os.fsync(file.fileno())
        with suppress(OSError):
            if target.is_file():
                shutil.copymode(target, partial)
        put_in_place(partial, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        if partial:
            partial.unlink(missing_ok=True)


def write_text(path: PathLike, text: str | Iterable[str]) -> None:
    """`text` may come in pieces."""
    with whole_file(path) as partial, partial.open("w", encoding="utf-8", errors="replace", newline="") as file:
        file.writelines([text] if isinstance(text, str) else text)


def make_folder(path: PathLike) -> Path:
    try:
        as_path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None
    return as_path(path)
