"""What docker-compose.yml describes, run without Docker: its own commands, settings and checks.

Only addresses differ. Each service is on loopback, on a free port.
"""

import os
import re
import secrets
import shlex
import subprocess
import sys
from pathlib import Path

import psycopg
from ruamel.yaml import YAML

from tests.paths import ROOT
from tests.server import Server
from tests.services import Postgres, Redis, eventually, free_port, program

SECRETS = "POSTGRES_PASSWORD", "REDIS_PASSWORD", "GUIDEWORD_SECRET_KEY"


def services(variables):
    """The file's services, with `${NAME:-default}` and `${NAME:?reason}` filled in."""

    def fill(match):
        name, sign, rest = match.groups()
        assert variables.get(name) or sign == "-", f"{name}: {rest}"
        return variables.get(name) or rest

    text = re.sub(r"\$\{(\w+):([-?])([^}]*)}", fill, (ROOT / "docker-compose.yml").read_text())
    return YAML(typ="safe").load(text)["services"]


class Stack(Server):
    """`variables` are what an operator would put in .env, and `scale` is as `--scale`."""

    def __init__(self, folder, variables=None, scale=None):
        self.variables = {name: secrets.token_hex(32) for name in SECRETS} | (variables or {})
        self.services, self.folder = services(self.variables), Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.log, self.port = self.folder / "server.log", free_port()
        self.url, self.started = f"http://127.0.0.1:{self.port}", []

        given = self.services["postgres"]["environment"]
        user, password = given["POSTGRES_USER"], given["POSTGRES_PASSWORD"]
        self.postgres = Postgres(user=user, password=password, durable=True)
        self.postgres.new_database(given["POSTGRES_DB"])
        flags = self.services["redis"]["command"][1:]
        self.redis = Redis(*flags, password=self.variables["REDIS_PASSWORD"])
        self.env = self._environment("web")
        try:
            assert self.up("migrate").wait() == 0, self.log.read_text()
            for name in "quick", "long":
                for _ in range((scale or {}).get(name, 1)):
                    self.up(name)
            self.start()
        except BaseException:
            self.stop()
            raise

    def _here(self, text):
        ports = {"5432": self.postgres.port, "6379": self.redis.port, "8000": self.port}
        text = re.sub(r"(?<=@)(postgres|redis)(?=:)|0\.0\.0\.0", "127.0.0.1", text)
        return re.sub(r"\b(5432|6379|8000)\b", lambda port: str(ports[port[0]]), text)

    def _environment(self, name):
        ours = ("GUIDEWORD_", "DATABASE_URL", "REDIS_URL", "DJANGO_")
        env = {key: value for key, value in os.environ.items() if not key.startswith(ours)}
        for key, value in self.services[name]["environment"].items():
            if value := value or self.variables.get(key):
                env[key] = self._here(value)
        tools = [Path(sys.executable).parent, Path(program("pg_isready")).parent, env["PATH"]]
        return env | {"GUIDEWORD_DATA": str(self.folder), "PATH": ":".join(map(str, tools))}

    def run(self, name, words):
        """As `docker compose exec`."""
        with self.log.open("a") as log:
            return subprocess.Popen(
                [self._here(word) for word in words],
                env=self._environment(name),
                cwd=self.folder,
                stdout=log,
                stderr=log,
            )

    def up(self, name):
        self.started.append(self.run(name, shlex.split(self.services[name]["command"])))
        return self.started[-1]

    def is_healthy(self, name):
        kind, *words = self.services[name]["healthcheck"]["test"]
        return self.run(name, words if kind == "CMD" else ["sh", "-c", *words]).wait() == 0

    def _names(self, query):
        with psycopg.connect(self.postgres.url("guideword")) as database:
            return {name for (name,) in database.execute(query)}

    def workers(self, queue):
        return self._names(f"SELECT name FROM jobs_worker WHERE queue = '{queue}'")

    def busy_workers(self):
        """Those that are at work on a chunk."""
        return self._names("SELECT worker FROM jobs_job WHERE state = 'running' AND parent_id > 0")

    def start(self):
        self.process = self.up("web")
        eventually(self.answers, 600)

    def stop(self):
        for process in self.started:
            process.terminate()
        codes = [process.wait(60) for process in self.started]
        self.redis.close()
        self.postgres.close()
        return codes
