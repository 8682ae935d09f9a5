def claims(run):
    table = run.latest.table.set_index("location")
    return {
        "Old Mill is the riskiest site, and gets no hours": (
            table["chance_at_full_effort"].idxmax() == "Old Mill"
            and table["effort"]["Old Mill"] == 0
        ),
        "the log cannot tell the plan from the usual patrol": (
            "cannot tell" in run.latest.comparison.verdict
        ),
        "the estimates do no better than effort alone": "no better"
        in run.latest.backtest.in_words(),
    }
