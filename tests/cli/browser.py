"""Headless Chromium, driven over its debugging pipe."""

import json
import os
import shutil
import subprocess
import time
from pathlib import Path
from typing import Any

from command import PATIENCE_SECONDS

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
# Its sandbox cannot start as root, nor in most containers. It is given no network.
FLAGS = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--no-first-run"]
OFFLINE = "--host-resolver-rules=MAP * ~NOTFOUND"


class Browser:
    def __init__(self, profile: Path) -> None:
        assert CHROMIUM is not None
        command = [CHROMIUM, *FLAGS, OFFLINE, f"--user-data-dir={profile}", "--remote-debugging-pipe"]
        self._process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )
        self._unread = b""
        self._session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self._session = {"sessionId": self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]}

    def close(self) -> None:
        """Chromium ends with its pipe."""
        self._process.communicate(timeout=PATIENCE_SECONDS)

    def call(self, method: str, **parameters: object) -> Any:
        assert self._process.stdin is not None and self._process.stdout is not None
        request = {"id": 1, "method": method, "params": parameters, **self._session}
        self._process.stdin.write(json.dumps(request).encode() + b"\0")
        while True:
            while b"\0" not in self._unread:
                chunk = os.read(self._process.stdout.fileno(), 1 << 16)
                assert chunk, "the browser has ended"
                self._unread += chunk
            text, _, self._unread = self._unread.partition(b"\0")
            if "id" in (message := json.loads(text)):
                return message["result"]

    def evaluate(self, expression: str) -> Any:
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def each(self, selector: str, expression: str = "it.textContent") -> Any:
        return self.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})].map(it => {expression})")

    def load(self, page: Path, width: int = 1100) -> None:
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=700, deviceScaleFactor=1, mobile=False)
        self.call("Page.navigate", url=page.as_uri())
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.evaluate("[location.href, document.readyState]") != [page.as_uri(), "complete"]:
            assert time.monotonic() < deadline, "the page did not load"
            time.sleep(0.02)
