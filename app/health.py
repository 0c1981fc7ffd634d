"""`python -m headrace.app.health` exits with 0 if the dashboard on this machine is answering."""

import sys
import urllib.request

from headrace.app.listening import listening


def healthy() -> bool:
    """Whether the server that the HEADRACE_ variables describe is ready for visitors."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with direct.open(f"{listening().local_url}/_stcore/health", timeout=5):
            return True
    except OSError:
        return False


if __name__ == "__main__":
    sys.exit(0 if healthy() else 1)
