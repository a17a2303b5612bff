import os

import pytest

from differential import solving
from differential.flattening import Compiler


@pytest.fixture(scope="package")
def compiler(minizinc_executable, tmp_path_factory):
    if solving.GECODE is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("fzn-gecode is not installed; `make test-tools` installs it")
    solving.preload()
    return Compiler(minizinc_executable, tmp_path_factory.mktemp("differential"))
