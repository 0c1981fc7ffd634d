"""Starts Streamlit with Headrace's settings, whatever the working folder is."""

import tomllib
from pathlib import Path
from typing import Any

from headrace.core.files import ASSETS

MAIN = Path(__file__).with_name("main.py")


def options(host: str, port: int, open_browser: bool) -> dict[str, Any]:
    """Streamlit's options, by their dotted names."""
    theme = tomllib.loads((ASSETS / "theme" / "streamlit.toml").read_text("utf-8"))
    return {f"theme.{name}": value for name, value in theme.items()} | {
        "server.address": host,
        "server.port": port,
        "server.headless": not open_browser,
        "server.showEmailPrompt": False,
        "server.allowedHosts": ["localhost", "127.0.0.1", host],
        "server.fileWatcherType": "none",
        "global.developmentMode": False,
        "browser.gatherUsageStats": False,
        "client.showErrorDetails": "none",
        "client.showErrorLinks": False,
        "client.toolbarMode": "minimal",
        "runner.magicEnabled": False,
        "runner.postScriptGC": False,
    }


def serve(host: str, port: int, open_browser: bool) -> None:
    """Run the dashboard until the process is stopped."""
    from streamlit.web import bootstrap

    flags = {key.replace(".", "_"): v for key, v in options(host, port, open_browser).items()}
    bootstrap.load_config_options(flags)
    bootstrap.run(str(MAIN), False, [], flags)
