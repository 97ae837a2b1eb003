"""Makes every example again. Usage: python -m blend_examples"""

import subprocess
import sys

for name in ("school", "station", "obstacle", "arena", "tower", "crossing"):
    subprocess.run([sys.executable, "-m", f"blend_examples.{name}"], check=True)
