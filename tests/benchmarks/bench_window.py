"""How the window keeps up, on the demo."""

from measuring import at_the_window, heartbeat, seconds, show

from tiepoint.demo.survey import write_demo


def measure(folder):
    show("making the demo", seconds(lambda: write_demo(folder / "demo")), "s", 3)
    with at_the_window() as user:
        user.drop(folder / "demo" / "demo.tiepoint")
        user.step("Invert")
        with heartbeat() as gaps:
            user.click("Run")
        show("longest stall of the main thread during a run", 1000 * max(gaps), "ms", 100)
