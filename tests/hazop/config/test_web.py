import http.client
import socket
import threading
import time

import pytest
import waitress
from django.db import OperationalError, connections

from hazop.config import web
from hazop.config.sqlite import base


@pytest.mark.parametrize("chunks", [[b"a"], [b"a" * 40_000_000], [b"a" * 1_000_000] * 40], ids=len)
def test_an_answer_of_any_size_reaches_a_reader_who_is_slow_to_start(chunks):
    def application(environ, start):
        start("200 OK", [])
        return iter(chunks)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = waitress.create_server(application, sockets=[listener], threads=1)
        server.channel_class = web.Channel
        (thread := threading.Thread(target=server.run, daemon=True)).start()
        client = http.client.HTTPConnection(*listener.getsockname(), timeout=60)
        for _ in range(2):
            client.request("GET", "/")
            time.sleep(0.05)
            assert len(client.getresponse().read()) == sum(map(len, chunks))
        client.close()
        server.trigger.pull_trigger(server._map.clear)
        thread.join(60)
        server.task_dispatcher.shutdown()


@pytest.mark.parametrize("end", ["commit", "rollback", "close"])
def test_a_writer_on_sqlite_passes_the_turn_on_however_it_ends(
    end, tmp_path, django_db_blocker, monkeypatch
):
    monkeypatch.setattr(base, "_turn", turn := threading.Lock())
    monkeypatch.setattr(base, "WAIT_SECONDS", 0)
    options = {"transaction_mode": "IMMEDIATE", "timeout": 0}
    given = connections.settings["default"] | {"NAME": tmp_path / "a", "OPTIONS": options}
    first, second = (base.DatabaseWrapper(given, name) for name in ("first", "second"))

    def begin(writer):
        writer.set_autocommit(False, force_begin_transaction_with_broken_autocommit=True)

    with django_db_blocker.unblock():
        begin(first)
        with pytest.raises(OperationalError, match="locked"):
            begin(second)
        assert turn.locked()
        getattr(first, end)()
        assert not turn.locked()
        first.close(), second.close()
