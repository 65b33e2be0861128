"""The routes."""

from __future__ import annotations

import asyncio
import base64
import hashlib
import ipaddress
import re
from collections.abc import AsyncIterator, Callable
from functools import partial
from pathlib import Path

from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from owldl.server.forks import Forks, Reply, Work
from owldl.server.limits import Limits, Refusal
from owldl.server.protocol import Parameters, read_parameters
from owldl.server.service import Service

# A result may hold markup, and a browser that is sent to it must not run that.
_INERT = {"X-Content-Type-Options": "nosniff", "Content-Security-Policy": "default-src 'none'; sandbox"}
_NO_GRAPH = ("", "urn:x-rdflib:default")
"""What a form with an empty field, and rdflib, send when they mean the default dataset."""
_CHUNK = 1 << 18


def application(service: Service, forks: Forks, limits: Limits) -> ASGIApp:
    page = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
    page_headers = _INERT | {"Content-Security-Policy": _policy(page), "Referrer-Policy": "no-referrer"}

    # Starlette would run a plain function on a thread, and a process with threads must not fork.
    async def home(request: Request) -> Response:
        return HTMLResponse(page, headers=page_headers)

    async def about(request: Request) -> Response:
        return JSONResponse(service.about(), headers=_INERT)

    def sparql(given: Parameters, accept: str) -> Work:
        default, named = (
            [iri for iri in given[f"{role}-graph-uri"] if iri not in _NO_GRAPH]
            for role in ("default", "named")
        )
        return partial(service.query, given.one("query"), accept, default, named)

    def explain(given: Parameters, accept: str) -> Work:
        return partial(service.explain, given.one("triple"))

    def translate(given: Parameters, accept: str) -> Work:
        return partial(service.translate, given.optional("to") or "datalog", given.optional("query"))

    forked = [
        Route(f"/{plan.__name__}", partial(_respond, plan, forks, limits), methods=["GET", "POST"])
        for plan in (sparql, explain, translate)
    ]
    return Starlette(routes=[Route("/", home), Route("/about", about), *forked])


def for_local_names(app: ASGIApp, own: str) -> ASGIApp:
    """A site can point its own name at 127.0.0.1 and so read a local server, but not hide that name."""

    async def checked(scope: Scope, receive: Receive, send: Send) -> None:
        host = re.sub(r":\d*$", "", Headers(scope=scope).get("host", own)).strip("[]").lower()
        if host in ("localhost", own.lower()) or is_loopback(host):
            await app(scope, receive, send)
        else:
            message = "this server answers only to localhost and loopback addresses; see --host\n"
            await PlainTextResponse(message, 421, _INERT)(scope, receive, send)

    return checked


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return False


async def _respond(
    plan: Callable[[Parameters, str], Work], forks: Forks, limits: Limits, request: Request
) -> Response:
    try:
        parameters = await read_parameters(request, limits.request_bytes)
        work = plan(parameters, ",".join(request.headers.getlist("accept")))
        reply = await _while_connected(request, asyncio.create_task(forks.run(work)))
    except Refusal as refusal:
        return PlainTextResponse(f"{refusal}\n", refusal.status, _INERT)
    except ClientDisconnect:
        return Response(status_code=400)
    headers = _INERT | {"Content-Length": str(reply.size), "Vary": "Accept"}
    return StreamingResponse(_chunks(reply), reply.status, headers, reply.media_type)


async def _while_connected(request: Request, working: asyncio.Task[Reply]) -> Reply:
    async def departure() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    leaving = asyncio.create_task(departure())
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()


async def _chunks(reply: Reply) -> AsyncIterator[bytes]:
    with reply.content:
        while chunk := reply.content.read(_CHUNK):
            yield chunk
            await asyncio.sleep(0)  # a fast reader must not keep the other requests waiting


def _policy(page: str) -> str:
    """Allows the page's own script and style, by their digests, and requests to this server."""

    def digest(tag: str) -> str:
        text = page.partition(f"<{tag}>")[2].partition(f"</{tag}>")[0]
        return f"{tag}-src 'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"

    fixed = "default-src 'none'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'"
    fixed += "; frame-ancestors 'none'; require-trusted-types-for 'script'"
    return f"{fixed}; {digest('script')}; {digest('style')}"
