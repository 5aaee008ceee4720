"""What a visitor does, and reads."""

import re

import pytest

from benchmarks.driver import CHART, settle

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=90_000)


def title(page):
    return page.locator(".figure-title").first


def subtitle(page):
    return page.locator(".figure-note").first


def go(page, section, name):
    settle(page)
    page.get_by_role("button", name=section, exact=True).click()
    page.get_by_role("menuitem", name=name, exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(name)
    settle(page)


def choose(page, label, option):
    settle(page)
    page.get_by_role("combobox", name=re.compile(label)).fill(option)
    page.get_by_role("option", name=re.compile(f"^{option}")).first.click()


def answer(page, label, words):
    settle(page)
    page.get_by_label(label).fill(words)
    page.keyboard.press("Enter")


def hovered(page):
    """The tooltip in the middle of the chart."""
    settle(page)
    box = page.locator(CHART).first.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    tip = page.locator("#vg-tooltip-element.visible")
    expect(tip).to_be_visible()
    return tip.inner_text()


def saved(page, label, folder):
    settle(page)
    with page.expect_download() as started:
        page.get_by_test_id("stDownloadButton").get_by_role("button", name=label).first.click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path
