from fxbook.site.browser import Printer


def launch(chromium):
    """The first browser that starts."""
    return Printer(chromium).browser
