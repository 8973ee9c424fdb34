import sys

from outcrop.readers.isolation import freeze_support

freeze_support()

from outcrop.cli import main  # noqa: E402 - a worker has no use for it

sys.exit(main())
