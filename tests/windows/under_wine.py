"""The Windows program under Wine, beside the native one. Every station here is invented.

Usage: under_wine.py WINDOWS_PROGRAM NATIVE_PROGRAM
"""

import gzip
import json
import os
import shutil
import struct
import subprocess
import sys
import tempfile
import threading
import unittest
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
WINDOWS, NATIVE = (Path(argument).resolve() for argument in sys.argv[1:3])
SCRATCH = Path(tempfile.mkdtemp(prefix="fmcontour-wine-"))
# No proxy and no cache of the caller's. Without Mono and Gecko, Wine offers to download nothing.
ENVIRONMENT = {
    "PATH": os.environ["PATH"],
    "HOME": str(SCRATCH),
    "LC_ALL": "C.UTF-8",
    "WINEPREFIX": str(SCRATCH / "prefix"),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree=;mshtml=;winemenubuilder.exe=",
}
LONGEST_S = 600
PROXY_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Internet Settings"
CHECK = "check --assume-complete --channel 210 --lat 38.5 --lon -98.5 --erp 1 --agl 60"


def record(call: str, service: str, channel: int, north_minutes: int) -> bytes:
    """A line of FM Query or TV Query, for a station in Kansas."""
    return (
        f"|{call} |89.9 MHz |{service} |{channel} |ND |- |A |- |LIC |TOWN |KS |US |BLED-{call} "
        f"|6. kW |- kW |100.0 |0.0 |0 |N |38 |{north_minutes} |0 |W |98 |30 |0 |INVENTED "
        f"| 0.00 km | 0.00 mi | 0.00 deg |600. m|0.0 m|- |- |- | m|1 |lms-{call} |\n"
    ).encode()


class StandIn(BaseHTTPRequestHandler):
    """The FCC's two lists, and a plain at 500 m."""

    replies = {
        "/fmq?": record("OLD", "FM", 210, 40),
        "/tvq?": record("TV6", "TV", 6, 20),
        "/skadi/": gzip.compress(struct.pack(">h", 500) * 121 * 121),
    }
    tunnels: list[str] = []

    def do_GET(self) -> None:
        body = next((body for part, body in self.replies.items() if part in self.path), b"")
        self.send_response(200 if body else 404)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def do_CONNECT(self) -> None:
        """As a proxy, it answers what comes through the tunnel itself."""
        self.tunnels.append(self.path)
        self.send_response(200)
        self.end_headers()
        self.handle_one_request()

    def log_message(self, *_: object) -> None:
        """Requests are not printed."""


def compile_c(source: str, product: str, *flags: str) -> None:
    command = ["x86_64-w64-mingw32-gcc", "-Wall", "-Wextra", "-Werror", *flags]
    subprocess.run([*command, HERE / source, "-o", SCRATCH / product], check=True)


def setUpModule() -> None:
    shutil.copy(WINDOWS, SCRATCH / "fmcontour.exe")
    compile_c("process_prng.c", "bcryptprimitives.dll", "-shared")
    compile_c("hold.c", "hold.exe")
    # Wine's own processes would otherwise start with each command, and hold its pipes open.
    Path(ENVIRONMENT["WINEPREFIX"]).mkdir()
    for command in (["wineserver", f"-p{LONGEST_S}"], ["wineboot", "--init"]):
        quiet = subprocess.DEVNULL
        subprocess.run(command, env=ENVIRONMENT, stdout=quiet, stderr=quiet, check=True)


def tearDownModule() -> None:
    for stop in ("--kill", "--wait"):
        subprocess.run(["wineserver", stop], env=ENVIRONMENT, check=False)
    shutil.rmtree(SCRATCH)


def contents(folder: Path) -> dict[Path, bytes]:
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def essence(report: dict[str, Any]) -> list[object]:
    """What must agree between two systems, whose mathematics may differ in the last bit."""
    findings = [
        (each["interferer_call"], each["protected_call"], each["verdict"], each["margin_km"])
        for each in report["findings"]
    ]
    return [report.get("verdict"), report["records_read"], findings]


