"""What --help says, and the wrapping of the terminal's text."""

import shlex

import pytest

from damstat.cli import COMMANDS, build_parser
from damstat.cli.streams import wrapped


@pytest.mark.parametrize("name", COMMANDS)
def test_a_commands_help_has_an_example_that_it_accepts(name, capsys):
    parser = build_parser([name])
    with pytest.raises(SystemExit):
        parser.parse_args([name, "--help"])
    example = capsys.readouterr().out.partition("Example:\n")[2].splitlines()[0]
    assert parser.parse_args(shlex.split(example)[1:]).command == name


def test_with_no_command_the_commands_are_listed_by_reader(cli):
    status, _, err = cli()
    assert status == 2 and err.index("researcher") < err.index("  compare") < err.index("analyst") < err.index(
        "  rates"
    )


def test_text_fits_the_terminal_and_keeps_its_words(monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    assert wrapped("  one two three four --set rates.first_year=2010\nend") == (
        "  one two three four\n  --set\n  rates.first_year=2010\nend"
    )
