"""What every tool shares: its parser's frame, common options and the error handler."""

import argparse
import atexit
import gc
import os
import sys
import textwrap
import threading
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import NoReturn

from gls_airr.errors import GlsAirrError, UsageError
from gls_airr.germline import SPECIES
from gls_airr.version import __version__

from . import stopping
from .streams import forgiving_streams

# The options that every tool has.
COMMON = ("help", "help_all", "version", "debug")
# The titles of the groups that only --help-all shows begin so.
_SELDOM_USED = ("thresholds", "advanced")
_BLAS_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


class _Formatter(argparse.HelpFormatter):
    def _fill_text(self, text: str, width: int, indent: str) -> str:
        """Prose is wrapped to the terminal. A list or an example is indented, and left as it is."""
        return "\n\n".join(
            part if "\n " in part else textwrap.fill(part, width, break_on_hyphens=False)
            for part in text.split("\n\n")
        )

    def _split_lines(self, text: str, width: int) -> list[str]:
        return textwrap.wrap(text, width, break_on_hyphens=False)


class _Help(argparse.Action):
    """--help leaves out the options that few users change. --help-all shows them."""

    def __call__(
        self, parser: argparse.ArgumentParser, _: object, __: object, flag: str | None = None
    ) -> None:
        options = [a for a in parser._actions if a.option_strings and not a.required]
        needed = [a for a in parser._actions if a not in options]
        usage = argparse.HelpFormatter(parser.prog)
        usage.add_usage(None, needed, [], prefix="")
        parser.usage = f"{usage.format_help().strip().replace('%', '%%')} [options]"
        parser._action_groups = [g for g in parser._action_groups if g._group_actions]
        # What must be given comes first, and what every tool has comes last.
        parser._optionals._group_actions.sort(key=lambda a: (not a.required, a.dest in COMMON))
        groups = [g for g in parser._action_groups if (g.title or "").startswith(_SELDOM_USED)]
        if groups and flag != "--help-all":
            parser._action_groups = [g for g in parser._action_groups if g not in groups]
            parser.epilog = f"{parser.epilog}\n\n--help-all adds the options that few users change."
        parser.print_help()
        parser.exit()


def new_parser(name: str, description: str, example: str) -> argparse.ArgumentParser:
    parser = _Parser(
        prog=name,
        description=description,
        epilog=f"example:\n  {example}",
        formatter_class=_Formatter,
        # An abbreviation that works today would stop working when an option is added.
        allow_abbrev=False,
        add_help=False,
    )
    for flags, meaning in (
        (("-h", "--help"), "the usual options"),
        (("--help-all",), "every option"),
    ):
        parser.add_argument(
            *flags, action=_Help, nargs=0, default=argparse.SUPPRESS, help=f"show {meaning}"
        )
    parser.add_argument("--version", action="version", version=f"{name} {__version__}")
    parser.add_argument("--debug", action="store_true", help="show a traceback on errors")
    return parser


def add_reference_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--species",
        choices=SPECIES,
        default=SPECIES[0],
        metavar="NAME",
        help=f"whose bundled germline set to use: {', '.join(SPECIES)} (default: %(default)s)",
    )
    parser.add_argument(
        "--reference",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="your own germline set, as FASTA or AIRR JSON; bundled genes fill in any locus or "
        "segment that it lacks; may be repeated",
    )


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def run(
    parser: argparse.ArgumentParser,
    action: Callable[[argparse.Namespace], None],
    argv: Sequence[str] | None,
    unfinished: str = "nothing was written",
) -> int:
    """Run a tool, and turn each expected failure into one message and an exit code.

    Without `argv` the tool is the whole process, and takes over its signals. `unfinished`
    says what a run that is stopped leaves behind.
    """
    # Set before NumPy loads, or BLAS starts a thread on every core of a shared machine.
    os.environ.update(dict.fromkeys(_BLAS_VARIABLES, "1"))
    whole_process = argv is None and threading.current_thread() is threading.main_thread()
    if whole_process:
        # The libraries' many objects would be searched for cycles again and again, and at exit.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    debug = False
    with forgiving_streams():
        try:
            args = parser.parse_args(argv)
            debug = args.debug
            signals = stopping.on_signals(parser.prog, debug, unfinished)
            with signals if whole_process else nullcontext():
                action(args)
        except (GlsAirrError, OSError, MemoryError, KeyboardInterrupt) as error:
            if debug:
                raise
            message, code = _explain(error, parser.prog, unfinished)
            print(f"{parser.prog}: {_visible(message)}", file=sys.stderr)
            return code
    return 0


def _visible(message: str) -> str:
    """A control character from a file or its name must not reach the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in message)


def _explain(error: BaseException, tool: str, unfinished: str) -> tuple[str, int]:
    if isinstance(error, KeyboardInterrupt):
        return f"interrupted; {unfinished}", 130
    if isinstance(error, UsageError):
        return f"error: {error} (see {tool} --help)", 2
    if isinstance(error, MemoryError):
        return f"error: out of memory; {unfinished}", 1
    if isinstance(error, OSError) and error.strerror:
        where = f"{error.filename}: " if error.filename else ""
        return f"error: {where}{error.strerror}", 1
    return f"error: {error}", 1
