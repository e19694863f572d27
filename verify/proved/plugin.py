"""Run the tests marked `coq` only on a current build, and always say whether there was one."""

import pytest

from verify.proved.program import why_unchecked

_REMEDY = "Run `make -C spec/coq`; docs/proofs.md says what it needs."


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("sohlob").addoption(
        "--proofs", action="store_true", help="fail unless the Coq proofs have been checked"
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "coq: runs only after `make -C spec/coq`")
    if config.getoption("proofs") and (reason := why_unchecked()):
        raise pytest.UsageError(f"--proofs was given, but {reason}. {_REMEDY}")


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    if why_unchecked():
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("coq")])
        items[:] = [item for item in items if not item.get_closest_marker("coq")]


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    if reason := why_unchecked():
        message = f"The Coq proofs were NOT checked: {reason}. {_REMEDY}"
        terminalreporter.line(message, yellow=True, bold=True)
    else:
        terminalreporter.line("The Coq proofs were checked and audited by `make -C spec/coq`.")
