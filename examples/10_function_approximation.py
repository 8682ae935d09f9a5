# %% [markdown]
# # 10. When the table is too big
#
# Lesson 9's map had 336 states. The simulated 8 × 8 map has 50 cells and 8 sites, which make
# 12,800, and each further site would double that. Here a neural network takes the place of the
# table, so the lesson needs the extra `rl`.
#
# ## Aims
#
# - Watch Q-learning fail on the large map, with the number of steps that was enough before.
# - Replace the table with a neural network, and write REINFORCE.
# - Train DQN and PPO from Stable-Baselines3, and score each network exactly.
# - Draw a network's policy, to see what it gets wrong.

# %% [markdown]
# ## The idea
#
# What a table learns in one state says nothing about any other state. A neural network can
# *generalise*: all states share its weights $\theta$, so a step in one state changes its answer in
# similar states too.
#
# A network can stand for either of two things. It can give the action values $Q_\theta(s, a)$, as
# in DQN. Or it can give the policy $\pi_\theta(a \mid s)$, the probability of action $a$ in state
# $s$, as in REINFORCE and PPO. Either way, we choose an *objective* $J$ that can be estimated from
# played steps, and move the weights up its gradient at a learning rate $\alpha$:
#
# $$\theta \leftarrow \theta + \alpha \, \nabla_\theta J(\theta).$$
#
# The three methods differ in $J$.
#
# **To save time, this lesson trains one seed, and gives the 8 × 8 map only 500,000 steps.** One
# seed cannot rank methods. So its conclusions come from the manual's five-seed results, for
# [the small map](../docs/environments/grid.md#reference-scores) and
# [the large map](../docs/environments/grid8x8.md#reference-scores), which use this lesson's code.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
import torch
from stable_baselines3 import DQN, PPO
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.utils import LinearSchedule
from stable_baselines3.common.vec_env import VecNormalize

from rankedpatrol_env.gridworld import nearest_snare

SMALL, LARGE = "RankedPatrolGrid-v0", "RankedPatrolGrid8x8-v0"
GAMMA = 0.9
REINFORCE_STEPS = 1_000_000
SMALL_STEPS = 250_000
LARGE_STEPS = 500_000  # The documented results use 1_500_000.

torch.set_num_threads(1)  # More threads would only slow such small networks.

# %% [markdown]
# ## Q-learning on the large map
#
# This is lesson 9's method. Each step moves $Q(S_t, A_t)$ a fraction $\alpha$ of the way to the
# target
#
# $$U_t = R_{t+1} + \gamma \, \max_a Q(S_{t+1}, a).$$
#
# For a fair test, the settings are tuned again for this map. Most entries get few updates, so
# $\alpha$ starts at 1, and the table starts low, so that an untried action does not look best.
#
# Each learner in this lesson returns its learning curve: a list of (steps, exact score).


