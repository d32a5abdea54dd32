"""The timeline page, in headless Chromium, used by its keys and its mouse."""

from support import PROGRAMS
from support.browser import SHIFT, Browser
from support.traces import TRACES, InFolder, index_of, long_trace, made_up, model, saved

from turnstile_tools.timeline import page, source_files

# The share of the chart's pixels that have one of the style sheet's colours.
SHARE = """(name => {
    const hex = getComputedStyle(document.documentElement).getPropertyValue(name).trim();
    const [red, green, blue] = [1, 3, 5].map(at => parseInt(hex.substr(at, 2), 16));
    const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4)
        count += Math.hypot(data[at] - red, data[at + 1] - green, data[at + 2] - blue) < 3;
    return count * 4 / data.length;
})"""


def luminance(colour):
    parts = [int(colour.strip()[at : at + 2], 16) / 255 for at in (1, 3, 5)]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


class Page(InFolder):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self):
        self.browser.evaluate("0")  # lets every message arrive
        problems, self.browser.problems = self.browser.problems, []
        self.assertEqual(problems, [])

    def open(self, *traces, **how):
        files = [[PROGRAMS / "timeline/text.c"], source_files.built_in_files()]
        runs = []
        for number, data in enumerate(traces):
            timeline = model(data)
            sources = source_files.excerpts(timeline.events, files)
            runs.append(page.Run(f"<i>run {number}", timeline, sources))
        path = self.folder / "page.html"
        path.write_bytes(page.render(runs).encode())
        self.browser.open(path, **how)
        self.assertEqual(len(self.browser.requests), 1, "the page loads nothing but itself")
        return runs[0].timeline

    def table(self, name):
        return dict(zip(self.browser.texts(f"#{name} th"), self.browser.texts(f"#{name} td")))

    def event(self):
        return " ".join(self.browser.texts("#events .current > *")[1:])

    def number(self):
        return int(self.browser.evaluate("position.value"))

    def share(self, colour):
        return self.browser.evaluate(f"{SHARE}('--{colour}')")

    def test_every_saved_trace_can_be_stepped_through(self):
        paths = sorted(TRACES.glob("*.txt"))
        self.open(*(path.read_bytes() for path in paths))
        for place, path in enumerate(paths):
            self.browser.evaluate(f"runs.children[{place}].click()")
            self.browser.press("Home", "PageDown", "End")
            last = model(path.read_bytes()).events[-1]
            self.assertTrue(self.event().startswith(f"{last.thread} {last.kind}"), path)

    def test_stepping_shows_the_state_after_each_event(self):
        timeline = self.open(saved("producer-consumer"))
        self.browser.press(*["ArrowRight"] * index_of(timeline, "producer#3", "block"))
        self.assertEqual(self.event(), "producer#3 block on=empty")
        self.assertEqual(self.table("queues")["empty"], "value -1; waiting: producer#3")
        self.assertEqual(self.table("threads")["producer#3"], "blocked on empty")
        self.assertEqual(self.table("threads")["producer#2"], "exited")
        self.assertIn("empty", self.browser.texts("#graph .node"))

        self.browser.press("ArrowRight", "ArrowRight")
        self.assertEqual(self.table("queues")["mutex"], "value 0; taken by consumer#4")
        self.browser.press(*["ArrowRight"] * 4)
        self.assertEqual(self.event(), "consumer#4 signal sem=empty value=0 wakes=producer#3")
        self.assertEqual(self.table("queues")["ready"], "consumer#5, producer#3")
        self.assertNotIn("empty", self.browser.texts("#graph .node"))
        self.browser.press("ArrowLeft")
        self.assertEqual(self.table("threads")["producer#3"], "blocked on empty")

    def test_shift_keeps_to_one_thread_and_the_address_names_an_event(self):
        number = index_of(model(saved("inversion")), "high#3", "block") + 1
        self.open(saved("inversion"), fragment=f"#{number - 1}")
        self.assertEqual(self.event(), "high#3 lock mutex=lock value=-1")
        self.browser.press("ArrowRight", "ArrowRight", modifiers=SHIFT)
        self.assertRegex(self.event(), "^high#3 say high has the lock")

    def test_an_inversion_is_what_the_page_opens_on(self):
        self.open(saved("inversion"))
        (banner,) = self.browser.texts("#findings .alarm")
        self.assertRegex(banner, r"^Priority inversion.*high#3 .*low#2 .*10\.0 ms .*medium#4")
        self.assertEqual(self.browser.texts("#graph .node.marked"), ["high#3", "lock", "low#2"])
        self.assertEqual(self.table("queues")["running"], "medium#4")
        self.assertGreater(self.share("alarm"), 0.01)

        self.open(saved("inversion-inherit"))
        self.assertEqual((self.browser.texts("#findings .alarm"), self.share("alarm")), ([], 0))
        self.browser.press("n")
        self.assertIn("priority 30, lent by high#3", self.table("threads")["low#2"])

    def test_a_deadlock_is_a_ring_in_light_and_in_dark(self):
        for scheme in ("light", "dark"):
            self.open(saved("philosophers-naive"), scheme=scheme)
            ring = [
                f"philosopher#{2 + n // 2}" if n % 2 == 0 else f"chopstick[{(n + 1) // 2 % 5}]"
                for n in range(10)
            ]
            self.assertEqual(self.browser.texts("#graph .node.marked"), ring)
            self.assertEqual(self.browser.texts("#graph .headline"), ["DEADLOCK"])
            self.assertRegex(self.browser.texts("#report")[0], "^deadlock: 6 threads")
            self.assertGreater(self.share("alarm"), 0.02)
            self.browser.press("ArrowLeft")
            self.assertEqual(self.browser.texts("#graph .marked"), [])

    def test_all_text_has_enough_contrast_in_both_schemes(self):
        pairs = [("ink", "page"), ("faint", "stripe"), ("ink", "ready"), ("ink", "blocked")]
        pairs += [("on-running", "running"), ("on-hold", "hold"), ("on-hold", "section")]
        pairs += [("on-alarm", "alarm"), ("alarm", "page")]
        self.open(saved("pipe"), scheme="dark")
        for is_dark in (True, False):
            style = "getComputedStyle(document.documentElement)"
            names = sorted({name for pair in pairs for name in pair})
            colours = self.browser.evaluate(f"{names}.map(n => {style}.getPropertyValue('--' + n))")
            light = dict(zip(names, map(luminance, colours)))
            self.assertEqual(light["page"] < light["ink"], is_dark)
            for pair in pairs:
                low, high = sorted(light[name] + 0.05 for name in pair)
                self.assertGreater(high / low, 4.5, pair)
            self.browser.press("d")

    def test_the_filter_hides_lanes_and_steps_over_other_events(self):
        self.open(saved("philosophers-naive"))
        height = self.browser.evaluate("lanes.offsetHeight")
        self.browser.press("/", *"chopstick[3]", "Enter", "Home")
        self.assertEqual(self.event(), "philosopher#5 wait sem=chopstick[3] value=0")
        self.browser.press("ArrowRight")
        self.assertEqual(self.event(), "philosopher#4 wait sem=chopstick[3] value=-1")
        self.assertEqual(list(self.table("threads")), ["philosopher#5"])
        self.assertLess(self.browser.evaluate("lanes.offsetHeight"), height / 2)
        self.browser.press("/", *"nothing", "Enter", "End", "ArrowLeft")
        self.assertEqual(self.browser.texts("#events li"), [])

    def test_a_click_picks_an_event_and_zooming_spreads_them(self):
        self.open(saved("producer-consumer"))
        top = self.browser.evaluate("canvas.getBoundingClientRect().top")

        def click_in_the_middle():
            for kind in ("mousePressed", "mouseReleased"):
                self.browser.mouse(kind, 760, top + 60, clickCount=1)
            return self.number()

        self.assertAlmostEqual(click_in_the_middle(), 33, delta=4)
        self.browser.press("Home", "+", "+", "+")
        self.assertAlmostEqual(click_in_the_middle(), 33 / 1.6**3, delta=2)
        self.browser.press("0")
        self.assertAlmostEqual(click_in_the_middle(), 33, delta=4)

    def test_what_a_program_prints_or_names_stays_text(self):
        self.open(saved("text"))
        said = self.browser.texts("#events li > :last-child")
        self.assertRegex(said[0], "^say </script><script>.*</script><!-- <img src=x onerror")
        self.assertEqual(said[1], "say \"quotes\" 'and' \\n {{script}} &amp;")
        self.assertEqual(said[2], "say \\u202ebidi \\xff\\xc3 \\x1b[31m \\u2028 café")
        self.assertEqual(list(self.table("threads")), ["main#1"])
        self.assertIn('</script>"&lt;\\N\\', self.browser.texts("#graph .node"))
        self.browser.press("ArrowLeft", "ArrowLeft", "ArrowLeft")
        self.assertIn("/* </script><b>source</b> */", self.browser.texts("#source .current")[0])
        self.assertEqual(self.browser.evaluate("document.title"), "<i>run 0 · Turnstile")
        self.assertEqual(self.browser.texts("img, i, #source b"), [])

    def test_one_event_at_one_time_is_a_page_too(self):
        for data in (
            made_up("idle#0 interrupt source=timer"),
            made_up(*["main#1 say"] * 3, step=0),
        ):
            self.open(data, size=(400, 700))
            self.browser.press("t", "+", "End", "t", "n", ".", "t")
            self.assertEqual(self.number(), data.count(b"cpu0"))

    def test_a_step_among_100000_events_draws_no_more_than_the_window_holds(self):
        self.open(long_trace(100_000), fragment="#50000")
        self.browser.evaluate(
            """var shapes = 0;
            for (const name of ['fill', 'fillRect', 'fillText', 'stroke']) {
                const draw = CanvasRenderingContext2D.prototype[name];
                CanvasRenderingContext2D.prototype[name] = function(...values) {
                    shapes++;
                    draw.apply(this, values);
                };
            }"""
        )
        self.browser.press("ArrowRight")
        self.assertLess(self.browser.evaluate("shapes"), 10_000)
        self.assertLess(len(self.browser.texts("main *")), 500)
        self.browser.press("ArrowRight")
        self.assertEqual(self.event(), "pong#3 block on=ball")
        self.assertEqual(self.table("queues")["ball"], "held by ping#2; waiting: pong#3")
