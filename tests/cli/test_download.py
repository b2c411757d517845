"""`farwing download`, against a server on loopback that answers as HITRANonline does.

No test can reach the live services: every call overrides both addresses and clears the proxies.
"""

import gzip
import os
import resource
import signal
import socket
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

import netCDF4
import numpy as np
import pytest

CONTINUUM = "absco-ref_wv-mt-ckd.nc"
# HITRAN's global ids, in local order.
IDS = {1: [1, 2, 3, 4, 5, 6, 129], 2: [7, 8, 9, 10, 11, 12, 13, 14, 121, 15, 120, 122]}
IDS[5] = [26, 27, 28, 29, 30, 31]


def record(molecule, code, position):
    start = (
        f"{molecule:2}{code}{position:12.6f} 1.000E-20 1.000E+00.07000.090  100.00000.75-.002000"
    )
    return f"{start:146}    3.0    1.0\n".encode()


def lines_of(ids):
    return b"".join(
        record(molecule, "1234567890AB"[local], 660.0 + local)
        for molecule, known in IDS.items()
        for local, number in enumerate(known)
        if number in ids
    )


CO = lines_of(IDS[5])


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append((time.monotonic(), self.path))
        url = urlsplit(self.path)
        if server.script:
            server.script.pop(0)(self)
        elif url.path.endswith(CONTINUUM):
            self.answer(200, server.continuum)
        elif url.path == "/lbl/api":
            ids = [int(word) for word in parse_qs(url.query)["iso_ids_list"][0].split(",")]
            served = not set(ids) & server.unserved
            self.answer(200, lines_of(ids)) if served else self.answer(404, b"<html>No</html>")
        else:
            self.answer(404, b"")

    def answer(self, status, body, headers=None):
        self.send_response(status)
        for name, value in (headers or {}).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    """Plays its `script` of answers first, and behaves well after that."""

    def __init__(self, continuum=b"", script=()):
        super().__init__(("127.0.0.1", 0), Handler)
        self.continuum, self.script = continuum, list(script)
        self.requests, self.unserved = [], set()
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.env = addresses(self.url)
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


def addresses(url):
    env = {name: "" for name in os.environ if name.lower().endswith("_proxy")}
    return env | {"FARWING_HITRAN_URL": f"{url}/lbl/api", "FARWING_CONTINUUM_URL": f"{url}/"}


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def reply(status, body=b"", headers=None):
    return lambda handler: handler.answer(status, body, headers)


