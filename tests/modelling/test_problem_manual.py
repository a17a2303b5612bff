"""The recipes of docs/problem.md print what their comments say."""

import re


def test_the_recipes(pytestconfig, monkeypatch, capsys, minizinc_executable):
    monkeypatch.chdir(pytestconfig.rootpath)
    page = (pytestconfig.rootpath / "docs/problem.md").read_text("utf-8").partition("## CPMpy")[0]
    code = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    exec(code, {})
    promised = re.findall(r"print\(.*\)  # (.*)", code)
    assert promised and capsys.readouterr().out.splitlines() == promised