# %%
def q_learning(env_id, steps, seed):
    env, rng = gym.make(env_id, observation="index"), np.random.default_rng(seed)
    q = np.full((env.observation_space.n, env.action_space.n), -30.0)
    state, _ = env.reset(seed=int(rng.integers(2**31)))
    curve = []
    for step in range(1, steps + 1):
        remaining = 1 - step / steps
        alpha, epsilon = remaining, 0.1 + 0.9 * remaining
        action = rng.integers(5) if rng.random() < epsilon else q[state].argmax()
        next_state, reward, _, truncated, _ = env.step(action)
        q[state, action] += alpha * (reward + GAMMA * q[next_state].max() - q[state, action])
        state = env.reset()[0] if truncated else next_state
        if step % (steps // 10) == 0:
            curve.append((step, env.unwrapped.score(q.argmax(axis=1))))
    return curve


# %%
large_curves = {"Q-learning": q_learning(LARGE, LARGE_STEPS, seed=0)}
print(f"Q-learning scores {large_curves['Q-learning'][-1][1]:.2f} on the large map.")

# %% [markdown]
# The table has 64,000 entries, so each gets some eight updates on average. "Go north to the snare
# beside you" must be learnt again for each of the 128 patterns of snares at the other sites.
#
# A network needs inputs that show what states have in common. With `observation="flat"`, a state is
# a vector: a 1 for the ranger's cell, and a 1 for each site with a snare.
#
# ## REINFORCE
#
# REINFORCE plays some episodes, and makes each action likelier if the return $G_t$ that followed it
# was above a *baseline* $b_t$. Our baseline is the mean of $G_t$ over 16 episodes that are played
# side by side. The difference is the *advantage*:
#
# $$D_t = G_t - b_t.$$
#
# Let $H_t$ be the entropy of the policy in state $S_t$. A bonus for entropy keeps the policy
# exploring, and its weight $\beta$ falls to 0 during training. The objective $J$ is the mean, over
# all the steps played, of
#
# $$D_t \log \pi_\theta(A_t \mid S_t) + \beta H_t.$$


# %%
def reinforce(env_id, steps, seed, first_beta=0.7):
    torch.manual_seed(seed)
    envs = gym.make_vec(env_id, 16, observation="flat")
    envs.reset(seed=100 * seed)  # Copy i gets this + i. The 100 keeps runs from sharing seeds.
    grid = envs.envs[0].unwrapped
    every_state = torch.tensor(grid.all_observations())
    network = torch.nn.Sequential(
        torch.nn.Linear(every_state.shape[1], 64), torch.nn.ReLU(), torch.nn.Linear(64, 5)
    )
    optimiser = torch.optim.Adam(network.parameters(), lr=0.02)
    n_updates, curve = steps // (16 * 200), []
    for update in range(1, n_updates + 1):
        states, actions, returns = play_episodes(envs, network)
        advantages = returns - returns.mean(dim=1, keepdim=True)
        policy = torch.distributions.Categorical(logits=network(states))
        beta = first_beta * (1 - update / n_updates)
        objective = (advantages * policy.log_prob(actions) + beta * policy.entropy()).mean()
        optimiser.zero_grad()
        (-objective).backward()
        optimiser.step()
        if update % 20 == 0 or update == n_updates:
            curve.append((update * 16 * 200, grid.score(network(every_state).softmax(dim=1))))
    return curve


@torch.no_grad()
def play_episodes(envs, network):
    """The states, actions and discounted returns, each by step and then by episode."""
    states, actions, returns = [], [], []
    obs, _ = envs.reset()
    for _ in range(200):
        states.append(torch.tensor(obs))
        actions.append(torch.multinomial(network(states[-1]).softmax(dim=1), 1)[:, 0])
        obs, rewards, *_ = envs.step(actions[-1].numpy())
        returns.append(torch.tensor(rewards))
    for t in reversed(range(199)):
        returns[t] += GAMMA * returns[t + 1]
    return torch.stack(states), torch.stack(actions), torch.stack(returns)


# %%
small_curves = {"REINFORCE": reinforce(SMALL, REINFORCE_STEPS, seed=0)}

# %% [markdown]
# ## DQN
#
# DQN is Q-learning with a network $Q_\theta$ in place of the table. Its target uses older weights
# $\theta^-$, which are copied from $\theta$ only now and then:
#
# $$U_t = R_{t+1} + \gamma \, \max_a Q_{\theta^-}(S_{t+1}, a).$$
#
# Let $\ell$ be the Huber loss: a square that turns linear for large errors. $J$ is the mean of
#
# $$-\ell \big( U_t - Q_\theta(S_t, A_t) \big)$$
#
# over steps drawn at random from a *replay buffer* of the past. The older weights and the random
# draws both help to keep learning stable.
#
# ## PPO
#
# PPO is REINFORCE with two changes. A second network estimates $V(s)$, which gives a less noisy
# advantage $D_t$. And each batch is used several times, which is safe only while the new policy
# stays near the one that played. Let $\rho_t$ be the ratio of action $A_t$'s new probability to its
# old one, and let $\bar\rho_t$ be that ratio clipped to lie between 0.8 and 1.2. $J$ is the mean of
#
# $$\min(\rho_t D_t, \; \bar\rho_t D_t) + \beta H_t.$$
#
# Stable-Baselines3 has both. `VecNormalize` rescales the rewards, and gives each input a mean of 0
# and a variance of 1. When we score the network, we must rescale its inputs in the same way.


# %%
def copies_of(env_id):
    envs = make_vec_env(lambda: gym.make(env_id, observation="flat"), n_envs=32)
    return VecNormalize(envs, gamma=GAMMA)


def new_dqn(env_id, seed):
    return DQN(
        "MlpPolicy",
        copies_of(env_id),
        gamma=GAMMA,
        learning_rate=LinearSchedule(0.002, 0, 1),  # It falls to 0 at the end of training.
        batch_size=256,
        train_freq=1,  # One gradient step for each step of the 32 copies.
        learning_starts=5_000,
        target_update_interval=1_000,
        exploration_fraction=0.3,
        exploration_final_eps=0.1,
        policy_kwargs={"net_arch": [128, 128]},
        seed=100 * seed,
        device="cpu",
    )


def new_ppo(env_id, seed):
    return PPO(
        "MlpPolicy",
        copies_of(env_id),
        gamma=GAMMA,
        learning_rate=LinearSchedule(0.002, 0, 1),
        n_steps=128,
        batch_size=512,
        n_epochs=4,
        gae_lambda=0.8,
        policy_kwargs={"activation_fn": torch.nn.ReLU},
        seed=100 * seed,
        device="cpu",
    )


def greedy_actions(model):
    """The network's best action in every state, from one batch."""
    envs = model.get_vec_normalize_env()
    every_state = envs.normalize_obs(envs.envs[0].unwrapped.all_observations())
    return model.predict(every_state, deterministic=True)[0]


def train(model, steps):
    grid, curve = model.get_env().envs[0].unwrapped, []

    def record_score():
        curve.append((model.num_timesteps, grid.score(greedy_actions(model))))

    def after_each_step(*_):
        if isinstance(model, PPO):  # β falls to 0, as in REINFORCE.
            model.ent_coef = 0.3 * max(0, 1 - model.num_timesteps / steps)
        if len(curve) < 9 and model.num_timesteps >= (len(curve) + 1) * steps / 10:
            record_score()
        return True  # Go on training.

    model.learn(steps, callback=after_each_step)
    record_score()
    return curve


# %%
small_curves["DQN"] = train(new_dqn(SMALL, seed=0), SMALL_STEPS)
models = {"DQN": new_dqn(LARGE, seed=0), "PPO": new_ppo(LARGE, seed=0)}
for name, model in models.items():
    large_curves[name] = train(model, LARGE_STEPS)

# %% [markdown]
# ## The results

# %%
COLOURS = {"Q-learning": "C2", "REINFORCE": "C4", "DQN": "C0", "PPO": "C1"}
figure, panels = plt.subplots(1, 2, figsize=(11, 4.6), sharey=True, layout="constrained")
for panel, env_id, curves in zip(panels, [SMALL, LARGE], [small_curves, large_curves], strict=True):
    env = gym.make(env_id)
    rule_score = env.unwrapped.score(nearest_snare(env))
    print(f"{env_id}\n  Nearest snare {rule_score:.3f}")
    for name, curve in curves.items():
        panel.plot(*zip(*curve, strict=True), ".-", color=COLOURS[name], label=name)
        print(f"  {name:13} {curve[-1][1]:.3f}")
    panel.axhline(1, color="black", linestyle="--", label="Exact optimum")
    panel.axhline(rule_score, color="grey", linestyle=":", label="Nearest snare")
    panel.set(title=f"{env_id} (simulated, one seed)", xlabel="Steps", ylabel="Score")
    panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=3)
