import shlex
import subprocess
import sys
from pathlib import Path


def test_every_command_in_the_readme_works(cli):
    lines = (Path(__file__).parents[2] / "README.md").read_text().splitlines()
    commands = [shlex.split(line) for line in lines if line.startswith(("tfverify ", "python "))]
    assert len(commands) >= 7
    for program, *arguments in commands:
        if program == "python":
            subprocess.run([sys.executable, *arguments], check=True)
        else:
            assert cli(*arguments).status == 0, arguments
