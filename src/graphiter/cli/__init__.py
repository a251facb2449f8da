"""The command line. It imports only what the chosen command needs, so that a small job starts fast."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Sequence

from graphiter.cli.arguments import parse
from graphiter.cli.output import say
from graphiter.core.errors import CycleError, GraphError, NoPath

NO_ANSWER, BAD_INPUT, INTERRUPTED, CLOSED_PIPE = 1, 2, 130, 141  # the last two as a shell reports the signals


def main(words: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: say(f"warning: {message}")
            status = _run(words)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        _discard_output()
        return CLOSED_PIPE
    except OSError as error:
        say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        _discard_output()
        return BAD_INPUT
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED


def _run(words: Sequence[str] | None) -> int:
    try:
        arguments = parse(words)
        if arguments.command == "demo":
            from graphiter.cli.demo import demo

            demo(arguments)
        else:
            from graphiter.cli import commands

            getattr(commands, arguments.command)(arguments)
    except SystemExit as stop:  # the parser has printed its help, or a mistake in the arguments
        return BAD_INPUT if stop.code else 0
    except (NoPath, CycleError) as error:
        say(str(error))
        return NO_ANSWER
    except GraphError as error:
        say(f"error: {error}")
        return BAD_INPUT
    except MemoryError:
        say("error: there is not enough memory for this")
        return BAD_INPUT
    return 0


def _discard_output() -> None:
    """Python flushes standard output once more as it exits, and would complain if that failed again."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
