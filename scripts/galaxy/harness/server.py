"""A Galaxy server that has our tools and contacts no other host."""

import json
import os
import secrets
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener
from xml.sax.saxutils import quoteattr

from . import suite
from .processes import LOOPBACK, HarnessError, free_ports, running, wait_until

LOCAL = {"runner": "local"}
# Galaxy's own tools that must accept our tables.
STOCK_TOOLS = {
    "Filter1": "stats/filtering.xml",
    "sort1": "filters/sorter.xml",
    "join1": "filters/joiner.xml",
}
_WEB_PAGES = ("infer_germline", "report_genotype", "infer_cohort", "summarise_cohort")
_USER = "planemo@galaxyproject.org"
# It takes two minutes of a core, and a shared machine may give it a small part of one.
_START_SECONDS = 1800


@dataclass(frozen=True)
class Server:
    url: str
    key: str

    def text(self, path: str, body: bytes | None = None) -> str:
        headers = {"x-api-key": self.key, "content-type": "application/json"}
        request = Request(f"{self.url}/api/{path}", body, headers)
        with build_opener(ProxyHandler({})).open(request, timeout=60) as response:
            return str(response.read(), "utf-8")

    def get(self, path: str) -> Any:
        return json.loads(self.text(path))

    def post(self, path: str, body: Mapping[str, Any]) -> Any:
        return json.loads(self.text(path, json.dumps(body).encode()))

    def as_user(self) -> "Server":
        """With the key of the user that planemo made, since the first key can own no job."""
        [user] = (each for each in self.get("users") if each["email"] == _USER)
        return Server(self.url, self.get(f"users/{user['id']}/api_key"))

    def answers(self) -> bool:
        try:
            return bool(self.get("version"))
        except OSError:
            return False


@contextmanager
def galaxy(
    installed: Path, state: Path, destination: Mapping[str, Any], variables: Mapping[str, str]
) -> Iterator[Server]:
    """Our tools' jobs go to `destination`; `variables` are set for Galaxy itself."""
    address = f"{LOOPBACK}:{free_ports(1)[0]}"
    server = Server(f"http://{address}", secrets.token_hex(16))
    _write_tool_files(installed, state)
    config = state / "galaxy.yml"
    config.write_text(json.dumps({"galaxy": _settings(server, state, destination)}, indent=2))
    programs = installed / "bin"
    environment = {
        **variables,
        "GALAXY_CONFIG_FILE": str(config),
        "PATH": f"{programs}:{os.environ['PATH']}",
    }
    web_command = [str(programs / "galaxy-web"), "-c", str(config), "-b", address]
    # Without Celery, uploads and metadata make each test ten times slower.
    worker_command = [
        *(str(programs / "celery"), "--app", "galaxy.celery", "worker", "--pool", "threads"),
        *("--concurrency", "2", "--queues", "celery,galaxy.internal,galaxy.external"),
    ]
    with running(web_command, state / "galaxy.log", environment) as web:
        wait_until(server.answers, [web], _START_SECONDS)
        _check_loaded(server)
        with running(worker_command, state / "celery.log", environment):
            yield server


def _check_loaded(server: Server) -> None:
    """Planemo skips the tests of a wrapper that Galaxy refused, and still succeeds."""
    loaded = {tool["id"] for tool in server.get("tools?in_panel=false")}
    if missing := [each.path.name for each in suite.wrappers() if each.galaxy_id not in loaded]:
        raise HarnessError(f"Galaxy did not load {', '.join(missing)}; see galaxy.log")


def _write_tool_files(installed: Path, state: Path) -> None:
    [bundled] = installed.glob("lib/*/site-packages/galaxy/tools/bundled")
    files = ("data_source/upload.xml", *STOCK_TOOLS.values())
    stock = "".join(f"<tool file={quoteattr(str(bundled / name))}/>" for name in files)
    ours = "".join(f"<tool file={quoteattr(str(each.path))}/>" for each in suite.wrappers())
    (state / "tools.xml").write_text(
        f'<toolbox>{stock}<section id="gls_airr" name="gls-airr">{ours}</section></toolbox>'
    )
    (state / "sheds.xml").write_text("<tool_sheds/>")
    (state / "allowed_html.txt").write_text("".join(f"gls_airr_{name}\n" for name in _WEB_PAGES))


def _settings(server: Server, state: Path, destination: Mapping[str, Any]) -> dict[str, Any]:
    suite_path = {"name": "PATH", "value": f"{Path(sys.executable).parent}:$PATH"}
    return {
        "data_dir": f"{state}/data",
        "managed_config_dir": f"{state}/managed",
        "tool_config_file": f"{state}/tools.xml",
        "sanitize_allowlist_file": f"{state}/allowed_html.txt",
        "galaxy_infrastructure_url": server.url,
        "bootstrap_admin_api_key": server.key,
        "single_user": _USER,
        "admin_users": _USER,
        # The defaults of these would contact other hosts.
        "tool_sheds_config_file": f"{state}/sheds.xml",
        "tool_data_table_config_path": f"{suite.FOLDER}/tool_data_table_conf.xml.test",
        "enable_old_display_applications": False,
        "conda_auto_init": False,
        "conda_auto_install": False,
        "dependency_resolvers": [],
        "enable_mulled_containers": False,
        "involucro_auto_init": False,
        "container_resolvers": [{"type": "explicit"}],
        "tool_training_recommendations": False,
        # These are for speed.
        "enable_celery_tasks": True,
        "metadata_strategy": "directory_celery",
        "calculate_dataset_hash": "never",
        "job_handler_monitor_sleep": 0.3,
        "job_runner_monitor_sleep": 0.3,
        "workflow_monitor_sleep": 0.3,
        # On a busy machine, SQLite's default of five seconds is too short a wait for a lock.
        "database_connection": (
            f"sqlite:///{state}/galaxy.sqlite?isolation_level=IMMEDIATE&timeout=120"
        ),
        "amqp_internal_connection": (
            f"sqlalchemy+sqlite:///{state}/control.sqlite?isolation_level=IMMEDIATE"
        ),
        "job_config": {
            "runners": {
                "local": {"load": "galaxy.jobs.runners.local:LocalJobRunner", "workers": 2},
                "cli": {"load": "galaxy.jobs.runners.cli:ShellJobRunner"},
            },
            "execution": {
                "default": "local",
                "environments": {"local": LOCAL, "gls_airr": {**destination, "env": [suite_path]}},
            },
            "tools": [
                {"id": each.galaxy_id, "environment": "gls_airr"} for each in suite.wrappers()
            ],
        },
    }
