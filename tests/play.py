"""Uses the page of `manet play` with a real mouse and keyboard. play.sh runs this."""

import os
import re
import shutil
import subprocess
import unittest

from playwright.sync_api import expect, sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

# How many of the canvas's pixels have a colour.
PIXELS = """([red, green, blue]) => {
    const canvas = document.querySelector("canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) {
        const off = Math.abs(data[at] - red) + Math.abs(data[at + 1] - green)
            + Math.abs(data[at + 2] - blue);
        count += data[at + 3] > 60 && off < 12;
    }
    return count;
}"""
LINK, ROUTE_TO_3, DATA = [204, 213, 222], [10, 125, 85], [17, 24, 32]


class Play(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        program = os.environ.get("CHROMIUM") or shutil.which("chromium")
        assert program, "chromium is not on PATH, and CHROMIUM does not name it"
        cls.playwright = sync_playwright().start()
        cls.browser = cls.playwright.chromium.launch(executable_path=program, args=QUIET)
        expect.set_options(timeout=60_000)

    @classmethod
    def tearDownClass(cls):
        cls.browser.close()
        cls.playwright.stop()

    def serve(self, *flags):
        command = [os.environ["MANET"], "play", "--port", "0", *flags]
        server = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.addCleanup(server.communicate)
        self.addCleanup(server.kill)
        return server, server.stdout.readline().split()[1]

    def open(self, *flags):
        self.server, self.url = self.serve(*flags)
        self.page = self.browser.new_page(viewport={"width": 1280, "height": 720})
        self.addCleanup(self.page.close)
        self.requests, self.errors = [], []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", self.errors.append)
        self.page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        self.page.goto(self.url)
        self.summary = self.page.locator("#summary")
        expect(self.summary).to_contain_text("nodes")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def point(self, x, y):
        box = self.page.locator("#field").bounding_box()
        return box["x"] + x / 1000 * box["width"], box["y"] + y / 640 * box["height"]

    def wait_for_colour(self, colour):
        for _ in range(2000):
            if self.page.evaluate(PIXELS, colour) > 10:
                return
            self.page.wait_for_timeout(30)
        self.fail(f"nothing is drawn in {colour}")

    def make_chain(self):
        self.page.get_by_label("Range").fill("250")
        for x in (200, 400, 600):
            self.page.mouse.dblclick(*self.point(x, 300))
        expect(self.summary).to_contain_text("3 nodes, 2 links")

    def test_nodes_are_added_dragged_and_removed(self):
        self.open("--nodes", "0")
        self.assertEqual(self.page.evaluate(PIXELS, LINK), 0)
        self.make_chain()
        self.wait_for_colour(LINK)
        self.page.mouse.move(*self.point(600, 300))
        self.page.mouse.down()
        self.page.mouse.move(*self.point(900, 500), steps=5)
        self.page.mouse.up()
        expect(self.summary).to_contain_text("3 nodes, 1 links")
        expect(self.page.locator("#help")).to_be_visible()
        self.page.get_by_label("Range").fill("600")
        expect(self.summary).to_contain_text("3 nodes, 2 links")
        self.press("Node 2")
        self.press("Remove")
        expect(self.summary).to_contain_text("2 nodes, 0 links")
        self.press("Add node")
        self.page.get_by_role("button", name="Node 4").press("Delete")
        expect(self.page.locator(".node")).to_have_text(["1", "3"])
        self.assertEqual(self.errors, [])
        self.assertEqual([url for url in self.requests if not url.startswith(self.url)], [])

    def test_a_flow_its_routes_and_the_tables_are_shown(self):
        self.open("--nodes", "0")
        self.make_chain()
        self.page.get_by_label("Protocol").select_option("beacon")
        self.press("Node 3")
        self.page.get_by_label("Destination").check()
        self.wait_for_colour(ROUTE_TO_3)
        self.press("Node 1")
        self.press("Flow to a node")
        self.press("Node 3")
        self.wait_for_colour(DATA)
        flows, tables = self.page.locator("#flows"), self.page.locator("#tables")
        expect(flows).to_contain_text(re.compile(r"1 to 3: \d+ sent, [1-9]\d* delivered"))
        expect(tables.locator("tbody tr").first).to_contain_text("322active")
        self.page.get_by_label("Protocol").select_option("orp")
        expect(tables.locator("h2")).to_have_text(["Routes", "NT", "ORT", "NORT"])
        self.press("Stop")
        expect(flows).to_be_empty()

        self.page.get_by_label("Protocol").select_option("maodv")
        self.page.get_by_label("Speed").select_option("5")
        self.page.get_by_label("Group member").check()
        self.press("Node 3")
        expect(self.page.locator("#title")).to_have_text("Node 3")
        self.press("Flow to the group")
        expect(flows).to_contain_text(re.compile(r"3 to the group: \d+ sent, [1-9]"))
        self.assertEqual(self.errors, [])

    def test_a_hundred_nodes_wander_pause_and_step(self):
        self.open("--nodes", "100")
        expect(self.page.locator(".node")).to_have_count(100)
        node = self.page.get_by_role("button", name="Node 50")
        place = node.get_attribute("style")
        self.page.get_by_label("Wander").check()
        expect(node).not_to_have_attribute("style", place)
        self.press("Pause")
        expect(self.page.locator("#pause")).to_have_text("Run")
        time = self.page.get_by_label("Time")
        paused = time.inner_text()
        self.page.wait_for_timeout(500)
        self.assertEqual(time.inner_text(), paused)
        for _ in range(200):
            if time.inner_text() == paused:
                self.press("Step")
        self.assertLess(0, float(time.inner_text()[:-2]) - float(paused[:-2]))
        expect(self.page.locator("#pause")).to_have_text("Run")
        self.assertEqual(self.errors, [])
        self.server.kill()
        expect(self.page.get_by_role("alert")).to_contain_text("The server does not answer")

    def test_a_page_of_another_origin_changes_nothing(self):
        self.open("--nodes", "5")
        other = self.browser.new_page(bypass_csp=True)
        self.addCleanup(other.close)
        other.goto(self.serve()[1])
        attempts = """url => {
            const body = JSON.stringify({ commands: [{ do: "remove", node: 0 }] });
            const headers = { "Content-Type": "application/json" };
            return Promise.allSettled(["cors", "no-cors"].map(
                mode => fetch(url + "scene", { method: "POST", mode, headers, body })));
        }"""
        self.assertEqual(other.evaluate(attempts, self.url)[0]["status"], "rejected")
        self.press("Add node")
        expect(self.page.locator(".node")).to_have_text(["1", "2", "3", "4", "5", "6"])


if __name__ == "__main__":
    unittest.main()
