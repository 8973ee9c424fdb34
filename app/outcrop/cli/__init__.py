"""The `outcrop` command. Heavy modules are imported by the command that needs them."""

import os
import sys
from collections.abc import Sequence

from outcrop.cli import parsers
from outcrop.cli.terminal import print_error, report_failure_to_start, set_up_streams
from outcrop.cli.wildcards import expand_inputs
from outcrop.errors import stop_polars_on_an_old_processor


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command in these arguments, or in `sys.argv`, and return the exit status."""
    arguments = sys.argv[1:] if arguments is None else arguments
    set_up_streams()
    stop_polars_on_an_old_processor()
    is_command = bool(arguments) and arguments[0] in parsers.COMMANDS
    parser = parsers.command_parser() if is_command else parsers.window_parser()
    options = parser.parse_args(arguments)
    try:
        expand_inputs(options)
        return int(options.command(options))
    except KeyboardInterrupt:
        print("outcrop: Stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # such as `| head`, which has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except BaseException as error:  # a panic in polars is no Exception
        return print_error(error) if is_command else report_failure_to_start(error)
