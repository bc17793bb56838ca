"""A real gunicorn on a free loopback port, for tests and benchmarks."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path

ROOT = Path(__file__).parent.parent
COMMAND = (sys.executable, "-m", "service")


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen
    port: int
    log: Path

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def call(self, route, body=None, headers=None, **options):
        """Give the response, with its body read into `data`."""
        connection = HTTPConnection("127.0.0.1", self.port, timeout=300)
        try:
            headers = {"Content-Type": "application/json"} | (headers or {})
            connection.request("GET" if body is None else "POST", route, body, headers, **options)
            response = connection.getresponse()
            response.data = response.read()
            return response
        finally:
            connection.close()

    def connect(self, first_bytes=b""):
        """Give a bare socket, for a caller that is slow or that leaves."""
        connection = socket.create_connection(("127.0.0.1", self.port), timeout=60)
        connection.sendall(first_bytes)
        return connection

    def lines(self, request_id=None):
        lines = [json.loads(line) for line in self.log.read_text().split("\n")[:-1]]
        return [line for line in lines if request_id in (None, line.get("request_id"))]

    def workers(self):
        """Give the process id of every worker that has been started."""
        return [
            int(line["message"].split()[-1]) for line in self.lines() if line["message"].startswith("Booting worker")
        ]

    def children(self):
        """Give the process id of each child of the latest worker. Linux only."""
        worker, found = str(self.workers()[-1]), []
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                found += [int(stat.parent.name)] * (stat.read_text().rpartition(")")[2].split()[1] == worker)
        return found

    def metric(self, name):
        lines = self.call("/metrics").data.decode().splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(name))

    def wait_until(self, condition, seconds=180):
        deadline = time.monotonic() + seconds
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(ConnectionError):
                if condition():
                    return
            time.sleep(0.05)
        raise AssertionError(f"the server stopped, or the wait ran out:\n{self.log.read_text()[-3000:]}")


def head(route, length, *headers):
    """Give the start of a POST, up to its body."""
    lines = [f"POST {route} HTTP/1.1", "Host: x", "Content-Type: application/json", f"Content-Length: {length}"]
    return "\r\n".join([*lines, *headers, "", ""]).encode()


@contextmanager
def running(variables=None, *, command=COMMAND, **settings):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("TAILGAUGE_")}
    environment |= {f"TAILGAUGE_{name.upper()}": str(value) for name, value in settings.items()} | (variables or {})
    with tempfile.TemporaryDirectory() as folder, open(log := Path(folder, "log"), "w") as output:
        serve = [*command, "serve", "--port", str(port)]
        process = subprocess.Popen(serve, cwd=ROOT, env=environment, stdout=output, stderr=subprocess.STDOUT)
        try:
            server = Server(process, port, log)
            server.wait_until(lambda: server.call("/readyz").status == 200)
            yield server
        finally:
            process.terminate()
            try:
                process.wait(120)
            finally:
                process.kill()
