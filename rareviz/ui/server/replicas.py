"""Helping a proxy to find the replica that holds a visitor's session."""

from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import runtime

_UPLOAD = "/_stcore/upload_file/"


class UploadsForOtherReplicas:
    """Answers 404 where Streamlit says 400, since nginx tries the next replica only after a 404."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        session = scope.get("path", "").partition(_UPLOAD)[2].partition("/")[0]
        if not session or runtime.get_instance().is_active_session(session):
            return await self._app(scope, receive, send)

        async def not_found(message: Message) -> None:
            await send({**message, "status": 404} if "status" in message else message)

        await self._app(scope, receive, not_found)
