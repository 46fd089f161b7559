"""A page as headless Chromium shows it, at the widths of a laptop and of a phone."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

WIDTHS = 1280, 360
_HARNESS = """<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">{frames}
<script>
addEventListener("load", () => {{
  const facts = [...document.querySelectorAll("iframe")].map(({{contentDocument: page}}) => ({{
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    requests: page.defaultView.performance.getEntriesByType("resource").map(own => own.name),
    figures: [...page.querySelectorAll("figure")].map(own => ({{
      name: own.querySelector("img").alt,
      drawn: own.querySelector("img").naturalWidth > 0 && own.querySelector("img").height > 60,
      caption: own.querySelector("figcaption").innerText,
    }})),
    elements: [...new Set([...page.querySelectorAll("*")].map(own => own.localName))],
    text: page.body.innerText,
  }}));
  document.body.innerHTML = "<pre></pre>";
  document.querySelector("pre").textContent = JSON.stringify(facts);
}});
</script>
"""


def look_at(page, folder):
    """What the browser found at each width, and its console's lines."""
    if not (program := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    frames = "".join(f'<iframe src="{page.as_uri()}" width="{own}"></iframe>' for own in WIDTHS)
    (harness := folder / "harness.html").write_text(_HARNESS.format(frames=frames))
    options = [
        *("--headless", "--disable-gpu", "--disable-background-networking"),
        *("--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files"),
        *(f"--user-data-dir={folder / 'profile'}", "--enable-logging=stderr", "--dump-dom"),
    ]
    if os.geteuid() == 0:  # Chromium does not start as root with its sandbox.
        options.append("--no-sandbox")
    result = subprocess.run(
        [program, *options, harness.as_uri()],
        capture_output=True,
        text=True,
        check=True,
        timeout=300,
    )
    facts = json.loads(html.unescape(re.search(r"<pre>(.*)</pre>", result.stdout, re.DOTALL)[1]))
    return facts, [line for line in result.stderr.splitlines() if ":CONSOLE" in line]


def assert_sound(page, folder):
    """Returns what the laptop shows."""
    views, console = look_at(page, folder)
    assert not console
    for view in views:
        assert (view["overflow"], view["requests"]) == (0, [])
        assert view["figures"]
        assert all(own["drawn"] and len(own["caption"]) > 20 for own in view["figures"])
        assert not {"script", "blink"} & set(view["elements"])
    return views[0]
