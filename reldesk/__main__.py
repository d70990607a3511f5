import sys

from reldesk.cli.main import main

sys.exit(main())
