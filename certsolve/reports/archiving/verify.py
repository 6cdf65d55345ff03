"""Run as `python verify.py`: compare this bundle's files with SHA256SUMS, then check every certificate.

Exit status: 0 all verified, 1 rejected or altered, 2 unreadable, 3 undecided.
"""

import argparse
import hashlib
import sys
from pathlib import Path


def differences(root: Path) -> list[str]:
    """Files that are missing or altered, and certificates or checker modules that are not listed."""
    lines = (root / "SHA256SUMS").read_text(encoding="ascii", errors="replace").splitlines()
    sums = {line[66:]: line[:64] for line in lines}
    found = []
    for name, expected in sums.items():
        if not (root / name).is_file():
            found.append(f"{name!a} is missing")
        elif hashlib.sha256((root / name).read_bytes()).hexdigest() != expected:
            found.append(f"{name!a} does not match SHA256SUMS")
    for path in sorted([*root.glob("certificates/**/*.json"), *root.glob("checker/**/*.py")]):
        if (name := path.relative_to(root).as_posix()) not in sums:
            found.append(f"{name!a} is not listed in SHA256SUMS")
    return found


def seconds(text: str) -> float:
    if not float(text) > 0:
        raise ValueError(text)
    return float(text)


def main(root: Path) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--time-limit",
        type=seconds,
        metavar="SECONDS",
        help="for each check; default: it grows with the file",
    )
    time_limit = parser.parse_args().time_limit
    if altered := differences(root):
        print("\n".join(f"ALTERED: {line}" for line in altered))
        return 1
    paths = sorted(root.glob("certificates/**/*.json"))
    if not paths:
        print("UNREADABLE: the bundle holds no certificate")
        return 2
    # The bundle's checker comes before any installed one.
    sys.path.insert(0, str(root))
    import checker

    failures = []
    for path in paths:
        verdict = checker.check(path, time_limit=time_limit)
        print(f"{path.relative_to(root).as_posix()}: {verdict}", flush=True)
        if not verdict:
            failures.append(verdict.exit_code)
    print(f"{len(paths) - len(failures)} of {len(paths)} certificates verified")
    return min(failures, default=0)


if __name__ == "__main__":
    sys.dont_write_bytecode = True
    try:
        sys.exit(main(Path(__file__).resolve().parent))
    except ImportError as error:
        print(f"UNDECIDED: {error}; run `pip install -r requirements.txt` first")
        sys.exit(3)
    except OSError as error:
        print(f"UNREADABLE: {error}")
        sys.exit(2)
