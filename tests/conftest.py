"""Makes skipped tests visible to CTest, and an error where nothing may be skipped."""

import os

import pytest

pytest.register_assert_rewrite("harness", "contracts", "cluster", "cases")

CTEST_SKIPPED = 77


def pytest_sessionfinish(session, exitstatus):
    outcomes = session.config.pluginmanager.get_plugin("terminalreporter").stats
    if exitstatus == 0 and "skipped" in outcomes:
        if os.environ.get("MORPHOGEN_NO_SKIPS"):
            session.exitstatus = 1
        elif "passed" not in outcomes:
            session.exitstatus = CTEST_SKIPPED
