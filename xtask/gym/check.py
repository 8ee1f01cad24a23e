"""Holds basdp against pyRDDLGym and rddlrepository. `cargo xtask gym [PART]...` runs it."""

import sys
import tempfile
import warnings
from pathlib import Path

import brackets
import instances
import play
import sweep
import values
from command import Basdp

PARTS = {"play": play, "brackets": brackets, "values": values, "sweep": sweep, "instances": instances}


def main(command: str, *chosen: str) -> int | str:
    if unknown := set(chosen) - set(PARTS):
        return f"there is no part {unknown.pop()}; there are {', '.join(PARTS)}"
    # pyRDDLGym warns of each constraint that does not fit gymnasium's boxes.
    warnings.simplefilter("ignore")
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for name in chosen or PARTS:
            print(f"{name}: {PARTS[name].__doc__}", flush=True)
            for passed, outcome in PARTS[name].check(Basdp(command, Path(folder))):
                print(f"  {'ok' if passed else 'FAILED'}  {outcome}", flush=True)
                failures += not passed
    return f"{failures} checks failed" if failures else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
