"""Opening users' files, in folders and zips too: their limits, their kind, and their encoding."""

import codecs
import glob
import io
import lzma
import os
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Literal

from regional._messages import InputError, refusal

MOST_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 2_000_000_000

_GIS_SUFFIXES = {".shp", ".geojson", ".json", ".kml", ".kmz", ".fgb", ".zip", ".gpkg"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)", the likeliest first.
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_ASCII = bytes(range(128))
_ACCENTED = "áàâãéêíóôõúüç"


def existing_file(given: str | os.PathLike[str]) -> Path:
    """The path, if it is a readable file within the limit of size."""
    if not isinstance(given, str | os.PathLike):
        kind = type(given).__name__
        raise refusal(
            f"A file's path is needed here, not a {kind}.",
            f"Aqui é preciso o caminho de um arquivo, e não um {kind}.",
        )
    path = Path(given).expanduser()
    try:
        with path.open("rb"):
            size = path.stat().st_size
    except FileNotFoundError:
        raise refusal(
            "there is no such file. Check its name and folder.",
            "este arquivo não existe. Confira o nome e a pasta.",
            where=str(path),
        ) from None
    except OSError as error:
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir can raise again)
            raise refusal(
                "this is a folder. Name a file.",
                "isto é uma pasta. Indique um arquivo.",
                where=str(path),
            ) from None
        raise refusal(
            f"it cannot be read ({error.strerror}). Close any program that holds it open.",
            f"não pode ser lido ({error.strerror}). Feche o programa que o mantém aberto.",
            where=str(path),
        ) from None
    require_size(size, str(path))
    return path


def require_size(size: int, where: str) -> None:
    """Refuse a file that is empty or beyond the limit."""
    if size == 0:
        raise refusal("the file is empty.", "o arquivo está vazio.", where=where)
    if size > MOST_BYTES:
        raise refusal(
            "the file is larger than the limit of 500 MB. Split it.",
            "o arquivo passa do limite de 500 MB. Divida-o.",
            where=where,
        )


def kind_of(path: Path) -> Literal["text", "workbook", "gis"]:
    """By content where that tells, since names often mislead."""
    with path.open("rb") as file:
        start = file.read(16)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return "workbook"
    if start.startswith(b"PK\x03\x04"):
        return "workbook" if is_office(archive_names(path)) else "gis"
    return "gis" if start.startswith(b"SQLite") or path.suffix.lower() in _GIS_SUFFIXES else "text"


def is_office(names: list[str]) -> bool:
    """Whether a zip with these members is a workbook."""
    return any(name.startswith("xl/") or name == "content.xml" for name in names)


def archive_names(path: Path) -> list[str]:
    """The members of a zip that is whole and within the limit of size."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except zipfile.BadZipFile:
        raise damaged(str(path)) from None
    require_unpacked_size(sum(member.file_size for member in members), str(path))
    return [member.filename for member in members]


def damaged(where: str) -> InputError:
    """The error for a file that breaks off or makes no sense."""
    return refusal(
        "the file is damaged or incomplete. Save or download it again.",
        "o arquivo está danificado ou incompleto. Salve-o ou baixe-o de novo.",
        where=where,
    )


def require_unpacked_size(size: int, where: str) -> None:
    """Refuse an archive that unpacks to more than the limit."""
    if size > MOST_UNPACKED_BYTES:
        raise refusal(
            "unpacked, it is larger than the limit of 2 GB. Split it.",
            "descompactado, passa do limite de 2 GB. Divida-o.",
            where=where,
        )


def decoded(data: bytes, where: str) -> str:
    """Text from UTF-8, UTF-16 or one of Excel's code pages."""
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text.rstrip("\0") or text == "\0":
        raise refusal(
            "this is not a table that can be read. Save it as CSV (UTF-8) or as a workbook.",
            "isto não é uma tabela legível. Salve como CSV (UTF-8) ou como planilha.",
            where=where,
        )
    # Some programs end a file with Ctrl-Z or padding.
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").rstrip("\0\x1a"))


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        telling = data[:1_000_000].translate(None, _ASCII)
        return max(_CODE_PAGES, key=lambda page: _likeness(telling, page))
    return "utf-8"


def _likeness(data: bytes, code_page: str) -> float:
    """How much the bytes look like Portuguese in this code page."""
    try:
        text = data.decode(code_page)
    except UnicodeDecodeError:
        return -1
    count = sum(map(text.count, _ACCENTED + _ACCENTED.upper() + "°ºª"))
    # Windows-1252 is by far the commonest, and its dashes and quotes are letters in the others.
    return (
        count + sum(map(text.count, "–—’“”²³ñ\xa0")) / 2 + 0.5 if code_page == "cp1252" else count
    )