class UnderWine(unittest.TestCase):
    def setUp(self) -> None:
        self.desk = Path(tempfile.mkdtemp(prefix="Año de estudio ", dir=SCRATCH))

    def windows(self, line: str, *more: str, status: int = 0) -> subprocess.CompletedProcess[str]:
        return self.call(["wine", str(SCRATCH / "fmcontour.exe"), *line.split(), *more], status)

    def native(self, line: str, *more: str, status: int = 0) -> subprocess.CompletedProcess[str]:
        return self.call([str(NATIVE), *line.split(), *more], status)

    def call(self, command: list[str], status: int) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(
            command,
            cwd=self.desk,
            env=ENVIRONMENT,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=LONGEST_S,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def serve(self) -> str:
        """The address of a stand-in that runs until the test ends."""
        server = ThreadingHTTPServer(("127.0.0.1", 0), StandIn)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        return f"127.0.0.1:{server.server_port}"

    def set_proxy(self, name: str, kind: str, value: str) -> None:
        self.call(["wine", "reg", "add", PROXY_KEY, "/f", "/v", name, "/t", kind, "/d", value], 0)

    def report(self, folder: str) -> dict[str, Any]:
        report: dict[str, Any] = json.loads((self.desk / folder / "report.json").read_bytes())
        return report

    def test_a_scan_agrees_with_the_native_one(self) -> None:
        table = self.windows("scan --sample --out", "résultats\\scan one").stdout
        self.assertEqual(table, self.native("scan --sample --out native").stdout)
        self.assertTrue(self.report("native")["findings"])
        self.assertEqual(essence(self.report("résultats/scan one")), essence(self.report("native")))

    def test_a_check_replaces_an_earlier_one_whole_or_not_at_all(self) -> None:
        self.windows("check --sample --proposal clear --out out")
        before = contents(self.desk / "out")
        again = "check --sample --proposal prohibited --out out"
        holder = ["wine", str(SCRATCH / "hold.exe"), "out\\findings.csv"]
        pipe = subprocess.PIPE
        with subprocess.Popen(
            holder, cwd=self.desk, env=ENVIRONMENT, stdin=pipe, stdout=pipe
        ) as it:
            self.assertEqual(it.stdout and it.stdout.readline().strip(), b"held")
            self.assertRegex(
                self.windows(again, status=2).stderr, r"out\\findings\.csv: .*close it"
            )
        self.assertEqual(contents(self.desk / "out"), before)
        self.windows(again, status=1)
        self.assertEqual(self.report("out")["verdict"], "prohibited")
        self.assertEqual(contents(self.desk / "out").keys(), before.keys())

    def test_a_fetch_fills_the_users_own_cache(self) -> None:
        base = f"--base-url http://{self.serve()}"
        # The second time, each file replaces another.
        for flag in ("", "--force"):
            self.windows(f"fetch stations terrain --tile N38W099 {base} {flag}")
        (cache,) = SCRATCH.glob("prefix/drive_c/users/*/AppData/Local/fmcontour/cache")
        self.assertRegex(self.windows("status").stdout, r"AppData\\Local\\fmcontour\\cache")
        reports = [
            self.windows(f"{CHECK} --format json", status=1),
            self.native(f"{CHECK} --format json --cache {cache}", status=1),
        ]
        windows, native = (json.loads(done.stdout) for done in reports)
        self.assertEqual(windows["proposal"]["rcamsl_m"], 560)
        self.assertEqual(essence(windows), essence(native))

    def test_a_fetch_uses_the_systems_proxy(self) -> None:
        proxy, server = self.serve(), self.serve()
        self.set_proxy("ProxyServer", "REG_SZ", proxy)
        self.set_proxy("ProxyEnable", "REG_DWORD", "1")
        self.addCleanup(self.set_proxy, "ProxyEnable", "REG_DWORD", "0")
        self.windows(f"fetch stations --cache cache --base-url http://{server}")
        self.assertEqual(StandIn.tunnels, [server] * 2)

    def test_the_program_expands_wildcards(self) -> None:
        for name, minutes in (("A", 10), ("B", 20)):
            (self.desk / f"fm_{name}.txt").write_bytes(record(name, "FM", 210, minutes))
        self.assertEqual(len(self.windows("export fm_*.txt --no-cache").stdout.splitlines()), 3)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1], verbosity=2)
