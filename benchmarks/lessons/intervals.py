from scipy import stats


def ends(samples):
    """Student's 95% interval for the mean, as `low` and `high`."""
    return stats.ttest_1samp(samples, 0).confidence_interval()
