from tensiolyte.cli.main import run

run()
