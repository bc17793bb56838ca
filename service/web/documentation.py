"""The contract at /openapi.json, and Swagger UI at /docs."""

import json
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from flask import Flask, Response, redirect, render_template, request
from flask_swagger_ui import get_swaggerui_blueprint

from service.web.orders import pack, takes_gzip

# The default layout would ask a public validator for a badge, and let the page load any other document.
_PAGE = {
    "dom_id": "#swagger-ui",
    "layout": "BaseLayout",
    "deepLinking": True,
    "validatorUrl": None,
    "oauth2RedirectUrl": "",
    "defaultModelsExpandDepth": 0,
}
_PIECE_BYTES = 128 << 10


def serve_documentation(app: Flask, write_contract: Callable[[], str]) -> None:
    text = cache(write_contract)

    @lru_cache(maxsize=8)
    def pieces(prefix: str, is_packed: bool) -> list[bytes]:
        """Cut the contract up, so that a slow reader holds a copy of one piece and not of the whole."""
        document = text()
        if prefix:
            document = json.dumps(json.loads(document) | {"servers": [{"url": prefix}]}, ensure_ascii=False) + "\n"
        body = pack(document.encode()) if is_packed else document.encode()
        return [body[start : start + _PIECE_BYTES] for start in range(0, len(body), _PIECE_BYTES)]

    @app.get("/openapi.json")
    def contract() -> Response:
        headers = {"Vary": "Accept-Encoding, X-Forwarded-Prefix"}
        if is_packed := takes_gzip():
            headers["Content-Encoding"] = "gzip"
        return Response(pieces(request.script_root, is_packed), headers=headers, mimetype="application/json")

    app.add_url_rule("/", "home", lambda: redirect(f"{request.script_root}/docs"))
    app.url_map.strict_slashes = False
    app.register_blueprint(get_swaggerui_blueprint("/docs", "/openapi.json"))
    # The blueprint fixes the page's links when it is made, and the prefix can differ by request.
    send_file: Callable[..., Any] = app.view_functions["swagger_ui.show"]
    app.view_functions["swagger_ui.show"] = lambda path="index.html": (
        _page() if path == "index.html" else send_file(path)
    )


def _page() -> Response:
    options = json.dumps(_PAGE | {"url": f"{request.script_root}/openapi.json"})
    page = render_template(
        "index.template.html", base_url=f"{request.script_root}/docs", app_name="Tailgauge", config_json=options
    )
    return Response(page, headers={"Vary": "X-Forwarded-Prefix"})
