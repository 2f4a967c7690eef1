"""The one place that touches the disk: size limits, text encodings, and whole-file writes."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice

from fttc_exact.errors import InputError, note, quoted
from fttc_exact.sizes import MAX_FILE_BYTES

JSON = (".json",)
PREFLIB = (".soc", ".soi", ".toc", ".toi", ".cat")
WORKBOOKS = (".xlsx", ".xlsm")
TABLES = (".csv", ".tsv", ".txt", *WORKBOOKS)

_FENCE = r"(?m)^ {0,3}(?:`{3,9}|~{3,9}) ?\w{0,9} {0,9}$"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def extension(file: str, allowed: tuple[str, ...]) -> str:
    """The file's extension, which must be one of those allowed."""
    kind = os.path.splitext(file)[1].lower()
    if kind not in allowed:
        read_bytes(file, at_most=0)  # a missing file is the likelier cause
        raise InputError(f"cannot read {quoted(kind)} files here. Save it as {', '.join(allowed)}.")
    return kind


def read_bytes(file: str, at_most: int = MAX_FILE_BYTES) -> bytes:
    """The contents of a file that is within the limit."""
    try:
        with open(file, "rb") as stream:
            check_size(os.fstat(stream.fileno()).st_size)
            content = stream.read(at_most + 1)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    check_size(len(content))
    return content


def check_size(size: int, what: str = "the file") -> None:
    """Refuse a size past the limit."""
    if size > MAX_FILE_BYTES:
        raise InputError(f"{what} is over the limit of {MAX_FILE_BYTES // 10**6} MB")


def read_text(file: str, encoding: str | None = None) -> str:
    """The text of a file, with "\\n" for any line end. `encoding` is for text not in Unicode."""
    content = read_bytes(file)
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive, not text. Save it as .xlsx or .csv.")
    try:
        text = _decode(content, encoding, file)
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"a byte is not valid {error.encoding}", f"line {line}") from None
    except UnicodeError:  # a codec that is not one for files
        raise InputError(f"cannot read the file as {quoted(encoding)}") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00").replace("\r\r\n", "\n")
    if not text or text.isspace():
        raise InputError("the file is empty")
    if "\x00" in text:
        raise InputError("this is not a text file")
    return _unfenced(text.replace("\r\n", "\n").replace("\r", "\n"), file)


def write_whole(file: str, content: bytes) -> None:
    """Write a file completely or not at all; an older one stays until the new one is done."""
    require_writable(file)
    target = os.path.realpath(file)
    partial = os.path.join(os.path.dirname(target), f".fttc-{os.urandom(6).hex()}.partial")
    with _termination_put_off():
        try:
            with open(partial, "xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(FileNotFoundError):
                os.chmod(partial, os.stat(target).st_mode & 0o777)
            os.replace(partial, target)
        except OSError as error:
            raise InputError(f"cannot write the file: {error.strerror}", file=file) from None
        finally:
            with suppress(OSError):
                os.remove(partial)


def require_writable(file: str) -> None:
    """Refuse a place that is not for writing. Replacing a file would ignore its own permissions."""
    folder = os.path.dirname(os.path.realpath(file))
    if not os.path.isdir(folder):
        cause = "its folder does not exist"
    elif os.path.isdir(file):
        cause = "it is a folder"
    elif os.path.exists(file) and not os.path.isfile(file):
        cause = "it is a device or a pipe"
    # The superuser has access to everything, so the mode is asked as well.
    elif os.path.exists(file) and not (os.stat(file).st_mode & 0o222 and os.access(file, os.W_OK)):
        cause = "it is read-only"
    elif not os.access(folder, os.W_OK):
        cause = "its folder is read-only"
    else:
        return
    raise InputError(f"cannot write the file: {cause}", file=file)


@contextmanager
def _termination_put_off() -> Iterator[None]:
    """A signal that would end the process on the spot ends it after the block."""
    import signal  # slow to import, and reading does not need it

    received: list[int] = []
    try:
        with ExitStack() as undo:
            for name in "SIGTERM", "SIGHUP", "SIGBREAK":
                number = getattr(signal, name, None)
                if number and signal.getsignal(number) == signal.SIG_DFL:
                    with suppress(ValueError):  # this is not the main thread
                        signal.signal(number, lambda which, _: received.append(which))
                        undo.callback(signal.signal, number, signal.SIG_DFL)
            yield
    finally:
        for number in received:
            signal.raise_signal(number)


def _unfenced(text: str, file: str) -> str:
    """The inside of a Markdown code block, on its own line numbers. JSON may have prose around."""
    start = text[:1000].lstrip()
    in_prose = file.lower().endswith(JSON) and not start.startswith(("{", "["))
    if not (in_prose or start.startswith(("```", "~~~"))):
        return text
    if len(fences := list(islice(re.finditer(_FENCE, text), 3))) != 2:
        return text
    inside = text[fences[0].end() : fences[1].start()]
    return "\n" * text.count("\n", 0, fences[0].end()) + inside if inside.strip() else text


def _decode(content: bytes, encoding: str | None, file: str) -> str:
    for mark, marked in _MARKS:
        if content.startswith(mark):
            return content.decode(marked)
    start = content[:200]
    if start.count(0) > len(start) // 4:
        return content.decode(
            "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
        )
    if b"\x1b$B" in content and b"\x1b(" in content and content.isascii():
        note(f"{file}: read as iso2022_jp, whose marks it has")
        return content.decode("iso2022_jp_ext")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        lenient = content.decode("utf-8", "replace")
        wrong = lenient.count("\ufffd")
        not_ascii = len(lenient) - len(lenient.encode("ascii", "ignore"))
        if encoding is None and not_ascii > 2 * wrong:  # UTF-8 with a stray byte, not a code page
            raise
    if encoding is None:
        from fttc_exact.formats.code_pages import likeliest_code_page

        encoding = likeliest_code_page(content)
        note(f"{file}: not Unicode, so read as {encoding}. If names look wrong, use --encoding.")
    return content.decode(encoding)
