"""A real Chromium, and a listener who takes a test's page in it."""

import os
from contextlib import contextmanager

from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

from support.needs import program

PHONE = {"width": 360, "height": 640, "deviceScaleFactor": 2, "mobile": True}
_QUIET = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --mute-audio"
)


@contextmanager
def chromium(folder):
    """Yield a browser with a new profile, which saves files in `folder`/downloads."""
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for argument in [*_QUIET.split(), *["--no-sandbox"] * is_root]:
        options.add_argument(argument)
    options.add_argument(f"--user-data-dir={folder / 'profile'}")
    options.add_experimental_option(
        "prefs", {"download.default_directory": str(folder / "downloads")}
    )
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver"))) as driver:
        yield Browser(driver, folder / "downloads")


class Browser:
    def __init__(self, driver, downloads):
        self.driver, self._downloads = driver, downloads

    def __getitem__(self, name):
        return self.driver.find_element("id", name)

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def until(self, condition):
        return WebDriverWait(self.driver, 60, poll_frequency=0.02).until(lambda _: condition())

    def open(self, path, *, phone=False):
        """Clips play at 16 times their speed, but they do play."""
        if phone:
            self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE)
        self.driver.get(path.as_uri())
        self.driver.execute_script("for (a of document.all) a.defaultPlaybackRate = 16")

    def enrol(self, name, number, group=""):
        for field, text in (("name", name), ("number", number), ("group", group)):
            self[field].send_keys(str(text))
        self["start"].click()

    def answer(self, text):
        if self["typed"].is_displayed():
            self["typed"].send_keys(text)
        else:
            self.all(f"input[value='{text}']")[0].click()
        self.until(self["next"].is_enabled)
        self["next"].click()

    def save(self):
        before = set(self._downloads.glob("*.json"))
        self["save"].click()
        return self.until(lambda: set(self._downloads.glob("*.json")) - before).pop()

    def fits_its_width(self):
        return self.driver.execute_script(f"return document.body.scrollWidth <= {PHONE['width']}")

    def faults(self):
        return [entry for entry in self.driver.get_log("browser") if entry["level"] == "SEVERE"]
