"""Fetching a GIS layer that the user names by its address."""

import http.client
import io
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any

from regional._language import say
from regional._messages import InputError, refusal
from regional._version import __version__
from regional.readers.files._files import MOST_BYTES

SILENCE_S = 30  # with nothing received
DEADLINE_S = 600  # for the whole download, with its redirects


def download_layer(url: str, folder: Path) -> Path:
    """Into `folder`, under a name that tells its format, since an address seldom does."""
    path = folder / "download"
    try:
        _fetch(url, path)
    except urllib.error.HTTPError as error:
        error.close()
        raise _failed(url, f"HTTP {error.code}") from None
    except InputError:
        raise
    except (OSError, ValueError, http.client.HTTPException) as error:
        cause = getattr(error, "reason", error)
        late = say("timed out", "tempo esgotado")
        raise _failed(url, late if isinstance(cause, TimeoutError) else str(cause)) from None
    with path.open("rb") as file:
        start = file.read(1000).lstrip(b"\xef\xbb\xbf \t\r\n")
    suffixes = {b"PK": ".zip", b"SQLite": ".gpkg", b"{": ".geojson"}
    suffix = next((suffix for mark, suffix in suffixes.items() if start.startswith(mark)), None)
    if suffix is None and b"<kml" not in start:
        raise refusal(
            "what came is no GIS layer; it may be a web page. Give the address of the file itself "
            "(GeoJSON, GeoPackage, KML or a zipped Shapefile).",
            "o que chegou não é uma camada SIG; pode ser uma página. Informe o endereço do próprio "
            "arquivo (GeoJSON, GeoPackage, KML ou Shapefile compactado).",
            where=url,
        )
    return path.rename(path.with_suffix(suffix or ".kml"))


def _fetch(url: str, path: Path) -> None:
    address = urllib.parse.quote(url, safe="%/:=&?~#+!$,;'@()*[]")
    request = urllib.request.Request(address, headers={"User-Agent": f"regional/{__version__}"})
    opener = urllib.request.build_opener(_Redirects(), _LimitedHandler())
    with opener.open(request, timeout=SILENCE_S) as reply, path.open("wb") as file:
        promised = int(reply.headers.get("Content-Length", 0))
        if promised > MOST_BYTES:
            raise _too_large()
        while chunk := reply.read1(1 << 16):
            file.write(chunk)
        if file.tell() < promised:
            raise _failed(url, say("it was cut short", "foi interrompido"))


class _Redirects(urllib.request.HTTPRedirectHandler):
    """urllib's own would read each redirect's body into memory, and would follow one to FTP."""

    def redirect_request(self, req: Any, fp: Any, *rest: Any) -> Any:
        fp.close()
        following = super().redirect_request(req, fp, *rest)
        if following is not None and following.type not in ("http", "https"):
            raise OSError(say("it leads away from the web", "ele leva para fora da web"))
        return following


class _LimitedHandler(urllib.request.HTTPHandler, urllib.request.HTTPSHandler):
    """Holds all that is received, headers too, to one limit of size and one of time."""

    def __init__(self) -> None:
        urllib.request.HTTPSHandler.__init__(self)
        self.received, self.deadline = 0, time.monotonic() + DEADLINE_S

    def count(self, size: int) -> None:
        self.received += size
        if self.received > MOST_BYTES:
            raise _too_large()
        if time.monotonic() > self.deadline:
            raise TimeoutError

    def do_open(self, http_class: Any, req: Any, **options: Any) -> Any:
        def connection(*arguments: Any, **named: Any) -> Any:
            made = http_class(*arguments, **named)
            made.response_class = self._response
            return made

        return super().do_open(connection, req, **options)

    def _response(self, *arguments: Any, **named: Any) -> http.client.HTTPResponse:
        response = http.client.HTTPResponse(*arguments, **named)
        response.fp = io.BufferedReader(_CountedStream(response.fp.detach(), self.count))
        return response


class _CountedStream(io.RawIOBase):
    """A socket's stream, which tells `count` of each piece as it comes."""

    def __init__(self, stream: Any, count: Callable[[int], None]) -> None:
        self._stream, self._count = stream, count

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size = self._stream.readinto(buffer)
        self._count(size)
        return size

    def close(self) -> None:
        self._stream.close()
        super().close()


def _too_large() -> OSError:
    return OSError(say("larger than the limit of 500 MB", "maior que o limite de 500 MB"))


def _failed(url: str, cause: str) -> InputError:
    return refusal(
        f"the download failed ({cause}). Nothing was changed. Try again, or download the file in "
        "a browser and name it instead.",
        f"o download falhou ({cause}). Nada foi alterado. Tente de novo, ou baixe o arquivo no "
        "navegador e indique-o.",
        where=url,
    )
