# %% [markdown]
# # Solutions to lesson 8
#
# The maps are simulated. Every figure here is exact, so none needs seeds or an interval.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np

from lesson_code import definitions
from rankedpatrol_env.gridworld import nearest_snare

GAMMA = 0.9

lesson = definitions(8)
env = gym.make("RankedPatrolGrid-v0")
grid, model = env.unwrapped, lesson.read_model(env)


def best_actions(model):
    return lesson.value_iteration(model, GAMMA)[-1].argmax(axis=1)


# %% [markdown]
# ## 1. Policy evaluation as a linear system
#
# Average the look-ahead over the policy's actions. In matrix form, a sweep replaces $V$ with
# $r^\pi + \gamma P^\pi V$. The policy's values are those that a sweep leaves unchanged:
#
# $$V = r^\pi + \gamma P^\pi V.$$
#
# Moving the last term to the left gives the system. Each row of $P^\pi$ sums to 1, so no eigenvalue
# of $\gamma P^\pi$ is larger than $\gamma$ in size, and $I - \gamma P^\pi$ has an inverse.
#
# The two answers differ only because the sweeps stop at a tolerance. Solving takes time in
# proportion to the cube of the number of states, so sweeps are preferred on large maps.


# %%
def solve_values(model, policy, gamma):
    p, r = model
    transitions = np.einsum("sa,sat->st", policy, p)
    return np.linalg.solve(np.eye(len(p)) - gamma * transitions, (policy * r).sum(axis=1))


random_policy = np.full((grid.n_states, 5), 0.2)
solved = solve_values(model, random_policy, GAMMA)
swept = lesson.policy_evaluation(model, random_policy, GAMMA)
print(f"The greatest difference is {abs(solved - swept).max():.1e}.")

# %% [markdown]
# ## 2. Where to wait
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
# ## 3. When group 4 stops counting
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
# ## 4. The ranger who knows the time
#
# The best possible ranger knows how many steps are left. Near the end, it does not set out for a
# snare that it cannot reach in time. Our states do not hold the time, so a policy over them must
# act at step 199 as it does at step 1.
#
# Let $V_k$ be the best expected return with $k$ steps left, so $V_0 = 0$. One sweep of value
# iteration with $\gamma = 1$ turns $V_k$ into $V_{k+1}$. This is *backward induction*. After 200
# sweeps, the first state's value is the return that gets a score of 1. Knowing the time is worth
# very little here.

# %%
values = np.zeros(grid.n_states)
for _ in range(200):
    values = lesson.look_ahead(model, values, gamma=1).max(axis=1)
best_return = values[grid.encode(grid.post)]
far_sighted = grid.optimal_q(0.999).argmax(axis=1)
print(f"Knowing the time: {best_return:.2f}. With gamma = 0.999: {grid.evaluate(far_sighted):.2f}.")

# %% [markdown]
# ## 5. A map that defeats the rule
#
# The rule ignores weights and risks, so make them matter. Put a heavy, high-risk site at one end of
# a corridor, and a light site at the other. The rule makes the long walk for each cheap snare, and
# leaves the heavy site unguarded meanwhile. The best policy guards the heavy site, and gives up the
# light one. Any map with a score below 0.8 and positive weights is a correct answer.

# %%
corridor = gym.make("RankedPatrolGrid-v0", desc=["1H.....2"], risks=[0.3, 0.05], lam=0.7)
corridor_model = lesson.read_model(corridor)
print(f"Weights {corridor.unwrapped.weights.round(2)}")
corridor_policies = {"Rule": nearest_snare(corridor), "Best": best_actions(corridor_model)}
for name, actions in corridor_policies.items():
    shares = lesson.share_of_time_snared(corridor, corridor_model, actions)
    print(f"{name}: score {corridor.unwrapped.score(actions):.2f}, snared {shares.round(2)}")
