"""`headrace serve`."""

from typing import Annotated

import typer

from headrace.app import launcher
from headrace.app.cli.common import err
from headrace.app.listening import listening


def serve(
    host: Annotated[
        str | None,
        typer.Option(help="The address to listen on. Default: HEADRACE_HOST, or 127.0.0.1."),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(min=1, max=65535, help="The port. Default: HEADRACE_PORT, or 8501."),
    ] = None,
    base_path: Annotated[
        str | None,
        typer.Option(
            metavar="PATH", help="Serve under this path, as /headrace. Default: HEADRACE_BASE_PATH."
        ),
    ] = None,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A name that visitors reach it by. May be repeated. "
            "Default: HEADRACE_ALLOWED_HOSTS.",
        ),
    ] = None,
    browser: Annotated[
        bool, typer.Option(help="Open the dashboard in a browser, if this machine has a screen.")
    ] = True,
) -> None:
    """Start the dashboard."""
    launcher.serve(listening(host, port, base_path, allow_host), browser, err.print)
