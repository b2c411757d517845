"""A server on loopback that answers as HITRANonline and the servers of whole files do.

    with Server() as server:               # a few made-up lines and tables
    with Server.real(shared) as server:    # the real data of ../shared
        farwing("download", "earth", env=server.env)

`env` overrides every address and clears the proxies, so that no test reaches the live services.
"""

import gzip
import os
import re
import threading
import time
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import netCDF4
import numpy as np

CONTINUUM = "absco-ref_wv-mt-ckd.nc"
PAIRS = ["N2-N2_2021.cia", "O2-N2_2024.cia", "O2-O2_2024.cia", "N2-H2O_2018.cia"]
SUN = "mean-ssi_nrl2.nc"
OZONE = "serdyuchenkogorshelev5digits.dat"
NO2 = {t: f"NO2_{t}.0_0.0_15002.0-42002.3_00.xsc" for t in (220, 294)}
MOLECULES = {"H2O": 1, "CO2": 2, "O3": 3, "N2O": 4, "CO": 5, "CH4": 6, "O2": 7, "N2": 22}
# HITRAN's global ids, in local order.
IDS = {
    "H2O": [1, 2, 3, 4, 5, 6, 129],
    "CO2": [7, 8, 9, 10, 11, 12, 13, 14, 121, 15, 120, 122],
    "O3": [16, 17, 18, 19, 20],
    "N2O": [21, 22, 23, 24, 25],
    "CO": [26, 27, 28, 29, 30, 31],
    "CH4": [32, 33, 34, 35],
    "O2": [36, 37, 38],
    "N2": [69, 118],
}
NOT_FOUND = b"<html>Not found</html>"


# What the lines have beyond their records. HITRANonline writes # for what a line lacks.
BROADENING = {"gamma_CO2": 0.14, "n_CO2": 0.6, "delta_CO2": -0.004}


def record(molecule, code, position):
    start = (
        f"{molecule:2}{code}{position:12.6f} 1.000E-20 1.000E+00.07000.090  100.00000.75-.002000"
    )
    return f"{start:146}    3.0    1.0\n".encode()


def lines_of(ids):
    """One made-up line of each isotopologue. Those of air's own gases are too weak to matter."""
    return b"".join(
        record(MOLECULES[gas], "1234567890AB"[local], 660.0 + local).replace(
            b"E-20", b"E-30" if gas in ("N2", "O2") else b"E-20"
        )
        for gas, known in IDS.items()
        for local, number in enumerate(known)
        if number in ids
    )


def pair_table(pair, low=1930.0, high=2830.0, temperatures=(200.0, 300.0), value=1e-45):
    """A made-up .cia file, with one coefficient throughout."""
    rows = "".join(f"{position:10.4f} {value:10.3E}\n" for position in (low, high))
    return "".join(
        f"{pair:>20}{low:10.3f}{high:10.3f}{2:7}{temperature:7.1f}{value:10.3E} -.999{1:30}\n{rows}"
        for temperature in temperatures
    ).encode()


@cache
def made_up_continuum():
    file = netCDF4.Dataset(CONTINUUM, "w", format="NETCDF3_CLASSIC", memory=1)
    file.createDimension("wavenumbers", 2003)
    spectra = {"self_absco_ref": 1e-25, "for_absco_ref": 1e-27, "self_texp": 4.0}
    for name, values in ({"wavenumbers": np.arange(-20.0, 20010.0, 10.0)} | spectra).items():
        file.createVariable(name, "f8", ("wavenumbers",))[:] = values
    for name, value in {"ref_press": 1013.0, "ref_temp": 296.0}.items():
        file.createVariable(name, "f8")[...] = value
    return bytes(file.close())


@cache
def made_up_sun():
    file = netCDF4.Dataset(SUN, "w", format="NETCDF3_CLASSIC", memory=1)
    file.createDimension("wavenumber", 3)
    for name, units, values in [
        ("wavenumber", "cm-1", [100.0, 15000.0, 60000.0]),
        ("mean_solar_spectral_irradiance", "W m-2 cm", [1e-5, 0.045, 1e-5]),
    ]:
        file.createVariable(name, "f4", ("wavenumber",)).units = units
        file[name][:] = values
    return bytes(file.close())


made_up_continuum()  # netCDF is not safe in threads, where some tests start their servers
made_up_sun()


def ozone_table(wavelengths=(213.33, 1100.0), values=((1e-21,) * 11,) * 2):
    """Bremen's layout: 45 lines of text, and then nm and the values from 293 K down to 193 K."""
    rows = (
        f"{nm:.3f}" + "".join(f" {value:.5E}" for value in row)
        for nm, row in zip(wavelengths, values, strict=True)
    )
    return "\r\n".join([*["Some text, with 1 number"] * 45, *rows, ""]).encode()


def no2_table(temperature):
    header = (
        f"{'NO2':>20}{15002.0:10.3f}{42002.3:10.3f}{2:7}{temperature:7.1f}{0:6.1f}{1e-19:10.3E}"
    )
    return f"{header}\n{1e-19:10.3E}{1e-19:10.3E}\n".encode()


