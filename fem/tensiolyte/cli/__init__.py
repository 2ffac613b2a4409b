"""The command line: one thin file a command. Nothing slow is imported until a command needs it."""
