"""Where the dashboard listens, and under which names and path. A flag wins over its variable."""

import errno
import os
import re
import socket
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlsplit

from headrace.app.sign_in import web_address
from headrace.core.errors import InputError


@dataclass(frozen=True)
class Listening:
    host: str
    port: int
    base_path: str  # empty, or with a slash before it and none after
    names: frozenset[str]  # that visitors may reach it by, beyond this machine's own
    public_url: str  # empty unless the operator gave one

    @property
    def local_url(self) -> str:
        """The address that works in a browser on this machine."""
        host = "localhost" if self.host in ("0.0.0.0", "::") else self.host
        return f"http://{f'[{host}]' if ':' in host else host}:{self.port}{self.base_path}"

    def bind(self) -> socket.socket:
        """A listening socket, or an InputError that says why there is none."""
        try:
            return socket.create_server(
                (self.host, self.port),
                family=socket.AF_INET6 if ":" in self.host else socket.AF_INET,
                backlog=2048,
                dualstack_ipv6=self.host == "::" and socket.has_dualstack_ipv6(),
            )
        except (OSError, TypeError) as error:  # the latter for a name that cannot be encoded
            cause = getattr(error, "errno", None)
        if cause == errno.EADDRINUSE:
            raise InputError(
                f"Port {self.port} is in use. If Headrace is already running, it is at "
                f"{self.local_url}. Otherwise choose another port with --port."
            )
        if cause == errno.EACCES:
            raise InputError(f"this user may not listen on {self.port}; try 8501.", "--port")
        raise InputError(
            f"found '{self.host}', which is not an address of this machine. Give 127.0.0.1 for "
            "this machine only, or 0.0.0.0 for every network it is on.",
            "--host",
        )


def listening(
    host: str | None = None,
    port: int | None = None,
    base_path: str | None = None,
    allowed_hosts: Sequence[str] | None = None,
) -> Listening:
    """The flags of `headrace serve`, completed from the environment."""
    public_url = web_address("HEADRACE_URL")
    public = urlsplit(public_url)
    host = (host or _variable("HEADRACE_HOST") or "127.0.0.1").strip("[]")
    if base_path is None:
        base_path = _variable("HEADRACE_BASE_PATH") or public.path
    base_path = f"/{base_path.strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", base_path, re.ASCII):
        raise InputError(f"found '{base_path}'; give a path such as /headrace.", "--base-path")
    if public_url and public.path != base_path:
        message = f"its path is '{public.path or '/'}', but the base path is '{base_path or '/'}'."
        raise InputError(f"{message} Give only the address.", "HEADRACE_URL")
    listed = ",".join(allowed_hosts or [_variable("HEADRACE_ALLOWED_HOSTS")])
    names = set(re.findall(r"[^\s,]+", listed.lower()))
    for name in names:
        if not re.fullmatch(r"[\w.-]+|\*", name):
            advice = "give a name such as tools.example.com, without scheme, port or path."
            raise InputError(f"found '{name}'; {advice}", "--allow-host")
    if public.hostname:
        names.add(public.hostname)
    if not re.fullmatch(r"localhost|[\d.]+|.*:.*", host):
        names.add(host.lower())
    return Listening(host, port or _port(), base_path, frozenset(names), public_url)


def _port() -> int:
    text = _variable("HEADRACE_PORT")
    if not text or text.startswith("tcp://"):  # Kubernetes sets that for a service named headrace
        return 8501
    if not (re.fullmatch(r"[0-9]{1,5}", text) and 0 < int(text) < 2**16):
        raise InputError(f"found '{text}'; give a whole number from 1 to 65535.", "HEADRACE_PORT")
    return int(text)


def _variable(name: str) -> str:
    return os.environ.get(name, "").strip()