plt.show()

# %% [markdown]
# These curves are from one seed, so another seed would move them.
#
# ## What did the networks learn?
#
# A score says how good a policy is, and a picture says what it gets wrong. Here the only snare is
# at the bottom left, far from the other sites. Does each ranger go there?

# %%
grid = gym.make(LARGE).unwrapped
policies = {name: greedy_actions(model) for name, model in models.items()}
policies["Optimal"] = grid.optimal_q(GAMMA).argmax(axis=1)
figure, panels = plt.subplots(1, 3, figsize=(15, 4.3), layout="constrained")
for panel, (name, actions) in zip(panels, policies.items(), strict=True):
    grid.draw_policy(actions, snares=[4], ax=panel)
    panel.set_title(f"{name}: score {grid.score(actions):.2f}")
plt.show()

# %% [markdown]
# A learner that seldom walks to a far site may never find out that the walk pays. This is a *local
# optimum*: the walk takes many correct moves in a row, so no small change to the network's weights
# reveals the gain.

# %% [markdown]
# ## What to notice
#
# These figures are not from the run above. Each is the range of five seeds, from the manual's pages
# for [the small map](../docs/environments/grid.md#reference-scores) and
# [the large map](../docs/environments/grid8x8.md#reference-scores).
#
# - **Networks learn more from the same steps.** After 1.5 million steps on the large map, the table
#   scores 0.60 to 0.65, PPO 0.86 to 0.87, and DQN 0.976 to 0.983. The ranges are far apart.
# - **Of these three, only DQN passes the nearest-snare rule,** which scores 0.965 there.
# - **DQN needs fewer steps than REINFORCE.** On the small map it scores 0.993 to 0.998 after
#   250,000 steps, and REINFORCE scores 0.93 to 0.97 after a million. REINFORCE uses each step once,
#   and DQN replays them.
# - **Steps are not time.** A step of DQN takes some ten times as long as a step of Q-learning.
#   After 20 million steps the table scores 0.971 to 0.986, which overlaps DQN's range. But outside
#   a simulator, steps cost far more than computing does.

# %% [markdown]
# ## Exercises
#
# 1. Count the numbers that the table learns on the large map, and the weights of DQN's network
#    $Q_\theta$. Count both again for a map on which four more of the open cells are sites.
# 2. Show that a baseline which does not depend on the action leaves REINFORCE's expected gradient
#    unchanged. Then measure the gradient's variance on the small map, with and without our
#    baseline, for a policy that starts uniform.
# 3. Train REINFORCE on the small map for 320,000 steps, with `first_beta=0` and with the default.
#    Use five seeds for each. What does the entropy bonus change?
# 4. Find the slope of PPO's clipped term with respect to $\rho_t$, for $D_t = 1$ and for
#    $D_t = -1$, at $\rho_t$ = 0.5, 1 and 1.5. When does a step stop teaching the network?
# 5. What does it cost to overlook one site? For each site of the large map, score a ranger who
#    follows the optimal policy, but always acts as if that site had no snare.
