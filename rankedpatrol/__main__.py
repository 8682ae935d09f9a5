"""`python -m rankedpatrol`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # `-m` puts the current folder first, where a user's agents.py would hide our package.
    if Path(sys.path[0]) == Path.cwd():
        sys.path.append(sys.path.pop(0))

    from rankedpatrol.cli import main

    main()
