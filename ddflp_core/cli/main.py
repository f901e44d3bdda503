"""The entry point: runs a command, and turns its failures into a message and a status."""

import io
import sys
import warnings
from collections.abc import Sequence

from ddflp_core.cli.parser import parser
from ddflp_core.errors import InputError, InputWarning, SolverError

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130  # exit statuses


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    """Print a warning without the line of code that issued it."""
    print(f"Warning: {message}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command that the arguments name, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name must not fail in a narrow locale
    options = parser().parse_args(arguments)
    try:
        from ddflp_core.cli import commands  # after parsing, so that --help is instant

        with warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = _show_warning
            getattr(commands, options.command)(options)
    except (InputError, SolverError) as error:
        print(f"ddflp: error: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except BrokenPipeError:
        return FAILED
    except OSError as error:
        print(f"ddflp: error: {error.filename}: {error.strerror}", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        print("ddflp: interrupted", file=sys.stderr)
        return INTERRUPTED
    return 0
