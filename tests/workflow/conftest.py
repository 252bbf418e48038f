import pytest

from tests.workflow.projects import Project


@pytest.fixture(scope="session")
def first_build(demo_corpus, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("first"), demo_corpus).create()
    project.build()
    return project


@pytest.fixture
def built(first_build, tmp_path):
    return first_build.copy(tmp_path / "copy")


@pytest.fixture
def unbuilt(demo_corpus, tmp_path):
    return Project(tmp_path / "new", demo_corpus).create()


@pytest.fixture(scope="session")
def grown_speech(demo_corpus, tmp_path_factory):
    """What a clean build of the grown corpus says, on one core."""
    project = Project(tmp_path_factory.mktemp("grown"), demo_corpus).create().grow()
    project.build("--cores", "1")
    return project.speech()
