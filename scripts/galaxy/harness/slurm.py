"""A Slurm cluster of one node on loopback."""

import os
import secrets
import shutil
import socket
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from .planemo import Result
from .processes import LOOPBACK, HarnessError, free_ports, running, wait_until

# The same destination as in docs/galaxy-admin.md, with the resources of a test.
DESTINATION = {
    "runner": "cli",
    "shell_plugin": "LocalShell",
    "job_plugin": "Slurm",
    "job_partition": "main",
    "job_ncpus": "1",
    "job_time": "00:30:00",
    "job_--mem": "1G",
}
JOB_LOG = "jobs.txt"
_PACKAGES = {
    "munged": "munge",
    "slurmctld": "slurmctld",
    "slurmd": "slurmd",
    "sbatch": "slurm-client",
}
_START_SECONDS = 120


@dataclass(frozen=True)
class Cluster:
    folder: Path

    @property
    def variables(self) -> dict[str, str]:
        """Without these, a Slurm command looks for its configuration in DNS."""
        return {"SLURM_CONF": str(self.folder / "slurm.conf")}

    def command(self, *words: str) -> str:
        environment = {**os.environ, **self.variables}
        return subprocess.run(words, env=environment, capture_output=True, text=True).stdout


def ran_all(job_log: Path, galaxy_jobs: int) -> Result:
    """Slurm's own log is the witness, since the workflows would pass on any runner."""
    completed = job_log.read_text().count(" JobState=COMPLETED ") if job_log.exists() else 0
    name = f"Slurm completed {completed} jobs of Galaxy's {galaxy_jobs}"
    return Result(name, "" if 0 < completed == galaxy_jobs else "every job must run on Slurm")


@contextmanager
def slurm(folder: Path) -> Iterator[Cluster]:
    _install()
    folder.mkdir()
    cluster = Cluster(folder)
    (folder / "slurm.conf").write_text(_configuration(folder))
    key, munge_socket = folder / "munge.key", folder / "munge.socket"
    key.touch(0o600)
    key.write_bytes(secrets.token_bytes(128))
    munged = [
        *("munged", "--foreground", "--force", f"--key-file={key}", f"--socket={munge_socket}"),
        *(f"--pid-file={folder}/munge.pid", f"--seed-file={folder}/munge.seed"),
    ]
    with ExitStack() as stack:
        programs = [stack.enter_context(running(munged, folder / "munged.log", {}))]
        wait_until(munge_socket.exists, programs, _START_SECONDS)
        for command in (["slurmctld", "-D"], ["slurmd", "-D", "-N", "node1"]):
            log = folder / f"{command[0]}.log"
            programs.append(stack.enter_context(running(command, log, cluster.variables)))
        wait_until(
            lambda: cluster.command("sinfo", "-ho", "%t") == "idle\n", programs, _START_SECONDS
        )
        try:
            yield cluster
        finally:
            # Jobs outlive the daemons unless they are cancelled first.
            cluster.command("scancel", "--partition", "main")
            wait_until(lambda: not cluster.command("squeue", "-h"), programs, _START_SECONDS)


def _install() -> None:
    missing = [package for program, package in _PACKAGES.items() if not shutil.which(program)]
    if os.geteuid() != 0 or (missing and not shutil.which("apt-get")):
        raise HarnessError(f"run this as root, with {', '.join(_PACKAGES.values())} installed")
    if missing:
        environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        for words in (["update"], ["install", "--yes", "--no-install-recommends", *missing]):
            subprocess.run(["apt-get", "-qq", *words], env=environment, check=True)


def _configuration(folder: Path) -> str:
    host = socket.gethostname().partition(".")[0]
    controller_port, node_port = free_ports(2)
    return f"""\
ClusterName=test
SlurmctldHost={host}({LOOPBACK})
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/{JOB_LOG}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=node1 NodeAddr={LOOPBACK} NodeHostname={host} CPUs=2 RealMemory=2048
PartitionName=main Nodes=ALL Default=YES State=UP
"""
