from pathlib import Path

from rankedpatrol_env import Park


def test_names_stay_text_on_the_page(cli):
    name = "</script><img src=x>"
    Park([[1, 2]], groups=[name], locations=[name, "b"]).save("park.json")
    cli("plan", "park.json", "--budget", 1)
    assert "<img" not in Path("next.html").read_text(encoding="utf-8")
