import pytest

from exactstats import papers


@pytest.fixture(scope="session")
def comparison():
    return papers.compare()


@pytest.fixture(scope="session")
def figures(comparison):
    return {(figure.paper, figure.where): figure for figure in comparison.figures}
