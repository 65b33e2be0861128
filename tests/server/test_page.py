"""The page, in headless Chromium."""

import os

import pytest
from selenium import webdriver

from tests.server.serving import MARKUP, tool, wait_for

QUIET = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
QUIET += " --disable-component-update --disable-sync --disable-dev-shm-usage --no-proxy-server"


def open_browser(profile):
    options = webdriver.ChromeOptions()
    options.binary_location = tool("chromium", "chromium-browser", "google-chrome")
    # Chromium does not start as root with its sandbox.
    for flag in [*QUIET.split(), f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(tool("chromedriver")))


class Page:
    def __init__(self, browser):
        self.browser = browser

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(element => element.textContent)"
        return self.browser.execute_script(script, selector)

    def wait(self, selector):
        return wait_for(lambda: self.texts(selector))

    def click(self, selector):
        self.browser.find_element("css selector", selector).click()

    def submit(self, field, text, button):
        element = self.browser.find_element("id", field)
        element.clear()
        element.send_keys(text)
        self.click(button)


@pytest.fixture
def page(server, tmp_path):
    with open_browser(tmp_path) as browser:
        browser.get(server.address)
        yield Page(browser)


def test_a_visit(page):
    assert ":Animal" in page.wait("#results td")
    assert page.texts("#sources") == ["pets.trig"]

    page.submit("query", f"SELECT ?cat ?name {{ ?cat a :Animal; :name ?name }} # {MARKUP}", "#run")
    assert page.wait("#results td") == [":tom", f'"{MARKUP}"']
    page.click("#code-tab")
    assert ":Animal" in page.wait("#datalog pre")[0]
    assert page.wait("#bash pre")[0].startswith("#!/usr/bin/env bash")

    page.click("#results-tab")
    page.click("#results td button")
    row = page.wait("#results td:nth-child(3)").index(":Animal") + 1
    page.click(f"#results tr:nth-child({row}) .why button")
    assert page.wait("#proof summary")[0] in (":tom a :Animal prp-rng", ":tom a :Animal cax-sco")
    assert ":ann :feeds :tom stated" in page.texts("#proof .leaf")
    page.submit("triple", f':tom :name "{MARKUP}"', "#explain")
    assert page.wait("#proof .leaf") == [f':tom :name "{MARKUP}" stated']

    page.submit("query", "ASK { :kit a :Cat }", "#run")
    assert page.wait("#results pre") == ["true"]
    assert page.browser.get_log("browser") == []  # a breach of the content policy would be logged

    page.submit("query", f"SELECT {MARKUP}", "#run")
    assert MARKUP in page.wait("#results .error")[0]
    assert (page.texts("img, b"), page.browser.title) == ([], "owldl")


def test_the_content_policy(server):
    policy = server.request("GET", "/").headers["content-security-policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy and "http" not in policy
    assert "sandbox" in server.query("ASK {}").headers["content-security-policy"]
