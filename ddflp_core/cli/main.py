"""The entry point: runs a command, and turns its failures into a message and a status."""

import io
import sys
from collections.abc import Sequence

from ddflp_core.cli.parser import parser
from ddflp_core.errors import InputError, SolverError

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130  # exit statuses


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command that the arguments name, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name must not fail in a narrow locale
    options = parser().parse_args(arguments)
    try:
        from ddflp_core.cli import commands  # after parsing, so that --help is instant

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
