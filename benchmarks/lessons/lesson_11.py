from benchmarks.lessons.intervals import ends


def claims(run):
    def beats(first, second):
        return ends(first - second).low > 0

    final, race = run.final, run.race
    # Each has a row for the return, the return less the baseline and the TD error, by seed.
    early, late, last = (
        run.errors[:, count - 1].T for count in (10, run.SAMPLES // 10, run.SAMPLES)
    )
    return {
        "after ten episodes, the error with returns exceeds the gradient": early[:2].min() > 1,
        "with returns it keeps falling": beats(late[0], last[0]) and beats(late[1], last[1]),
        "a baseline lowers it": beats(last[0], last[1]),
        "the TD error is best after ten episodes": beats(early[:2].min(axis=0), early[2]),
        "its error levels off": (last[2] > 0.7 * late[2]).all(),
        "the return less the baseline overtakes it": beats(last[2], last[1]),
        "the actor-critic beats REINFORCE": beats(final["Actor-critic"], final["REINFORCE"]),
        "PPO does not beat the actor-critic": not beats(final["PPO"], final["Actor-critic"]),
        "CUCB beats PPO, even with ten times the rounds": all(
            beats(race["CUCB"], scores) for name, scores in race.items() if name != "CUCB"
        ),
    }