def sets_in(path):
    """The text of each set in a cross-section file, by its temperature."""
    sets = re.split(r"(?m)^(?= +[A-Z])", path.read_text())[1:]
    return {round(float(text[47:54])): text for text in sets}


def real_ozone(path):
    """The shared copy is in HITRAN's layout. This puts it back into Bremen's, every 0.1 nm."""
    wavelengths = np.append(np.arange(213.33, 1099.9, 0.1), 1100.0)
    columns = []
    for _, text in sorted(sets_in(path).items(), reverse=True):
        header, body = text.split("\n", 1)
        body = body.replace("\n", "").encode()
        values = np.frombuffer(body, "S10", int(header[40:47])).astype(float)
        wavenumbers = np.linspace(float(header[20:30]), float(header[30:40]), len(values))
        columns.append(np.interp(1e7 / wavelengths, wavenumbers, values))
    return ozone_table(wavelengths, np.transpose(columns).tolist())


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"  # so that a connection stays open, unless the client says not

    def do_GET(self):
        server = self.server
        server.requests.append((time.monotonic(), self.path))
        url = urlsplit(self.path)
        table = url.path.removeprefix("/data/CIA/")
        if server.script:
            self.close_connection = True
            server.script.pop(0)(self)
        elif url.path == "/lbl/api":
            self.answer_query(parse_qs(url.query))
        elif url.path.endswith(CONTINUUM):
            self.answer_whole(200, server.continuum)
        elif table in server.pairs:
            self.answer_whole(200, server.pairs[table])
        elif url.path[1:] in server.files:
            self.answer_whole(200, server.files[url.path[1:]])
        else:
            self.answer_whole(404, NOT_FOUND)

    def answer_query(self, query):
        ids = [int(word) for word in query["iso_ids_list"][0].split(",")]
        body = b"" if set(ids) & self.server.unserved else self.server.lines(ids)
        extras = query.get("request_params", ["par_line"])[0].split(",")[1:]
        values = "".join(f",{BROADENING.get(name, '#')}" for name in extras)
        body = body.replace(b"\n", values.encode() + b"\n")
        if body:  # HITRANonline counts 162 bytes for each record of 161
            self.answer(200, body, {"Content-Length": len(body) + body.count(b"\n")})
        else:
            self.answer_whole(404, NOT_FOUND)

    def answer_whole(self, status, body):
        self.answer(status, body, {"Content-Length": len(body)})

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

    def __init__(self, script=()):
        super().__init__(("127.0.0.1", 0), Handler)
        self.script, self.requests, self.unserved = list(script), [], set()
        self.lines, self.continuum = lines_of, made_up_continuum()
        self.pairs = {f"main/{name}": pair_table(name.split("_")[0]) for name in PAIRS}
        self.files = {SUN: made_up_sun(), OZONE: ozone_table()}
        self.files |= {name: no2_table(temperature) for temperature, name in NO2.items()}
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.env = addresses(self.url)
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    @classmethod
    def real(cls, shared):
        """Serves earlier editions of the tables under today's names. N2-H2O stays made up, over
        the range and the temperatures of HITRAN's."""
        lists, tables = shared("data/hitran"), shared("data/cia")
        continuum = shared(f"data/continuum/{CONTINUUM}").read_bytes()

        def list_of(gas):  # as a download has it, with its bands named
            return (shared("data/hitran-bands") if gas == "CO2" else lists) / f"{gas}.par.gz"

        def whole_list(ids):
            gases = [gas for gas, known in IDS.items() if known[0] in ids]
            files = [list_of(gas) for gas in gases]
            files += [shared("data/hitran-extra/H2O-visible.par.gz")] * ("H2O" in gases)
            return b"".join(gzip.decompress(file.read_bytes()) for file in files)

        server = cls()
        server.lines, server.continuum = whole_list, continuum
        server.pairs["main/N2-H2O_2018.cia"] = pair_table("N2-H2O", temperatures=(250.0, 350.0))
        for name in PAIRS:
            for path in tables.glob(f"{name.split('_')[0]}_*.cia"):
                server.pairs[f"main/{name}"] = path.read_bytes()
        server.files[SUN] = shared(f"data/solar/{SUN}").read_bytes()
        server.files[OZONE] = real_ozone(shared("data/xsc-uv/O3-serdyuchenko.xsc"))
        for temperature, text in sets_in(shared("data/xsc-uv/NO2-vandaele.xsc")).items():
            server.files[NO2[temperature]] = text.encode()
        return server

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


def addresses(url):
    env = {name: "" for name in os.environ if name.lower().endswith("_proxy")}
    return env | {
        "FARWING_HITRAN_URL": f"{url}/lbl/api",
        "FARWING_CONTINUUM_URL": f"{url}/",
        "FARWING_CIA_URL": f"{url}/data/CIA/",
        "FARWING_SUN_URL": f"{url}/",
        "FARWING_OZONE_URL": f"{url}/",
        "FARWING_XSC_URL": f"{url}/",
    }
