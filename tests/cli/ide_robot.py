"""Works the MiniZinc IDE on a virtual screen, by keyboard wherever it takes keys.

The IDE handles input in the order it was sent, so only a new layout or output is waited for.
"""

import contextlib
import itertools
import os
import subprocess
import time

HANG_SECONDS = 90
WIDTH, HEIGHT = 1100, 800
# A click goes to the middle of something wide, measured from the nearest corner of the window.
OUTPUT_PANE = (200, HEIGHT - 100)
LAST_LINK = (90, HEIGHT - 143)  # if one short line follows it in the output pane
EDITOR_MARGIN = (WIDTH - 100, 130)  # of the configuration editor
ADD_PARAMETER = (WIDTH - 240, HEIGHT - 89)  # once that editor is scrolled to its end
ADD_ALL = (WIDTH - 160, HEIGHT - 153)
PARAMETERS = (WIDTH - 400, HEIGHT - 250)
# With a date of the last check, the IDE does not ask whether it may look for updates.
SETTINGS = f"""\
[ide]
checkforupdates21=false
lastCheck21=never
compressSolutions=0
[MainWindow]
pos=@Point(0 0)
size=@Size({WIDTH} {HEIGHT})
outputWindowHidden=false
"""


@contextlib.contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def virtual_screen():
    """Yields the name of its display."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-dpi", "100"]
    command += ["-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
    with running(command, stdout=subprocess.PIPE, text=True) as server:
        yield f":{int(server.stdout.readline())}"


@contextlib.contextmanager
def open_ide(file, display, home, minizinc):
    """Yields a robot at an IDE that shows `file`, a model or a project."""
    settings = home / ".config" / "MiniZinc" / "MiniZinc IDE.conf"
    settings.parent.mkdir(parents=True, exist_ok=True)
    settings.write_text(f"{SETTINGS}[minizinc]\nmznpath={os.path.dirname(minizinc)}\n")
    foreign = ("XDG_", "QT_", "WAYLAND_", "DBUS_", "MZN_")
    environment = {name: text for name, text in os.environ.items() if not name.startswith(foreign)}
    environment |= {"DISPLAY": display, "HOME": str(home), "LC_ALL": "C.UTF-8"}
    environment |= {"XDG_RUNTIME_DIR": str(home), "TMPDIR": str(home)}
    with running(["minizinc-ide", file], env=environment) as process:
        robot = Robot(process, environment)
        robot.focus(file.stem)
        try:
            yield robot
        finally:
            robot.quit()


class Robot:
    def __init__(self, process, environment):
        self.process = process
        self.environment = environment
        self.sideways = itertools.cycle([-8, 8])  # two clicks on one spot make a double click

    def call(self, *words, check=True):
        return subprocess.run(
            [*map(str, words)],
            env=self.environment,
            capture_output=True,
            encoding="utf-8",
            timeout=HANG_SECONDS,
            check=check,
        ).stdout

    def until(self, look, is_ready=bool):
        deadline = time.monotonic() + HANG_SECONDS
        while not is_ready(seen := look()):
            assert self.process.poll() is None, "the IDE has ended"
            assert time.monotonic() < deadline, f"the IDE still shows: {seen}"
            time.sleep(0.05)
        return seen

    def windows(self, title=""):
        """The visible ones, open menus among them."""
        search = ["search", "--all", "--onlyvisible", "--pid", self.process.pid]
        return self.call("xdotool", *search, *["--name", title] * bool(title), check=False).split()

    def focus(self, title):
        """There is no window manager to do it."""
        self.call("xdotool", "windowfocus", "--sync", self.until(lambda: self.windows(title))[0])
        self.settle()

    def press(self, *keys):
        self.call("xdotool", "key", *keys)

    def type(self, text):
        self.call("xdotool", "type", "--", text)

    def click(self, place, button=1):
        x, y = place
        self.call("xdotool", "mousemove", x + next(self.sideways), y, "click", button)

    def open_menu(self, place, button=1):
        self.click(place, button)
        self.until(self.windows, lambda windows: len(windows) == 2)

    def leave_menu(self, *keys):
        if keys:
            self.press(*keys)
        self.until(self.windows, lambda windows: len(windows) == 1)

    def settle(self):
        """Returns once the IDE has dealt with all input so far, which opening a menu shows."""
        self.open_menu(OUTPUT_PANE, button=3)
        self.leave_menu("Escape")

    def choose_solver(self, name):
        """Opens the configuration editor, and leaves the cursor on its list of solvers."""
        self.press("ctrl+shift+c")
        self.settle()
        self.click(EDITOR_MARGIN)
        self.press("Tab")
        self.type(name)

    def tick_verbose_solving(self):
        """Starts from the list of solvers."""
        self.press(*["Tab"] * 8, "space")

    def scroll_to_parameters(self):
        self.click(EDITOR_MARGIN)
        self.press("Next", "Next")
        self.settle()

    def add_all_parameters(self):
        self.scroll_to_parameters()
        self.open_menu(ADD_PARAMETER)
        self.click(ADD_ALL)
        self.leave_menu()
        self.settle()
        self.scroll_to_parameters()

    def set_parameter(self, row, text):
        self.click(PARAMETERS)
        self.press("ctrl+Home", *["Down"] * row, "End")  # entering a value opens its editor
        self.type(text)
        self.press("Return")
        self.settle()

    def run(self):
        self.press("ctrl+r")

    def stop(self):
        self.press("ctrl+e")

    def output(self):
        """The text of the output pane, through its menu: Select All, then Copy selected."""
        for step in ("Up", "Down"):
            self.open_menu(OUTPUT_PANE, button=3)
            self.leave_menu(step, "Return")
        return self.call("xclip", "-out", "-selection", "clipboard", check=False)

    def rest_of_line(self):
        """From the editor's cursor."""
        self.press("shift+End", "ctrl+c")
        self.settle()
        return self.call("xclip", "-out", "-selection", "clipboard")

    def await_output(self, text, count=1):
        return self.until(self.output, lambda output: output.count(text) >= count)

    def quit(self):
        """A run would outlive an IDE that is ended by a signal."""
        self.press("Escape", "ctrl+e")
        self.settle()
