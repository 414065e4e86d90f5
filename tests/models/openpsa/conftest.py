import shutil
import subprocess

import pytest
from lxml import etree

from tests.conftest import missing


@pytest.fixture
def scram(tmp_path):
    if not shutil.which("scram"):
        missing("scram is not installed")

    def run(path):
        options = "--probability", "1", "--importance", "1", "--ccf", "1", "-o", tmp_path / "scram.xml"
        subprocess.run(["scram", *options, path], check=True)
        return etree.parse(tmp_path / "scram.xml")

    return run
