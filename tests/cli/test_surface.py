"""One name means one thing, in every command and in the method behind it."""

import dataclasses
import inspect
import re
from collections import defaultdict

import pytest
from typer.testing import CliRunner

import geodb
from geodb.analysis.maps.spec import MapSpec
from geodb.cli import app
from tests.commands import all_commands

COMMANDS = all_commands()
METHODS = {
    **{name: name for name in ("template", "load", "check", "cluster", "subgrade")},
    **{name: name for name in ("log", "section", "report", "export")},
    **{f"plot {kind}": f"plot_{kind}" for kind in ("grading", "plasticity", "compression")},
    "compare": "compare_figure",
    "scenario add": "add_scenario",
    "model build": "build_model",
    "region add": "add_region",
    "db backup": "backup",
    "db restore": "restore",
}
UNITS = {
    "METRES": "_m",
    "TOP:BASE": "_m",
    "LOW:HIGH": "_m",
    "CM": "_cm",
    "G": "_g",
    "KPA": "_kpa",
    "PERCENT": "_pct",
}


def options(command):
    return [item for item in command.params if item.opts[0].startswith("--")]


def keywords(command):
    """The Python keyword that each flag should have."""
    return {
        item.opts[0][2:].replace("-", "_") + UNITS.get(item.metavar, "")
        for item in options(command)
    } - {"db", "format"}


@pytest.mark.parametrize("command", METHODS)
def test_a_flag_is_its_keyword_without_the_unit(command):
    method = inspect.signature(getattr(geodb.Database, METHODS[command]))
    assert keywords(COMMANDS[command]) <= set(method.parameters)


def test_a_map_has_the_same_options_as_flags_keywords_and_keys():
    keys = {item.name for item in dataclasses.fields(MapSpec)}
    assert keywords(COMMANDS["map"]) == keys | {"output", "force"}
    assert keys <= set(re.findall(r"\w+", geodb.Database.map.__doc__))


def test_a_flag_takes_the_same_kind_of_value_everywhere():
    kinds = defaultdict(set)
    for name, command in COMMANDS.items():
        for item in options(command):
            if item.metavar and name != "demo":  # whose output is a folder
                kinds[item.opts[0]].add(item.metavar)
    assert {flag: found for flag, found in kinds.items() if len(found) > 1} == {}


def test_everything_has_help():
    assert [
        (name, item.name)
        for name, command in COMMANDS.items()
        for item in (command, *command.params)
        if not item.help
    ] == []


@pytest.mark.parametrize("group", ["", "db", "db user", "plot", "region", "scenario", "model"])
def test_no_summary_of_a_command_is_cut_short(group):
    text = CliRunner().invoke(app, [*group.split(), "--help"], terminal_width=78).stdout
    assert "..." not in text.split("Commands:")[1]
