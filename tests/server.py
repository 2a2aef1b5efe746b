"""A real `guideword serve`, with its workers, for the tests and the benchmarks."""

import json
import os
import re
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from pathlib import Path

from tests.services import eventually

PASSWORD = "correct horse battery"
# No proxy: the server is on this machine.
_open = urllib.request.build_opener(urllib.request.ProxyHandler({})).open


class Server:
    """It is on SQLite, unless `env` has a DATABASE_URL."""

    def __init__(self, folder, *flags, port=0, command=(sys.executable, "-m", "hazop"), env=None):
        self.folder = Path(folder)
        self.env = os.environ | {"DATABASE_URL": "", "REDIS_URL": ""} | (env or {})
        self.folder.mkdir(parents=True, exist_ok=True)
        self.log = self.folder / "server.log"
        self._words, self.port = [*command, "serve", "--data", self.folder, *flags], port
        self.start()

    def start(self):
        """A second start is on the same port."""
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*self._words, "--port", str(self.port)],
                stdout=log,
                stderr=log,
                cwd=self.folder,
                env=self.env,
            )
        self.url = eventually(self._address, 300)
        self.port = int(self.url.rpartition(":")[2])
        self.first_link = next(iter(re.findall(r"http\S+/join/\S+", self.log.read_text())), None)
        eventually(self.answers, 600)

    def answers(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return self.request("GET", "/healthz")[0] == 200
        except OSError:
            return False

    def _address(self):
        assert self.process.poll() is None, self.log.read_text()
        return next(iter(re.findall(r"is at (http\S+)/ ", self.log.read_text())), None)

    def request(self, method, path, body=None, token=None):
        headers = {"Content-Type": "application/json"}
        if token:
            headers["Authorization"] = f"Token {token}"
        data = None if body is None else json.dumps(body).encode()
        try:
            answer = _open(urllib.request.Request(self.url + path, data, headers, method=method))
        except urllib.error.HTTPError as error:
            answer = error
        with answer:
            content = answer.read()
            is_json = answer.headers.get_content_type() == "application/json"
            return answer.status, json.loads(content) if is_json and content else content

    def add_people(self, *names):
        """Accounts whose password is PASSWORD, in one process since each start takes a second."""
        script = (
            "import sys, django; django.setup()\n"
            "from django.contrib.auth.hashers import make_password\n"
            "from hazop.accounts import services\n"
            f"password = make_password({PASSWORD!r})\n"
            "for name in sys.argv[1:]:\n"
            "    user = services.add_user(name)\n"
            "    user.password = password; user.save()\n"
            "    print(services.make_token(user, 'Tests')[1])\n"
        )
        settings = {
            "GUIDEWORD_DATA": str(self.folder),
            "DJANGO_SETTINGS_MODULE": "hazop.config.settings",
        }
        tokens = subprocess.check_output(
            [sys.executable, "-c", script, *names], env=self.env | settings, text=True
        )
        return [Person(self, *pair) for pair in zip(names, tokens.split(), strict=True)]

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(60)


class Person:
    """Someone with an API token."""

    def __init__(self, server, name, token):
        self.server, self.name, self.token = server, name, token

    def request(self, method, path, body=None):
        return self.server.request(method, f"/api/v1/{path}", body, self.token)

    def call(self, method, path, body=None):
        status, answer = self.request(method, path, body)
        assert status < 300, (status, answer)
        return answer

    def new_study(self, text="", *, name="Pilot plant", editors=()):
        """The study's path, for pages and the API alike: "studies/7/"."""
        path = f"studies/{self.call('POST', 'studies/', {'name': name})['id']}/"
        for editor in editors:
            self.call("POST", path + "members/", {"username": editor.name, "role": "editor"})
        if text:
            self.call("POST", path + "import/", {"text": text})
        return path

    def finished(self, job):
        def ended():
            found = self.call("GET", f"jobs/{job}/")
            return found["state"] not in ("queued", "running") and found

        return eventually(ended, 120)

    def figures(self, study):
        """Where the study's figures stand, once they follow from its last edit."""

        def current():
            found = self.call("GET", study + "live/")["figures"]
            return not found["stale"] and found

        return eventually(current, 300)

    def sign_in(self, page):
        page.goto(self.server.url + "/sign-in/")
        page.get_by_label("Username").fill(self.name)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url(self.server.url + "/")
