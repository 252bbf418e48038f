"""Installing outside the checkout, under a path with a space and Japanese in it."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

from kirihari import Voice

pytestmark = pytest.mark.slow
ROOT = Path(__file__).resolve().parents[1]


def run(*command, cwd):
    subprocess.run([str(word) for word in command], cwd=cwd, check=True)


def uv(*command, cwd):
    run(sys.executable, "-m", "uv", "--quiet", *command, cwd=cwd)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A new environment that holds the wheel."""
    home = tmp_path_factory.mktemp("install") / "私の 声"
    home.mkdir()
    uv("build", "--wheel", "--out-dir", home, ROOT, cwd=home)
    uv("venv", "--python", sys.executable, "env", cwd=home)
    shutil.copy(ROOT / "requirements.txt", home)
    wheel = next(home.glob("*.whl")).name
    uv(
        "pip",
        "install",
        "--compile-bytecode",
        "-p",
        "env",
        "-c",
        "requirements.txt",
        wheel,
        cwd=home,
    )
    return home


def test_the_wheel_builds_a_voice_that_speaks_without_its_corpus(home, demo_corpus):
    shutil.copytree(demo_corpus, home / "録音 1")
    kirihari = home / "env/bin/kirihari"
    run(kirihari, "build", "録音 1", "--language", "ja", "-o", "結果", "--cores", "2", cwd=home)
    assert (home / "結果/report.html").stat().st_size > 10_000
    shutil.copytree(home / "結果/voice", home / "別の 場所")
    for folder in ("結果", "録音 1"):
        shutil.rmtree(home / folder)
    run(kirihari, "say", "別の 場所", "こんにちは。", "-o", "a.wav", cwd=home)
    expected = Voice.load(home / "別の 場所").say("こんにちは。").samples
    assert np.abs(soundfile.read(home / "a.wav")[0] - expected).max() < 1e-3
    run(kirihari, "read", "--language", "zh", "银行行长", cwd=home)


def test_a_git_url_installs_the_same_files_as_the_wheel(home):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    uv("pip", "install", "--no-deps", "--target", "from git", f"git+{ROOT.as_uri()}", cwd=home)

    def files(package):
        found = (path.relative_to(package) for path in package.rglob("*") if path.is_file())
        return {path for path in found if "__pycache__" not in path.parts}

    from_git = files(home / "from git/kirihari")
    assert Path("_workflow/Snakefile") in from_git
    assert from_git == files(next((home / "env").glob("lib/*/site-packages/kirihari")))
