import pytest

from physics import inputs


@pytest.fixture(scope="session")
def surveyed(tmp_path_factory):
    """The land survey, run from end to end with every estimate left to Tiepoint."""
    settings = f"depth.contact_m = {inputs.CONTACT_M}"
    folder = tmp_path_factory.mktemp("land")
    return inputs.results_of(inputs.write_survey(folder, settings, horizons=("Top", "Base")))
