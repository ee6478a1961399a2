"""The files from which Python starts: their hashes, and the bytecode that a site may lack."""

import json

import pytest

from live import assets
from tests.live.reader import reading, serve, serve_with_cdn

COMPILED = """import json, six, sys
print(json.__file__.endswith(".pyc"), "six.pyc" in sys.meta_path[0].archives)"""
AS_OVER_PLAIN_HTTP = "delete Crypto.prototype.subtle"


@pytest.mark.parametrize("before", ["", AS_OVER_PLAIN_HTTP], ids=["https", "http"])
def test_a_changed_core_file_is_not_run(browser, small_site, runtime, before):
    with serve_with_cdn(small_site, runtime) as server:
        changed = (runtime / "pyodide.mjs").read_bytes() + b"\nfetch('/ran')"
        server.cdn.replaced["pyodide.mjs"] = changed
        with reading(browser, f"{server.url}book/plain.html", before) as reader:
            assert "pyodide.mjs is not the expected file" in reader.start()
            assert reader.page.workers == []
            del server.cdn.replaced["pyodide.mjs"]
            assert reader.run(2) == "0.9" and reader.wait() == "Done."


def test_python_starts_from_bytecode_or_without_it(
    browser, small_site, runtime, tmp_path, monkeypatch
):
    monkeypatch.setattr("live.bytecode.deno", lambda: None)
    without = assets.install(tmp_path, runtime)
    whole = json.loads((small_site / "_static/live/site.json").read_text())
    assert sum(pin["bytes"] for group in whole.values() for pin in group.values()) < 64e6
    for table, shown in [(whole, "True True"), (without, "False False")]:
        with serve(small_site) as server:
            server.replaced["site.json"] = json.dumps(table).encode()
            with reading(browser, f"{server.url}book/plain.html") as reader:
                reader.start()
                assert reader.run(5, COMPILED) == shown
