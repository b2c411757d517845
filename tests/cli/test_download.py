"""`farwing download`, against a server on loopback that answers as the real ones do."""

import gzip
import os
import resource
import signal
import socket
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from services import CONTINUUM, IDS, NO2, OZONE, PAIRS, SUN, Server, addresses, lines_of, pair_table

CO = lines_of(IDS["CO"])
FOLDERS = {"cia", "sun", "ultraviolet"}
EARTH = sorted([f"{gas}.par" for gas in IDS] + [CONTINUUM, *FOLDERS])


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def reply(status, body=b"", headers=None):
    return lambda handler: handler.answer(status, body, headers)


@pytest.fixture
def server():
    with Server() as running:
        yield running


def test_gets_whole_lists_and_shows_the_terms(farwing, server, scratch):
    into = scratch / "my data" / "é"
    done = farwing("download", "co2", "CO", "CO2", "--continuum", "--into", into, env=server.env)
    assert names_in(into) == ["CO.par", "CO2.par", CONTINUUM]
    assert (into / "CO2.par").read_bytes() == lines_of(IDS["CO2"])
    assert (into / CONTINUUM).read_bytes() == server.continuum
    assert len(server.requests) == 3
    query = parse_qs(urlsplit(server.requests[0][1]).query)
    assert query["iso_ids_list"][0].startswith(",".join(map(str, IDS["CO2"])))
    assert float(query["numin"][0]) == 0
    assert float(query["numax"][0]) >= 1e5
    for words in ("HITRAN2024", "Mlawer", "research use only", "CO2: 12 lines"):
        assert words in done.stdout
    assert "checksum is not that of MT_CKD 4.3" in done.stderr


def test_a_run_then_needs_no_lines_key(farwing, server, write, read):
    assert farwing("download", "H2O", "CO2", "--continuum", "--quiet", env=server.env).stdout == ""
    config = "spectrum: {points: [660, 900]}\natmosphere: {profile: us-standard}\n"
    farwing("run", write("run.yaml", config), "-o", "out.nc")
    in_line, in_window = read("out.nc")["transmittance"].ravel()
    assert in_line < 1e-3
    assert 0.5 < in_window < 0.99  # only the continuum absorbs here


def test_a_server_that_declares_the_true_length_is_believed_too(farwing, server, scratch):
    server.script = [reply(200, CO, {"Content-Length": len(CO)})]
    farwing("download", "CO", "--into", ".", env=server.env)
    assert (scratch / "CO.par").read_bytes() == CO


def test_earth_goes_on_where_it_stopped_and_replaces_only_what_is_named(farwing, server, scratch):
    table = server.pairs.pop("main/O2-O2_2024.cia")
    done = farwing("download", "earth", "--into", ".", env=server.env, status=1)
    assert "cia/O2-O2_2024.cia" in done.stderr and "goes on from there" in done.stderr
    server.pairs["alternate/O2-O2_2024.cia"] = table
    (scratch / "cia/N2-N2_2021.cia").rename(scratch / "cia/N2-N2_2018.cia")
    server.requests.clear()
    farwing("download", "earth", "CO", "--into", ".", env=server.env)
    asked = [path.rpartition("/")[2][:19] for _, path in server.requests]
    assert asked[:4] == ["api?iso_ids_list=26", *["O2-O2_2024.cia"] * 2, "N2-H2O_2018.cia"]
    assert names_in(scratch) == EARTH
    assert len(names_in(scratch / "cia")) == len(PAIRS)


@pytest.mark.parametrize(
    ("answer", "words"), [(pair_table("N2-N2")[:-30], "damaged"), (pair_table("H2-He"), "not of")]
)
def test_a_bad_table_is_asked_for_again(farwing, server, scratch, answer, words):
    for name in set(EARTH) - FOLDERS:
        (scratch / name).touch()
    server.script = [reply(200, answer)]
    assert words in farwing("download", "earth", "--into", ".", env=server.env).stderr
    assert (scratch / "cia/N2-N2_2021.cia").read_bytes() == pair_table("N2-N2")


@pytest.mark.parametrize("name", [SUN, OZONE, NO2[220]])
def test_a_truncated_file_for_sunlight_is_asked_for_again(farwing, server, scratch, name):
    farwing("download", "earth", "--into", ".", env=server.env)
    [path] = scratch.rglob(name)
    path.unlink()
    whole = server.files[name]
    server.script = [reply(200, whole[: whole.rindex(b"1100.") if name == OZONE else -12])]
    assert "truncated" in farwing("download", "earth", "--into", ".", env=server.env).stderr
    assert path.read_bytes() == whole


