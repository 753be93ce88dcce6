"""Repeats a request that found SQLite busy. Prefect's client would do so too, but only after two seconds or more."""

import asyncio
from functools import partial

from starlette.types import ASGIApp, Message, Receive, Scope, Send

_PAUSES_S = (0, 0.01, 0.03, 0.08, 0.15, 0.3, 0.5)
_BUSY = 503


def patient(app: ASGIApp) -> ASGIApp:
    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await app(scope, receive, send)
        request = [await receive()]
        while request[-1].get("more_body"):
            request.append(await receive())
        for pause in _PAUSES_S:
            await asyncio.sleep(pause)
            answer: list[Message] = []
            try:
                await app(dict(scope), partial(_replay, request.copy(), receive), partial(_keep, answer))
            except Exception:
                if not answer:  # otherwise Prefect has logged it, and answered for it
                    raise
            if not answer or answer[0]["status"] != _BUSY:
                break
        for message in answer:
            await send(message)
        return None

    return serve


async def _replay(request: list[Message], receive: Receive) -> Message:
    return request.pop(0) if request else await receive()


async def _keep(answer: list[Message], message: Message) -> None:
    answer.append(message)
