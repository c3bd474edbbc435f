"""Keeping other sites' pages away from the server, and the form of its errors.

Any page in the user's browser can send requests to this computer. `Origin` shows such a request.
A site that points its own name here (DNS rebinding) has the right origin, but the wrong `Host`.
"""

from collections.abc import Mapping, Sequence
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_RESPONSE_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; media-src blob:; img-src data:; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class SameOriginOnly:
    """ASGI middleware. `Host` must be loopback, the address reached, or an allowed name."""

    def __init__(self, app: ASGIApp, allowed_hosts: Sequence[str]) -> None:
        self._app, self._hosts = app, {*_LOOPBACK, *map(_host_name, allowed_hosts)} - {""}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_RESPONSE_HEADERS)
            await send(message)

        await (self._refusal(scope) or self._app)(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", ""), headers.get("origin")
        if _host_name(host) not in {*self._hosts, scope["server"][0]}:
            problem = "The server does not answer to this name. Start it with --allow-host NAME."
            return error_response(403, problem)
        is_foreign = origin not in {None, f"http://{host}", f"https://{host}"}
        # A link may lead to the page, but another site may load nothing from here.
        is_embedded = (
            headers.get("sec-fetch-site") in {"cross-site", "same-site"}
            and headers.get("sec-fetch-dest") != "document"
        )
        if is_foreign or is_embedded:
            return error_response(403, "Other sites' pages may not use this server.")
        return None


def error_response(status: int, message: str, headers: Mapping[str, str] | None = None) -> Response:
    """Return an error in the form that OpenAI's clients show."""
    kind = "rate_limit_error" if status == 429 else "invalid_request_error"
    error = {"message": message, "type": kind, "param": None, "code": None}
    return JSONResponse({"error": error}, status, headers)


def _host_name(host: str) -> str:
    """Return the name or address without its port, or "" if this is not a host."""
    try:
        parts = urlsplit(f"//{host}")
    except ValueError:
        return ""
    return (parts.hostname or "") if parts.netloc == host and "@" not in host else ""
