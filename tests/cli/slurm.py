"""A Slurm cluster of one node on loopback, with its own configuration, key and daemons."""

import contextlib
import getpass
import ipaddress
import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

CONFIGURATION = """\
ClusterName=farwing-test
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket,cred_expire=10
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=3
NodeName=node NodeHostname={host} NodeAddr={address} CPUs=8
PartitionName=all Nodes=node Default=YES State=UP
"""


def wait_until(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)


def free_ports(count):
    with contextlib.ExitStack() as stack:
        servers = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [server.getsockname()[1] for server in servers]


def loopback_host(tool):
    """The daemons listen at the address of the host's name. If that is not on loopback, they get a
    name of their own. Returns the name, its address, and the words that go before a daemon."""
    name = socket.gethostname()
    with contextlib.suppress(OSError):
        address = socket.gethostbyname(name)
        if ipaddress.ip_address(address).is_loopback:
            return name.split(".")[0], address, []
    rename = 'hostname localhost && exec "$@"'
    return "localhost", "127.0.0.1", tool("unshare").command("--uts", "sh", "-c", rename, "sh")


@contextlib.contextmanager
def daemon(command, env, log_path):
    with log_path.open("w") as log:
        process = subprocess.Popen(
            command, env=os.environ | env, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
    try:
        yield
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


@contextlib.contextmanager
def cluster(tool):
    """Yields the environment that makes Slurm's commands use this cluster."""
    if os.geteuid() != 0:
        pytest.skip("Slurm's daemons need root")
    munged, slurmctld, slurmd, sinfo = map(tool, ("munged", "slurmctld", "slurmd", "sinfo"))
    folder = Path(tempfile.mkdtemp(prefix="farwing-slurm-"))  # short enough for a socket's name
    folder.chmod(0o755)
    for name in ("state", "spool"):
        (folder / name).mkdir()
    key = folder / "munge.key"
    key.touch(0o600)
    key.write_bytes(os.urandom(128))
    host, address, launcher = loopback_host(tool)
    text = CONFIGURATION.format(
        host=host, address=address, user=getpass.getuser(), folder=folder, ports=free_ports(2)
    )
    (folder / "slurm.conf").write_text(text)
    env = {"SLURM_CONF": str(folder / "slurm.conf")}
    files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]

    with contextlib.ExitStack() as stack:
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        stack.callback(lambda: [print(log.read_text()[-3000:]) for log in folder.glob("*.log")])
        command = munged.command("--foreground", f"--socket={folder}/munge.socket", *files)
        stack.enter_context(daemon(command, env, folder / "munged.log"))
        wait_until((folder / "munge.socket").exists, "munged", 20)
        for command in (slurmctld.command("-D"), slurmd.command("-D", "-N", "node")):
            log = folder / f"{Path(command[0]).name}.log"
            stack.enter_context(daemon(launcher + command, env, log))
        wait_until(lambda: "idle\n" in sinfo("-ho%T", env=env, status=None).stdout, "the node", 60)
        stack.callback(tool("scancel"), "--partition=all", env=env, status=None)
        yield env
