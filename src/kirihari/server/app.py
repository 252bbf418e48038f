"""The speech server, put together."""

from collections.abc import Sequence
from pathlib import Path

from fastapi import FastAPI

from kirihari.server.dictionary_routes import dictionary_routes
from kirihari.server.editor import editor_routes
from kirihari.server.engine_routes import engine_routes
from kirihari.server.served import Served
from kirihari.server.speech_routes import speech_routes
from kirihari.server.user_words import UserWords
from kirihari.server.web import Access, guarded_app


def speech_app(voices: Sequence[Served], words: UserWords, access: Access) -> FastAPI:
    app = guarded_app("kirihari", Path(__file__).with_name("page"), access)
    app.include_router(engine_routes(voices))
    app.include_router(speech_routes(voices, words))
    app.include_router(dictionary_routes(words, [own.language for own in voices]))
    app.include_router(editor_routes(voices, words))
    return app
