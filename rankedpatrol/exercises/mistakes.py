"""The messages for mistakes that can be made in several exercises."""

LOST_DISCOUNT = "The discount is lost: it acts as if gamma were 1."
FIXED_DISCOUNT = "It uses the lesson's discount of 0.9, and not its argument `gamma`."
DISCOUNTED_REWARD = "It discounts the first reward too. Only what comes after it is discounted."
SARSA_TARGET = (
    "That is SARSA's target, which uses the next action that is taken. Q-learning's target uses "
    "the best next action."
)
TRUNCATION_AS_TERMINATION = (
    "It takes truncation for termination. A time limit stops the episode, but the last state "
    "still has a value, and the target needs it."
)
VALUE_AFTER_TERMINATION = (
    "It counts the value of a terminal state. Nothing follows termination, so that value is 0."
)
STAYS_IN_FIRST_STATE = (
    "It updates only the first state. After each step, make the next state the present one."
)
MISSING_RATIO = "The importance ratio is missing: it acts as if the two policies were the same."
INVERTED_RATIO = (
    "The importance ratio is upside down. The policy that chose the action goes below the line."
)
