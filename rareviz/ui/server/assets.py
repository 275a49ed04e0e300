"""The browser's files, served by the dashboard itself so that it works with no network."""

import hashlib
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

_plotly = find_spec("plotly")
assert _plotly and _plotly.origin
_OWN = sorted((Path(__file__).parents[1] / "static").iterdir())
_FILES = {path.name: path for path in _OWN}
_FILES["plotly.min.js"] = Path(_plotly.origin).parent / "package_data" / "plotly.min.js"
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}  # Windows's registry may be wrong

# The address changes with the contents, so browsers may keep the files for good.
_contents = b"".join(path.read_bytes() for path in _OWN) + version("plotly").encode()
FOLDER = f"rareviz-assets/{hashlib.sha256(_contents).hexdigest()[:12]}"


def _send(request: Request) -> Response:
    path = _FILES.get(request.path_params["name"])
    if path is None:
        return Response(status_code=404)
    headers = {"Cache-Control": "public, max-age=31536000, immutable"}
    return FileResponse(path, headers=headers, media_type=_MEDIA_TYPES[path.suffix])


ROUTE = Route("/{base:path}rareviz-assets/{version}/{name}", _send)
