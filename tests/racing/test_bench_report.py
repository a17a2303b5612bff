"""A race on hostile names, as the terminal and a real browser show it."""

import os
import shutil
import subprocess
from html.parser import HTMLParser

import pytest
from racing.racetrack import HANG_SECONDS, PAIR, Bench, scripted, write

MODEL = "<img src=x onerror=alert(1)>[bold red]{{7*7}}'&amp;é$x^$"
ERROR = "</td><script>document.title='owned'</script>[/bold]"


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
    command = [path, "--headless", "--no-first-run", *(f"--disable-{name}" for name in quiet)]
    command.append("--host-resolver-rules=MAP * ~NOTFOUND")
    return [*command, "--no-sandbox"] if os.geteuid() == 0 else command


def test_the_report_in_a_browser(tmp_path, minizinc_executable, chromium):
    bench = Bench(tmp_path, minizinc_executable)
    write(tmp_path / "instances", {f"{MODEL}.mzn": PAIR, "\x1b[2J.dzn": "n = 5;"})
    peer = scripted(tmp_path, "<b>peer", f'echo "{ERROR}" >&2; exit 1')
    status, output = bench("--against", peer)
    assert status == 0 and "optimal 11" in output, output
    assert MODEL in output and ERROR in output and "\x1b" not in output

    first = bench.report.read_text()
    bench.report.unlink()
    shutil.rmtree(tmp_path / "instances")
    assert bench("--report", "--minizinc", "missing")[0] == 0
    assert bench.report.read_text() == first

    words = f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", bench.report.as_uri()
    browser = subprocess.run(
        [*chromium, *words], env=bench.environment, capture_output=True, timeout=HANG_SECONDS
    )
    page = Page(browser.stdout.decode())
    assert all(text in page.text for text in (MODEL, ERROR, "<b>peer", "optimal 11"))
    tags = [tag for tag, _ in page.elements]
    assert tags.count("svg") == 2 and tags.count("use") == 4
    assert not {"script", "img", "link", "b"} & set(tags)
    ids = {attributes.get("id") for _, attributes in page.elements}
    assert {"totals", "duels", "instances", "cactus"} <= ids
    for _, attributes in page.elements:
        assert "src" not in attributes and "onerror" not in attributes
        assert "href" not in attributes or attributes["href"].removeprefix("#") in ids
