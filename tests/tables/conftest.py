import pytest

import frontier
from tests.simulated import world


@pytest.fixture(scope="session")
def whole_lives():
    """A quick fit of both sexes of three simulated populations, ages 0-99, 1980-1999."""
    counts = world(ages=(0, 99), size=1e6, sexes=("female", "male"))[0]
    return frontier.fit(counts, sex="both", cache=False)
