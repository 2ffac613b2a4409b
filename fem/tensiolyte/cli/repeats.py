"""An option that is given twice either adds up or is refused. Left to click, the last one would win in silence."""

import click

from tensiolyte.errors import InputError


def refuse_repeated_options(ctx: click.Context, command: click.Command, arguments: list[str]) -> None:
    """`arguments` are those after the command's name. Any other fault in them is left for click to report."""
    own = click.Context(command, parent=ctx, resilient_parsing=True)
    _, rest, seen = command.make_parser(own).parse_args(list(arguments))
    for option in seen:
        if isinstance(option, click.Option) and not (option.multiple or option.is_flag) and seen.count(option) > 1:
            advice = "list its values once, as in 1,2,3" if option.metavar == "VALUES" else "it takes one value"
            raise InputError(f"{max(option.opts, key=len)} is given twice; {advice}")
    if isinstance(command, click.Group) and rest and (subcommand := command.get_command(own, rest[0])):
        refuse_repeated_options(own, subcommand, rest[1:])
