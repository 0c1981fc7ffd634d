"""A small OpenID Connect provider on loopback. Its sign-in page has a link for each account."""

import base64
import contextlib
import hashlib
import json
import secrets
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import ECKey

CLIENT_ID, CLIENT_SECRET = "headrace", "test-secret"


@contextlib.contextmanager
def provider(accounts):
    """Gives the issuer's address. `accounts` maps a link's text to the claims of its ID token."""
    key = ECKey.generate_key("P-256", {"kid": "test"})
    grants = {}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            query = dict(parse_qsl(address.query))
            if address.path == "/authorize":
                links = []
                for name, claims in accounts.items():
                    grants[code := secrets.token_hex(8)] = (query, claims)
                    back = urlencode({"code": code, "state": query["state"]})
                    links.append(f'<p><a href="{query["redirect_uri"]}?{back}">{name}</a>')
                self.reply("".join(links), "text/html")
            elif address.path == "/keys":
                self.reply(json.dumps({"keys": [key.as_dict(private=False)]}))
            else:
                described = {
                    "issuer": issuer,
                    "authorization_endpoint": f"{issuer}/authorize",
                    "token_endpoint": f"{issuer}/token",
                    "jwks_uri": f"{issuer}/keys",
                    "id_token_signing_alg_values_supported": ["ES256"],
                    "code_challenge_methods_supported": ["S256"],
                }
                self.reply(json.dumps(described))

        def do_POST(self):
            form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
            asked, claims = grants.pop(form["code"])
            proof = hashlib.sha256(form["code_verifier"].encode()).digest()
            assert base64.urlsafe_b64encode(proof).decode().rstrip("=") == asked["code_challenge"]
            client = base64.b64decode(self.headers["Authorization"].split()[1]).decode()
            assert client == f"{CLIENT_ID}:{CLIENT_SECRET}"
            now = int(time.time())
            standard = {"iss": issuer, "aud": CLIENT_ID, "sub": "1", "iat": now, "exp": now + 600}
            payload = standard | {"nonce": asked["nonce"]} | claims
            token = jwt.encode({"alg": "ES256", "kid": "test"}, payload, key)
            self.reply(json.dumps({"id_token": token, "access_token": "-", "token_type": "Bearer"}))

        def reply(self, text, kind="application/json"):
            self.send_response(200)
            self.send_header("Content-Type", kind)
            self.end_headers()
            self.wfile.write(text.encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        issuer = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield issuer
        finally:
            server.shutdown()
