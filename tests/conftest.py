"""Settings for all the tests."""


def pytest_make_parametrize_id(val, argname):
    """Bytes stay out of a test's name: archives hold the time, and workers must agree."""
    return argname if isinstance(val, bytes) else None
