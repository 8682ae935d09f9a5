import gymnasium as gym

TASK = {"desc": ["1H#", "..2"], "risks": [1, 1], "slip": 0}


def test_text_by_hand():
    env = gym.make("RankedPatrolGrid-v0", render_mode="ansi", **TASK)
    env.reset(seed=0)
    env.step(4)
    env.step(3)
    assert env.render().splitlines()[:3] == [
        "Step 2   snares 1   total reward -2.0",
        "R1  H  #",
        " .  .  2*",
    ]


def test_human_mode_prints_where_there_is_no_display(capsys):
    env = gym.make("RankedPatrolGrid-v0", render_mode="human", **TASK)
    env.reset(seed=0)
    env.step(4)
    assert capsys.readouterr().out.count("RH") == 2
