from rankedpatrol_env.gridworld import GridEnv, nearest_snare


def test_nearest_snare_by_hand():
    """Site 0 is 2 cells from the post, but 6 steps. The last cell is walled off."""
    env = GridEnv(desc=["1#H...2#.", ".#.######", "...######"], risks=[0.1, 0.1])
    rule, north, east, south, stay = nearest_snare(env), 0, 1, 2, 4
    at_the_post = [rule[env.encode(env.post, snares)] for snares in ([], [0], [1], [0, 1])]
    assert at_the_post == [stay, south, east, east]
    assert rule[env.encode(env.cells.index((2, 0)), [0, 1])] == north
    assert rule[env.encode(env.cells.index((0, 8)), [0])] == stay
