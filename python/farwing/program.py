"""The `farwing` program: its starter in a wheel, and the download, which only it can do."""

import os
import signal
import ssl
import subprocess
import sys
import warnings
from pathlib import Path

from ._built import PROGRAM
from .errors import FarwingWarning, InputError

# Where the libcurl of a wheel that was built on Debian looks for certificates.
BUILT_IN_CERTIFICATES = Path("/etc/ssl/certs/ca-certificates.crt")


def _environment() -> dict[str, str]:
    """On other distributions, libcurl is told of the certificates that Python uses."""
    if BUILT_IN_CERTIFICATES.exists():
        return dict(os.environ)
    certificates = ssl.get_default_verify_paths().cafile
    return ({"CURL_CA_BUNDLE": certificates} if certificates else {}) | dict(os.environ)


def main() -> None:
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    os.execve(PROGRAM, sys.argv, _environment())


def download(*names: str, into: str | os.PathLike[str] | None = None) -> None:
    """Get line lists and tables, as `farwing download` does. Later runs find them by themselves.

    Args:
        names: "earth" for all that the Earth's atmosphere needs, or gases such as "CO2".
        into: a folder, in place of the download folder.

    Raises:
        InputError: for an unknown name.
        RuntimeError: if a server or the disk fails. Files that were complete are kept.
    """
    command = [str(PROGRAM), "download", *names]
    if into is not None:
        command.append(f"--into={os.fspath(into)}")
    notices = []
    # Through Python's own output, which a notebook shows.
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=_environment(),
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stdout is not None
        try:
            for line in process.stdout:
                notice = line.removeprefix("farwing: ")
                if notice.startswith("warning: "):
                    warnings.warn(notice.removeprefix("warning: ").strip(), FarwingWarning, 2)
                elif notice != line:
                    notices.append(notice.strip())
                else:
                    print(line, end="", flush=True)
        except BaseException:
            process.terminate()
            raise
    if process.returncode != 0:
        message = "\n".join(notices) or f"the download ended with status {process.returncode}"
        raise (InputError if process.returncode == 2 else RuntimeError)(message)