@pytest.fixture(scope="module")
def continuum(tmp_path_factory):
    path = tmp_path_factory.mktemp("continuum") / CONTINUUM
    with netCDF4.Dataset(path, "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("wavenumbers", 100)
        spectra = {"self_absco_ref": 1e-25, "for_absco_ref": 1e-27, "self_texp": 4.0}
        for name, values in ({"wavenumbers": np.arange(-20.0, 980.0, 10.0)} | spectra).items():
            file.createVariable(name, "f8", ("wavenumbers",))[:] = values
        for name, value in {"ref_press": 1013.0, "ref_temp": 296.0}.items():
            file.createVariable(name, "f8")[...] = value
    return path.read_bytes()


@pytest.fixture
def server(continuum):
    with Server(continuum) as running:
        yield running


def test_gets_whole_lists_and_shows_the_terms(farwing, server, scratch):
    into = scratch / "my data" / "é"
    done = farwing("download", "co2", "CO", "CO2", "--continuum", "--into", into, env=server.env)
    assert names_in(into) == ["CO.par", "CO2.par", CONTINUUM]
    assert (into / "CO2.par").read_bytes() == lines_of(IDS[2])
    assert (into / CONTINUUM).read_bytes() == server.continuum
    assert len(server.requests) == 3
    query = parse_qs(urlsplit(server.requests[0][1]).query)
    assert query["iso_ids_list"][0].startswith(",".join(map(str, IDS[2])))
    assert float(query["numin"][0]) == 0
    assert float(query["numax"][0]) >= 1e5
    for words in ("Gordon", "Mlawer", "research use only", "CO2: 12 lines"):
        assert words in done.stdout
    assert "checksum is not that of MT_CKD 4.3" in done.stderr


def test_a_run_then_needs_no_lines_key(farwing, server, write, read):
    assert farwing("download", "H2O", "CO2", "--continuum", "--quiet", env=server.env).stdout == ""
    config = "spectrum: {points: [660, 900]}\natmosphere: {profile: us-standard}\n"
    farwing("run", write("run.yaml", config), "-o", "out.nc")
    in_line, in_window = read("out.nc")["transmittance"].ravel()
    assert in_line < 1e-3
    assert 0.5 < in_window < 0.99  # only the continuum absorbs here


def test_the_real_continuum_passes_without_a_warning(farwing, server, shared):
    server.continuum = shared(f"data/continuum/{CONTINUUM}").read_bytes()
    assert farwing("download", "--continuum", "--quiet", env=server.env).stderr == ""


def test_follows_a_redirect_to_a_packed_answer_from_a_bare_server(farwing, server, scratch):
    server.script = [
        reply(301, headers={"Location": f"{server.url}/moved"}),
        reply(200, gzip.compress(CO), {"Content-Encoding": "gzip"}),
    ]
    farwing("download", "CO", "--into", ".", env=server.env | {"FARWING_HITRAN_URL": server.url})
    assert server.requests[0][1].startswith("/lbl/api?")
    assert (scratch / "CO.par").read_bytes() == CO


def test_an_isotopologue_that_is_not_served_is_named(farwing, server, scratch):
    server.unserved = {28}
    done = farwing("download", "CO", "--into", ".", env=server.env)
    assert (scratch / "CO.par").read_bytes() == lines_of({26, 27, 29, 30, 31})
    assert "isotopologue 3" in done.stderr
    assert names_in(scratch) == ["CO.par"]


def test_honours_a_proxy_and_its_exceptions(farwing, server):
    with Server() as proxy:
        env = server.env | {"http_proxy": proxy.url}
        farwing("download", "CO", env=env)
        assert proxy.requests[0][1].startswith(f"{server.url}/lbl/api?")
        assert not server.requests
        farwing("download", "CO", env=env | {"no_proxy": "127.0.0.1"})
        assert len(proxy.requests) == len(server.requests) == 1


def test_bad_usage_is_refused_before_any_request(farwing, server, write):
    def refusal(*words, **env):
        return farwing.refuses("download", *words, env=server.env | env)

    assert "nothing to download" in refusal()
    assert "CO22" in refusal("CO", "CO22")
    assert "cross_sections" in refusal("CFC-11")
    assert "plain" in refusal("CO", "--into", write("plain", ""))
    local = write("local.nc", server.continuum).as_uri()
    assert "FARWING_CONTINUUM_URL" in refusal("CO", "--continuum", FARWING_CONTINUUM_URL=local)
    assert not server.requests


def test_a_full_disk_is_explained(farwing, server, scratch):
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    options = {"env": server.env, "preexec_fn": limit_files, "status": 1}
    assert "cannot write" in farwing("download", "CO", "--into", ".", **options).stderr
    assert len(server.requests) == 1
    assert not names_in(scratch)


def test_a_signal_during_a_stall_leaves_nothing_behind(farwing, server, scratch):
    started, finished = threading.Event(), threading.Event()

    def stall(handler):
        handler.answer(200, CO[:200])
        started.set()
        finished.wait(60)

    server.script = [stall]
    command = farwing.command("download", "CO", "--into", ".", "--quiet")
    with subprocess.Popen(command, env=os.environ | server.env, stderr=subprocess.PIPE) as process:
        assert started.wait(60)
        process.terminate()
        message = process.communicate(timeout=30)[1]
    finished.set()
    assert b"stopped" in message
    assert not names_in(scratch)


# name: what to download, the answer to every request, the requests expected, and the explanation
FAULTS = {
    "empty": ("CO", reply(200), 4, "empty"),
    "html": ("CO", reply(200, b"\n<!DOCTYPE html><html>Log in</html>"), 1, "HTML page"),
    "short of its length": ("CO", reply(200, CO, {"Content-Length": 9999}), 4, "truncated"),
    "cut in a record": ("CO", reply(200, CO[:-20]), 4, "truncated"),
    "damaged": ("CO", reply(200, CO + b"Internal error\n"), 4, "the answer:7"),
    "other gas": ("CO", reply(200, lines_of(IDS[1])), 4, "not of CO"),
    "daily limit": ("CO", reply(403, b"<html>Forbidden</html>"), 1, "daily limit"),
    "not served": ("CO", reply(404), 7, "no lines of CO"),
    "down": ("CO", reply(502), 4, "HTTP 502"),
    "cut continuum": ("--continuum", reply(200, b"CDF\x01" + bytes(40)), 4, "truncated"),
    "moved continuum": ("--continuum", reply(404), 1, "FARWING_CONTINUUM_URL"),
}


@pytest.fixture(scope="module")
def outcomes(farwing, tmp_path_factory):
    """All downloads that wait between attempts, run at once so that they wait together."""
    scripts = {name: (word, [answer] * 20) for name, (word, answer, _, _) in FAULTS.items()}
    scripts["recovers"] = ("CO", [reply(429, headers={"Retry-After": 3}), reply(200, CO[:-20])])
    scripts["nobody there"] = ("CO", [])
    folders = {name: tmp_path_factory.mktemp("download") for name in scripts}

    def download(name):
        word, script = scripts[name]
        for earlier in ("CO.par", CONTINUUM):
            (folders[name] / earlier).write_bytes(b"earlier")
        with Server(script=script) as server, socket.socket() as deaf:
            deaf.bind(("127.0.0.1", 0))  # holds a port, and never listens
            env = server.env if script else addresses(f"http://127.0.0.1:{deaf.getsockname()[1]}")
            done = farwing("download", word, "--into", folders[name], env=env, status=None)
        files = {path.name: path.read_bytes() for path in folders[name].iterdir()}
        return done, [moment for moment, _ in server.requests], files

    with ThreadPoolExecutor(len(scripts)) as pool:
        return dict(zip(scripts, pool.map(download, scripts), strict=True))


@pytest.mark.parametrize("name", FAULTS)
def test_a_bad_answer_is_explained_and_harms_nothing(outcomes, name):
    done, moments, files = outcomes[name]
    _, _, requests, explanation = FAULTS[name]
    assert done.returncode == 1
    assert explanation in done.stderr.splitlines()[-1]
    assert len(moments) == requests
    assert files == {"CO.par": b"earlier", CONTINUUM: b"earlier"}


def test_no_answer_points_to_the_network(outcomes):
    done, _, _ = outcomes["nobody there"]
    assert done.returncode == 1
    assert "check the network" in done.stderr.splitlines()[-1]


def test_retries_back_off_and_recover(outcomes):
    pauses = [later - earlier for earlier, later in pairwise(outcomes["down"][1])]
    assert all(pause >= least for pause, least in zip(pauses, (1, 2, 4), strict=True))
    done, moments, files = outcomes["recovers"]
    assert done.returncode == 0
    assert moments[1] - moments[0] >= 3
    assert files["CO.par"] == CO
