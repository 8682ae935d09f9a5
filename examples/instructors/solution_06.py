# %% [markdown]
# # Solutions to lesson 6
#
# The maps are simulated. Every figure here is exact, so none needs seeds or an interval.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np

from lesson_code import definitions
from rankedpatrol.exercises import check
from rankedpatrol_env.gridworld import nearest_snare

GAMMA = 0.9

lesson = definitions(6)
env = gym.make("RankedPatrolGrid-v0")
grid, model = env.unwrapped, lesson.read_model(env)


def best_actions(model):
    return lesson.policy_iteration(model, GAMMA)[-1]


# %% [markdown]
# ## Exercise 1. Policy evaluation with no sweeps
#
# Move the last term to the left. Each row of $p_\pi$ sums to 1, so no eigenvalue of $\gamma p_\pi$
# is larger than $\gamma$ in size, and the system has one solution. Solving takes time in proportion
# to the cube of the number of states, so sweeps are preferred on large maps.


# %%
def solve_values(p, r, policy, gamma):
    p_pi = np.einsum("sa,sat->st", policy, p)
    r_pi = (policy * r).sum(axis=1)
    return np.linalg.solve(np.eye(len(p)) - gamma * p_pi, r_pi)


check(solve_values)

# %% [markdown]
# ## Exercise 2. Value iteration
#
# Each sweep multiplies the greatest error in $V$ by at most $\gamma$. So once a sweep changes no
# value by more than the tolerance, the error is at most that tolerance over $1 - \gamma$.


# %%
def value_iteration(p, r, gamma):
    values = np.zeros(len(r))
    while True:
        q = r + gamma * (p @ values)
        earlier, values = values, q.max(axis=1)
        if abs(values - earlier).max() < 1e-9:
            return values, q.argmax(axis=1)


check(value_iteration)
print(f"Value iteration scores {grid.score(value_iteration(*model, GAMMA)[1]):.3f}.")

# %% [markdown]
# ## Exercise 3. A ranger who knows the time


# %%
def backward_induction(p, r, steps):
    values = np.zeros(len(r))
    for _ in range(steps):
        values = (r + p @ values).max(axis=1)
    return values


check(backward_induction)

# %% [markdown]
# ## Question 1. Where to wait
#
# The best policy walks to the site of group 3 or group 4, and waits there. (An arrow into the edge
# of the map stays.) Those two sites have the highest risks, and a snare that is set in the ranger's
# own cell is lifted before it costs anything.
#
# Copying this closes about a fifth of the gap between the rule and the best policy. The rest of the
# gap comes from what the two do when there are snares.

# %%
best, rule = best_actions(model), nearest_snare(env)
no_snares = [grid.encode(cell) for cell in range(len(grid.cells))]
waiting_rule = rule.copy()
waiting_rule[no_snares] = best[no_snares]
for name, actions in {"Rule": rule, "Rule that copies": waiting_rule, "Best": best}.items():
    print(f"{name:17} {grid.score(actions):.3f}")

_, panel = plt.subplots(figsize=(5.5, 4.2), layout="constrained")
grid.draw_policy(best, snares=[], ax=panel)
panel.set_title("The best policy with no snares (simulated)")
plt.show()

# %% [markdown]
# ## Question 2. When group 4 stops counting
#
# Group 4's priority is −2, so its weight is
#
# $$\Gamma = \lambda - 2 (1 - \lambda) = 3 \lambda - 2.$$
#
# This is 0 at $\lambda = 2/3$. Below that, the best policy leaves the snare standing. Just above,
# it still does: the weight is positive, but too small to pay for a walk away from the other sites.
# Protection returns gradually as $\lambda$ rises. A positive weight does not promise a visit.

# %%
snared = {}
for lam in (0.66, 0.67, 0.7, 0.75, 0.8):
    other = gym.make("RankedPatrolGrid-v0", lam=lam)
    other_model = lesson.read_model(other)
    snared[lam] = lesson.share_of_time_snared(other, other_model, best_actions(other_model))[3]
    print(f"lam = {lam:.2f}: weight {other.unwrapped.weights[3]:5.2f}, snared {snared[lam]:.2f}")

# %% [markdown]
# ## Question 3. The ranger who knows the time
#
# The best possible ranger knows how many steps are left. Near the end, it does not set out for a
# snare that it cannot reach in time. Our states do not hold the time, so a policy over them must
# act at step 199 as it does at step 1.
#
# After 200 sweeps of backward induction, the first state's value is the return that gets a score
# of 1. Knowing the time is worth very little here.

# %%
best_return = backward_induction(*model, 200)[grid.encode(grid.post)]
far_sighted = grid.optimal_q(0.999).argmax(axis=1)
print(f"Knowing the time: {best_return:.2f}. With gamma = 0.999: {grid.evaluate(far_sighted):.2f}.")
