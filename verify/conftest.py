"""Make the generated cases independent of the order in which the tests run.

Hypothesis mixes constants from the project's imported modules into its draws, and the commands
are imported only when a test first uses one. So every module is imported beforehand.
"""

import importlib
import pkgutil

import sohlob_ref

for module in pkgutil.walk_packages(sohlob_ref.__path__, "sohlob_ref."):
    if module.name != "sohlob_ref.__main__":
        importlib.import_module(module.name)
