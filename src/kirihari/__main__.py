import sys

from kirihari.cli.main import main

sys.exit(main())