VISIBLE = """
spectrum: {range: [17000, 17010]}
atmosphere: {profile: us-standard, set: {NO2: 1 ppb}}
surface: {albedo: 0}
sun: {zenith: 0}
fluxes: true
rayleigh: false
"""


def test_runs_find_the_sun_and_the_visible_cross_sections(farwing, server, write, read):
    farwing("download", "earth", env=server.env)
    farwing("run", write("run.yaml", VISIBLE + "continuum: none"), "-o", "out.nc")
    result = read("out.nc")
    surface, top = result["solar_flux_down"][0, 0, [0, -1]]
    assert top == pytest.approx(10 * 0.045 * (60000 - 17005) / 45000, rel=1e-4)
    ozone, air = 9.25e18, 2.15e25  # molecules/cm2
    assert np.log(top / surface) == pytest.approx(1e-21 * ozone + 1e-19 * 1e-9 * air, rel=0.01)
    for name in (SUN, OZONE, *NO2.values()):
        assert name in result.attributes["configuration"]
        assert name in result.attributes["input_checksums"]


def test_without_the_files_for_sunlight_only_a_solar_run_complains(farwing, server, write, read):
    server.files.clear()
    assert farwing("download", "earth", env=server.env).stderr.count("only sunlight needs") == 4
    done = farwing("run", write("run.yaml", VISIBLE), "-o", "out.nc")
    assert "black body" in done.stderr and "the cross-sections of O3" in done.stderr
    assert "spectrum: blackbody" in read("out.nc").attributes["configuration"]


COLLISIONS = "spectrum: {points: [660, 2420]}\natmosphere: {profile: us-standard}\n"


@pytest.mark.parametrize("keys", ["", "gases: [CO2, O2]"])
def test_runs_find_the_collisions_of_air(farwing, server, write, read, keys):
    farwing("download", "earth", env=server.env)
    config = write("run.yaml", COLLISIONS + keys)
    farwing("run", config, "-o", "found.nc")
    farwing("run", config, "-o", "none.nc", "--set", "cia=[]")
    none, found = (read(name)["transmittance"][..., 1] for name in ("none.nc", "found.nc"))
    depth = np.log(none / found)
    # k n N (x_N2^2 + x_N2 x_O2 + x_O2^2), with half the density at the ground as the mean
    assert depth.item() == pytest.approx(1e-45 * 1.35e19 * 2.15e25 * 0.817, rel=0.05)


@pytest.mark.parametrize(
    "config",
    [
        COLLISIONS + "gases: [CO2]",
        "spectrum: {points: [660, 2420]}\n"
        "paths: {type: cell, length: 1 m, pressure: 1 atm, temperature: 296, vmr: {CO2: 0.01}}",
    ],
)
def test_a_run_without_air_takes_no_collisions(farwing, server, write, read, config):
    farwing("download", "earth", env=server.env)
    done = farwing("run", write("run.yaml", config), "-o", "out.nc")
    assert "cia" not in read("out.nc").attributes["configuration"]
    assert "no amount" not in done.stderr


@pytest.mark.parametrize("keys", ["", "cia: air.cia"])
def test_later_downloads_leave_a_stored_configuration_alone(farwing, server, write, read, keys):
    write("air.cia", pair_table("N2-N2"))  # puts N2, of which there are no lines yet, among `gases`
    farwing("download", "CO2", "O2", env=server.env)
    farwing("run", write("run.yaml", COLLISIONS + keys), "-o", "first.nc")
    first = read("first.nc")
    farwing("download", "earth", env=server.env)
    farwing("run", write("again.yaml", first.attributes["configuration"]), "-o", "again.nc")
    again = read("again.nc")
    np.testing.assert_array_equal(again["radiance"], first["radiance"])
    for name in ("configuration", "input_checksums"):
        assert again.attributes[name] == first.attributes[name]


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
    "cut between records": ("CO", reply(200, CO[161:], {"Content-Length": 972}), 4, "truncated"),
    "one byte more missing": ("CO", reply(200, CO, {"Content-Length": 973}), 4, "truncated"),
    "one byte less missing": ("CO", reply(200, CO, {"Content-Length": 971}), 4, "truncated"),
    "cut in a record": ("CO", reply(200, CO[:-20]), 4, "truncated"),
    "damaged": ("CO", reply(200, CO + b"Internal error\n"), 4, "the answer:7"),
    "other gas": ("CO", reply(200, lines_of(IDS["H2O"])), 4, "not of CO"),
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
