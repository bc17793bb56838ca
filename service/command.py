"""The `tailgauge` command. The app is imported late, so that help and a bad setting are answered at once."""

import argparse
import gc
import os
import sys
from importlib.metadata import version
from typing import NoReturn

from service.launch.kernel_cache import cache_in_use, is_kept, use_kernel_cache
from service.settings import SettingError, Settings, read_settings, variable


def main() -> NoReturn:
    parser = _parser()
    arguments, rest = parser.parse_known_args()
    if rest and (arguments.command != "run" or any(word.startswith("-") for word in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    address = {"host": arguments.host, "port": arguments.port} if arguments.command == "serve" else {}
    flags = {variable(name): value for name, value in address.items() if value is not None}
    try:
        settings = read_settings(os.environ | flags)
    except SettingError as error:
        parser.exit(2, f"tailgauge: {error}\n")
    use_kernel_cache()
    gc.disable()  # Imports make much and free little. `serve` and `run` turn it on again before any request.
    if arguments.command == "serve":
        from service.launch.server import serve

        serve(settings)
        sys.exit(0)
    if arguments.command == "openapi":
        from service.app import create_app

        sys.stdout.buffer.write(create_app(settings).test_client().get("/openapi.json").data)
        sys.exit(0)
    if arguments.command == "compile":
        sys.exit(_compile(settings))
    from service.launch.offline import UsageError, run

    try:
        sys.exit(run("/" + arguments.route.lstrip("/"), arguments.inputs + rest, arguments.output, settings))
    except UsageError as error:
        parser.exit(2, f"tailgauge: {error}\n")


def _compile(settings: Settings) -> str | None:
    """Give what went wrong, if anything."""
    from service.app import create_app, warm_up

    cache = cache_in_use()
    if not cache or not is_kept(cache):
        return "tailgauge: the cache folder is not writable, or is full. Name another in XDG_CACHE_HOME."
    warm_up(create_app(settings), cache)
    return None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tailgauge", description="Market risk, credit risk, CDS and capital.")
    parser.add_argument("--version", action="version", version=version("tailgauge"))
    commands = parser.add_subparsers(dest="command", required=True)
    serve = commands.add_parser("serve", help="start the service")
    serve.add_argument("--host", help=f"default: {variable('host')}, or {Settings.host}")
    serve.add_argument("--port", help=f"default: {variable('port')}, or {Settings.port}")
    run = commands.add_parser("run", help="answer one request with no server; a refusal goes to standard error")
    run.add_argument("route", metavar="ROUTE", help="such as /var")
    run.add_argument(
        "inputs",
        metavar="INPUT",
        nargs="+",
        help="the request as a JSON file, or - for standard input; or its parts, as FIELD=VALUE and FIELD=@FILE",
    )
    run.add_argument("--output", "-o", metavar="FILE", help="write the reply to a .json file, or a report to an .xlsx")
    commands.add_parser("compile", help="fill the cache of compiled kernels, so that the first start is quick too")
    commands.add_parser("openapi", help="print the OpenAPI contract")
    return parser
