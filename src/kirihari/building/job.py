"""What every workflow script does around its one call."""

import logging
import sys
import time
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from kirihari.errors import KirihariError

ERROR_FILE = Path("logs/error.txt")  # the workflow shows it again when it stops
_PROGRESS_EVERY_S = 10.0

Item = TypeVar("Item")
log = logging.getLogger("kirihari")


@contextmanager
def job(log_file: str) -> Iterator[None]:
    """Log to a file and the terminal, and end a user's mistake with a message, not a traceback."""
    log.setLevel(logging.INFO)
    log.handlers = [logging.FileHandler(log_file, "w", "utf-8"), logging.StreamHandler()]
    try:
        yield
    except (KirihariError, OSError) as error:
        try:
            for path in (Path(log_file), ERROR_FILE):
                path.write_text(f"{error}\n", encoding="utf-8", errors="backslashreplace")
        except OSError:  # a full disk
            print(f"kirihari: {error}", file=sys.stderr)
        sys.exit(1)
    except Exception:
        log.exception("This is a fault in kirihari.")
        sys.exit(1)


def progress(items: Iterable[Item], doing: str) -> Iterator[Item]:
    """Pass the items on, and say how far the work has got if it is long."""
    total = f" of {len(items)}" if isinstance(items, Sized) else ""
    said = time.monotonic()
    for done, item in enumerate(items):
        if time.monotonic() - said > _PROGRESS_EVERY_S:
            log.info("%s: %d%s", doing, done, total)
            said = time.monotonic()
        yield item
