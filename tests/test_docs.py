import re
from pathlib import Path

import pytest

from evcs_flows.config.composition import compose_config
from evcs_flows.config.settings import make_settings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
CHOICES = [
    "",
    "fleet=block solar=rajshahi load=generic uncertainty=monte_carlo selection=weights",
    "fleet=probability solar=file load=file roads=file network=file",
    "fleet=nhts",
    "fleet=nhts2022",
    "fleet=charging_log",
]


@pytest.mark.parametrize("overrides", CHOICES)
def test_every_option_is_documented(overrides):
    code = re.findall(r"`([^`\n]+)`", "\n".join(page.read_text("utf-8") for page in PAGES))
    words = set(re.findall(r"\w+", " ".join(code)))
    config = make_settings(compose_config(overrides.split())).config
    keys = {*config, *(key for section in config.values() if isinstance(section, dict) for key in section)}
    assert keys - words <= {"name", "model"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
