from muc_lint.cli.main import run

run()
