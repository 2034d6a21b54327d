"""The command that opens the local page."""

from collections.abc import Callable
from contextlib import suppress
from threading import Thread

import click

from planmaker.cli.command_classes import Command, number_option
from planmaker.cli.console import Console

PORT = 8642


def serve(
    console: Console,
    file: str | None,
    port: int | None,
    no_browser: bool,
    on_listening: Callable[[str], object] | None = None,
) -> None:
    """Serves until Ctrl-C. `on_listening` is given the page's address."""
    import webbrowser

    from planmaker.web import server
    from planmaker.web.app import create_app
    from planmaker.web.launch_file import LaunchFile

    app = create_app(LaunchFile(file) if file else None, console.language, console.chosen is not None)
    with server.listen(PORT if port is None else port) as listener, suppress(KeyboardInterrupt):
        taken = listener.getsockname()[1]
        if port and taken != port:
            console.remark(console.words("web.port_busy", port=port, taken=taken))
        address = f"http://{server.HOST}:{taken}/"
        if on_listening:
            on_listening(address)
        console.result(console.words("web.serving", address=address))
        if not no_browser:
            Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.serve(app, listener)


COMMANDS = (
    Command(
        "serve",
        serve,
        (
            click.Argument(["file"], required=False),
            number_option("--port", 0, 65535, whole=True, metavar="N"),
            click.Option(["--no-browser"], is_flag=True),
        ),
        area="web",
    ),
)
