"""The browser's files, served by the dashboard itself so that it works with no network."""

import gzip
import hashlib
import threading
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

_plotly = find_spec("plotly")
assert _plotly and _plotly.origin
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}  # Windows's registry may be wrong
_STATIC = Path(__file__).parents[1] / "static"
_OWN = sorted(path for path in _STATIC.iterdir() if path.suffix in _MEDIA_TYPES)
_FILES = {path.name: path for path in _OWN}
_FILES["plotly.min.js"] = Path(_plotly.origin).parent / "package_data" / "plotly.min.js"

# The address changes with the contents, so browsers may keep the files for good.
_contents = b"".join(path.read_bytes() for path in _OWN) + version("plotly").encode()
FOLDER = f"rareviz-assets/{hashlib.sha256(_contents).hexdigest()[:12]}"
_compressing = threading.Lock()


@cache
def _compressed(path: Path) -> bytes:
    """Once: Streamlit would compress Plotly's 5 MB afresh for each student in the hall."""
    return gzip.compress(path.read_bytes(), 6)


def _send(request: Request) -> Response:
    path = _FILES.get(request.path_params["name"])
    if path is None:
        return Response(status_code=404)
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    kind = _MEDIA_TYPES[path.suffix]
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return FileResponse(path, headers=headers, media_type=kind)
    with _compressing:
        body = _compressed(path)
    return Response(body, headers=headers | {"Content-Encoding": "gzip"}, media_type=kind)


ROUTE = Route("/{base:path}rareviz-assets/{version}/{name}", _send)
