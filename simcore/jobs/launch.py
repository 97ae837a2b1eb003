"""The first thing that a child Python runs. It is a script, since importing simcore already loads libraries.

Its arguments are a module to run, and that module's own.
"""

import os
import runpy
import sys

if __name__ == "__main__":
    if sys.platform == "win32" and (runtime := os.environ.get("SIMCORE_RUNTIME")):
        os.add_dll_directory(runtime)
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__")