_MOST_DEPTH = 3


@dataclass(frozen=True)
class Content:
    """A file, or a member of a zip."""

    source: str
    stem: str
    data: bytes
    workbook: bool


def files_of(paths: Sequence[str | os.PathLike[str]]) -> tuple[list[Path], list[InputError]]:
    """Each file once, in an order of their own, and why some paths gave none."""
    files: dict[str, Path] = {}
    errors: list[InputError] = []
    for name in sorted({os.path.expanduser(path) for path in paths}):  # noqa: PTH111 (never raises)
        # Windows' shell leaves wildcards to the program.
        wild = not os.path.lexists(name) and any(sign in name for sign in "*?")
        pattern = name.replace("[", "[[]")
        matches = sorted(glob.glob(pattern, recursive=True)) if wild else [name]  # noqa: PTH207
        found = [file for match in matches for file in _under(match, errors)]
        if not found:
            errors.append(
                refusal("no file was found there.", "nenhum arquivo foi encontrado.", where=name)
            )
        for file in found:
            files.setdefault(os.path.normcase(os.path.realpath(file)), file)
    return sorted(files.values()), errors


def _is_litter(name: str) -> bool:
    """What Windows, macOS and office programs leave in a folder."""
    known = name.lower() in ("desktop.ini", "thumbs.db", ".ds_store")
    return known or name.startswith(("~$", "._", ".~lock."))


def _under(name: str, errors: list[InputError]) -> list[Path]:
    def tell(error: OSError) -> None:
        errors.append(
            refusal(
                f"the folder cannot be read ({error.strerror}).",
                f"a pasta não pode ser lida ({error.strerror}).",
                where=str(error.filename),
            )
        )

    if not os.path.isdir(name):  # noqa: PTH112 (Path.is_dir can raise)
        return [Path(name)] if name else []
    files, seen = [], set()
    for folder, folders, names in os.walk(name, onerror=tell, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:  # a link that leads back
            folders.clear()
            continue
        seen.add(real)
        folders.sort()
        files += [Path(folder, file) for file in names if not _is_litter(file)]
    return files


def contents_of(path: Path) -> Iterator[Content | InputError]:
    """The file itself, or each member if it is a zip, or the reason why one cannot be had."""
    return _Unpacker(str(path)).contents(path.read_bytes(), str(path), path.stem, depth=1)


@dataclass
class _Unpacker:
    """Opens a zip and those within it, counting their size against the limit."""

    outermost: str
    unpacked: int = 0

    def contents(
        self, data: bytes, source: str, stem: str, depth: int
    ) -> Iterator[Content | InputError]:
        if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield Content(source, stem, data, workbook=data.startswith(b"\xd0\xcf\x11\xe0"))
            return
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            yield damaged(source)
            return
        members = [
            member
            for member in archive.infolist()
            if not member.is_dir()
            and "__MACOSX" not in member.filename
            and not _is_litter(PurePosixPath(member.filename).name)
        ]
        self.unpacked += sum(member.file_size for member in members)
        require_unpacked_size(self.unpacked, self.outermost)
        if is_office(archive.namelist()):
            yield Content(source, stem, data, workbook=True)
        elif depth > _MOST_DEPTH:
            yield refusal(
                "zips are nested more than 3 deep. Unpack the outer one.",
                "há mais de 3 níveis de zips. Descompacte o de fora.",
                where=source,
            )
        elif not members:
            yield refusal("the zip is empty.", "o zip está vazio.", where=source)
        else:
            for member in sorted(members, key=lambda member: member.filename):
                name = PurePosixPath(member.filename.replace("\\", "/"))
                try:
                    inner = _extracted(archive, member, f"{source}/{name}")
                except InputError as error:
                    yield error
                else:
                    yield from self.contents(inner, f"{source}/{name}", name.stem, depth + 1)


def _extracted(archive: zipfile.ZipFile, member: zipfile.ZipInfo, source: str) -> bytes:
    require_size(member.file_size, source)
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except RuntimeError:
        raise refusal(
            "it has a password, or a compression that cannot be read. Unpack it first.",
            "tem senha, ou uma compressão que não pode ser lida. Descompacte-o antes.",
            where=source,
        ) from None
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError):
        raise damaged(source) from None
