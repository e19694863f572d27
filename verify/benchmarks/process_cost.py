"""CPU time and peak memory, taken in a fresh process so that they are one run's alone."""

import resource
import subprocess
import sys
from pathlib import Path


def peak_bytes() -> int:
    """The most memory that this process has held."""
    if sys.platform == "linux":  # There ru_maxrss would include the parent's peak.
        lines = Path("/proc/self/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if "VmHWM" in line) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def last_line_of(program: str, *arguments: object) -> str:
    """Run Python source in the project's root, and return the last line that it prints."""
    command = [sys.executable, "-c", program, *map(str, arguments)]
    root = Path(__file__).parents[2]
    done = subprocess.run(command, cwd=root, capture_output=True, check=True)
    return done.stdout.splitlines()[-1].decode()


def cost_of(name: str, setup: str, work: str, *arguments: object) -> tuple[float, float]:
    """The CPU seconds of the source `work`, and the peak megabytes of `setup` and `work`."""
    program = "\n".join(
        [
            "import sys, time",
            "from verify.benchmarks.process_cost import peak_bytes",
            setup,
            "started = time.process_time()",
            work,
            "print(time.process_time() - started, peak_bytes() / 1e6)",
        ]
    )
    seconds, megabytes = map(float, last_line_of(program, *arguments).split())
    print(f"\n{name}: {seconds:.1f} CPU s, {megabytes:.0f} MB")
    return seconds, megabytes
