import asyncio

import httpx
import pytest
from starlette.requests import Request
from starlette.responses import Response

from evcs_flows.services.busy_store import patient


@pytest.mark.parametrize(
    ("statuses", "tries"), [([201], 1), ([503, 503, 201], 3), ([503, 500], 2), ([503] * 9, 7)]
)
def test_only_a_busy_answer_is_asked_for_again_with_the_whole_body(statuses, tries):
    bodies = []

    async def app(scope, receive, send):
        bodies.append(await Request(scope, receive).body())
        await Response(b"answer", statuses[len(bodies) - 1])(scope, receive, send)

    async def ask():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(patient(app))) as client:
            return await client.post("http://127.0.0.1/", content=b"question")

    answer = asyncio.run(ask())
    assert (answer.status_code, answer.content, bodies) == (
        statuses[tries - 1],
        b"answer",
        [b"question"] * tries,
    )
