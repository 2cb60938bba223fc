"""The script that starts the worker, without the workspace on Python's path.

With `-c` or `-m`, Python puts the current folder on the path, and may import from it
before any code of ours has run. With a script, it puts the script's folder there.
"""

import sys
from pathlib import Path

if __name__ == "__main__":
    folder = Path(__file__).resolve().parent
    sys.path[:] = [each for each in sys.path if Path(each) != folder]
    sys.path.append(sys.argv[1])  # lrcodegen's parent, in case it is not installed

    from lrcodegen.editor.worker import main

    main()
